<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $message
 */
?>
<p id="problem" role="alert"><?= $e($message) ?></p>
