<?php

declare(strict_types=1);

namespace Shop;

use Shop\Providers\Inbank;
use Shop\Providers\Lacent;
use Shop\Providers\LinkPay;

/** Wires the parts together, and picks an order's provider. */
final readonly class Shop
{
    public Orders $orders;
    public Refunds $refunds;
    public Inbank $inbank;
    public Lacent $lacent;
    public LinkPay $linkpay;

    public function __construct(public Config $config)
    {
        $db = new Database($config->dataDir);
        $this->orders = new Orders($db);
        $this->refunds = new Refunds($db);
        $this->inbank = new Inbank($config, $this->orders);
        $this->lacent = new Lacent($config, $this->orders, $this->refunds);
        $this->linkpay = new LinkPay($config, $this->orders);
    }

    /** Returns the address at which the shopper pays. */
    public function startPayment(Order $order): string
    {
        return $order->paymentUrl ?? match ($order->provider) {
            'inbank' => $this->inbank->start($order),
            'lacent' => $this->lacent->start($order),
            'linkpay' => $this->linkpay->link($order),
        };
    }

    /** LinkPay cannot be asked: the shop first learns a payment's reference from its callback. */
    public function reconcile(Order $order): void
    {
        if ($order->paymentId !== null) {
            match ($order->provider) {
                'inbank' => $this->inbank->reconcile($order),
                'lacent' => $this->lacent->reconcile($order),
            };
        }
    }
}
