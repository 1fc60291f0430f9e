<?php

declare(strict_types=1);

namespace Paytest;

/** A helper could not do its job. */
final class PaytestError extends \RuntimeException
{
    /** @param ?int $status of the control API's refusal */
    public function __construct(string $message, public readonly ?int $status = null)
    {
        parent::__construct($message);
    }
}
