<?php

declare(strict_types=1);

// Run from cron. It catches what no callback told, such as an expired Inbank session.

require __DIR__ . '/../src/autoload.php';

$shop = new Shop\Shop(Shop\Config::fromEnvironment());
$exitCode = 0;
foreach ($shop->orders->undecided() as $order) {
    try {
        $shop->reconcile($order);
    } catch (Shop\Providers\ProviderError $error) {
        fwrite(STDERR, "order {$order->id}: {$error->getMessage()}\n");
        $exitCode = 1;
    }
}
exit($exitCode);
