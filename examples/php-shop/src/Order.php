<?php

declare(strict_types=1);

namespace Shop;

/** An order as it was when read. Another worker may have changed it since, so only SQL decides a change. */
final readonly class Order
{
    public int $id;
    public string $reference;
    public string $pageKey;
    public Product $product;
    public string $provider;
    public int $total;
    /** @var array<string, string> The checkout form's fields. Empty for a sale at the till. */
    public array $customer;
    public Status $status;
    public ?string $paymentId;
    public ?string $paymentUrl;

    /** @param array<string, mixed> $row */
    public function __construct(array $row)
    {
        $this->id = $row['id'];
        $this->reference = $row['reference'];
        $this->pageKey = $row['page_key'];
        $this->product = Product::from($row['product']);
        $this->provider = $row['provider'];
        $this->total = $row['total'];
        $this->customer = json_decode($row['customer'], true, flags: JSON_THROW_ON_ERROR);
        $this->status = Status::from($row['status']);
        $this->paymentId = $row['payment_id'];
        $this->paymentUrl = $row['payment_url'];
    }

    public function path(): string
    {
        return "/order?key={$this->pageKey}";
    }

    /** A LinkPay link may be tried until one attempt succeeds. The other providers decide once. */
    public function isPayable(): bool
    {
        return $this->provider === 'linkpay' ? $this->status !== Status::Dispatched : $this->status === Status::Open;
    }
}
