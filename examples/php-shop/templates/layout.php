<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $title
 * @var string $template
 */
?>
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title><?= $e($title) ?></title>
<style>
  body { font: 1rem/1.5 Georgia, serif; max-width: 40rem; margin: 2rem auto; padding: 0 1rem }
  .field { display: grid; grid-template-columns: 8rem 1fr; margin: .4rem 0 }
  input, button { font: inherit; padding: .25rem .5rem; min-width: 0 }
  table { display: block; overflow-x: auto }
  th, td { text-align: left; padding: .15rem 1rem .15rem 0 }
  form { margin: 1rem 0 }
</style>
<main>
  <h1><?= $e($title) ?></h1>
  <?php require __DIR__ . "/$template.php" ?>
</main>
<footer><small><a href="/">Shop</a> · <a href="/admin">Admin</a> · A simulation: nothing is sold, and no money moves.</small></footer>
</html>
