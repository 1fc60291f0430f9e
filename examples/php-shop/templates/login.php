<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $csrf
 */
?>
<form method="post" action="/admin/login">
  <input type="hidden" name="csrf" value="<?= $e($csrf) ?>">
  <label>Password <input name="password" type="password" required></label>
  <button>Sign in</button>
</form>
