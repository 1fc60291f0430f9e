<?php

declare(strict_types=1);

namespace Example;

final class ShopTest extends ShopTestCase
{
    public function testAPaidOrderIsSettled(): void
    {
        $payment = $this->account->openLink($this->shop->checkOut('order-1'));
        $this->account->finish($payment->id, 'accept');
        $this->account->awaitCallback($payment->id, 'settled');
        self::assertSame('settled', $this->shop->state('order-1'));
    }

    public function testALateCallbackSettlesTheOrder(): void
    {
        $payment = $this->account->openLink($this->shop->checkOut('order-1'));
        $hold = $this->account->hold(payment: $payment->id);
        $this->account->finish($payment->id, 'accept');
        $this->account->advance('1h');
        self::assertSame('initial', $this->shop->state('order-1'));

        $this->account->remove($hold);
        $this->account->awaitCallback($payment->id);
        self::assertSame('settled', $this->shop->state('order-1'));
    }

    public function testAForgedCallbackSettlesNothing(): void
    {
        $payment = $this->account->openLink($this->shop->checkOut('order-1'));
        $this->account->message($payment->id, fields: ['payment_state' => 'settled'], send: true);
        self::assertSame('initial', $this->shop->state('order-1'));
    }

    public function testACallbackIsRefusedWhileTheGatewayIsDown(): void
    {
        $payment = $this->account->openLink($this->shop->checkOut('order-1'));
        $this->account->fault(payment: $payment->id, target: 'status', status: 503);
        self::assertSame(502, $this->account->message($payment->id, send: true)->status);
    }
}
