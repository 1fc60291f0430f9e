<?php

declare(strict_types=1);

// Stands in for your shop. It takes EveryPay, and does only what the tests need.

$ask = static function (string $path, ?array $body = null): array {
    $login = base64_encode(getenv('API_USERNAME') . ':' . getenv('API_SECRET'));
    $context = stream_context_create(['http' => [
        'method' => $body ? 'POST' : 'GET',
        'header' => ["Authorization: Basic $login", 'Content-Type: application/json'],
        'content' => $body ? json_encode($body) : '',
    ]]);
    $answer = @file_get_contents(getenv('GATEWAY') . "/api/v4$path", false, $context);
    if ($answer === false) {
        http_response_code(502);
        exit;
    }
    return json_decode($answer, true);
};

$orders = json_decode(file_get_contents(getenv('ORDERS')), true) ?? [];
switch (parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH)) {
    case '/checkout':
        $payment = $ask('/payments/oneoff', [
            'api_username' => getenv('API_USERNAME'),
            'account_name' => 'EUR3D1',
            'amount' => 19.99,
            'order_reference' => $_GET['order'],
            'customer_url' => "http://{$_SERVER['HTTP_HOST']}",
            'nonce' => bin2hex(random_bytes(16)),
            'timestamp' => date(DATE_ATOM),
        ]);
        echo $payment['payment_link'];
        break;
    case '/notify':
        // A callback is not signed, so the shop believes only the gateway.
        $reference = rawurlencode($_REQUEST['payment_reference']);
        $payment = $ask("/payments/$reference?api_username=" . getenv('API_USERNAME'));
        break;
    default:
        http_response_code(404);
        exit;
}
$orders[$payment['order_reference']] = $payment['payment_state'];
file_put_contents(getenv('ORDERS'), json_encode($orders));
