<?php

declare(strict_types=1);

namespace Example;

use Paytest\Account;
use Paytest\Sandbox;
use PHPUnit\Framework\TestCase;

/** Gives each test an account and a shop of its own. */
abstract class ShopTestCase extends TestCase
{
    protected static Sandbox $sandbox;
    protected Account $account;
    protected Shop $shop;

    public static function setUpBeforeClass(): void
    {
        self::$sandbox = Sandbox::open();
    }

    public static function tearDownAfterClass(): void
    {
        self::$sandbox->close();
    }

    protected function setUp(): void
    {
        $this->account = self::$sandbox->account();
        $linkpay = $this->account->credentials()['linkpay'];
        $this->shop = new Shop($this->account->url, $linkpay['apiUsername'], $linkpay['apiSecret']);
        $this->account->configure(['linkpay' => ['notificationUrl' => "{$this->shop->url}/notify"]]);
    }

    protected function tearDown(): void
    {
        $this->shop->close();
        $this->account->close();
    }
}
