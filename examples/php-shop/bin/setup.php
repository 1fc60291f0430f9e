<?php

declare(strict_types=1);

// Checks the settings, and makes the database if there is none.

require __DIR__ . '/../src/autoload.php';

try {
    Shop\Database::install(Shop\Config::fromEnvironment()->dataDir);
} catch (RuntimeException $error) {
    fwrite(STDERR, "php-shop: {$error->getMessage()}\n");
    exit(1);
}
