<?php

declare(strict_types=1);

namespace Paytest;

/** A payment or a subscription, as it stood when it was returned. */
final class Payment
{
    /**
     * @param string $id the provider's own
     * @param string $provider inbank, lacent or linkpay, which includes EveryPay's API
     * @param string $reference the shop's
     * @param int $amount in cents
     * @param string $state in the provider's words
     */
    public function __construct(
        public readonly string $id,
        public readonly string $provider,
        public readonly string $reference,
        public readonly int $amount,
        public readonly string $state,
    ) {
    }

    /**
     * @internal
     * @param array<string, mixed> $record
     */
    public static function from(array $record): self
    {
        return new self($record['id'], $record['provider'], $record['reference'], $record['amount'], $record['state']);
    }
}
