<?php

declare(strict_types=1);

use Shop\Admin;
use Shop\Config;
use Shop\Http\Refusal;
use Shop\Http\Request;
use Shop\Http\Response;
use Shop\Providers\ProviderError;
use Shop\Shop;
use Shop\Storefront;

require __DIR__ . '/../src/autoload.php';

function route(Shop $shop, Request $request): Response
{
    if (str_starts_with($request->path, '/admin')) {
        return (new Admin($shop))->handle($request);
    }
    $storefront = new Storefront($shop);

    return match ("{$request->method} {$request->path}") {
        'GET /' => $storefront->home(),
        'POST /checkout' => $storefront->checkout($request),
        'GET /order' => $storefront->order($request),
        'POST /pay' => $storefront->pay($request),

        // A signature guards these, and no CSRF token. They must not start a session either: a
        // return comes without the shopper's cookie, and a new session would replace it.
        'POST /inbank/callback' => $shop->inbank->callback($request),
        'POST /inbank/return' => $shop->inbank->returned($request),
        'POST /lacent/notification' => $shop->lacent->notification($request),
        'GET /lacent/return' => $shop->lacent->returned($request),
        'POST /linkpay/payment', 'POST /linkpay/subscription' => $shop->linkpay->signedCallback($request),
        'GET /linkpay/payment', 'GET /linkpay/subscription' => $shop->linkpay->referenceCallback($request),

        default => throw new Refusal(404, 'There is no such page.'),
    };
}

try {
    $response = route(new Shop(Config::fromEnvironment()), Request::current());
} catch (Refusal $refusal) {
    $response = Response::problem($refusal->getCode(), $refusal->getMessage());
} catch (ProviderError $error) {
    // Anything but a 2xx makes a provider send its callback again.
    error_log($error->getMessage());
    $response = Response::problem(503, 'The payment provider gave no usable answer.');
} catch (Throwable $error) {
    error_log((string) $error);
    $response = Response::problem(500, 'Something went wrong.');
}
$response->send();
