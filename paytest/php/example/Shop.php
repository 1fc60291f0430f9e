<?php

declare(strict_types=1);

namespace Example;

/** Runs server.php on a free port. A test that waits cannot answer callbacks, so the shop is a process. */
final class Shop
{
    public readonly string $url;

    /** @var resource */
    private $server;
    private readonly string $orders;

    public function __construct(string $gateway, string $username, string $secret)
    {
        $this->orders = tempnam(sys_get_temp_dir(), 'orders-');
        $this->server = proc_open(
            [PHP_BINARY, '-q', '-S', '127.0.0.1:0', __DIR__ . '/server.php'],
            [2 => ['pipe', 'w']],
            $pipes,
            null,
            ['GATEWAY' => $gateway, 'API_USERNAME' => $username, 'API_SECRET' => $secret, 'ORDERS' => $this->orders],
        );
        $greeting = (string) fgets($pipes[2]);
        if (!preg_match('~http://[\d.:]+~', $greeting, $address)) {
            throw new \RuntimeException("the shop did not start: $greeting");
        }
        $this->url = $address[0];
    }

    /** Returns the link that the shopper is sent to. */
    public function checkOut(string $reference): string
    {
        return @file_get_contents("$this->url/checkout?order=" . rawurlencode($reference))
            ?: throw new \UnexpectedValueException('the checkout failed');
    }

    public function state(string $reference): string
    {
        return json_decode(file_get_contents($this->orders), true)[$reference];
    }

    public function close(): void
    {
        proc_terminate($this->server);
        proc_close($this->server);
        unlink($this->orders);
    }
}
