<?php

declare(strict_types=1);

namespace Shop\Http;

use RuntimeException;

/** A request that the shop turns down. The message is safe to show. */
final class Refusal extends RuntimeException
{
    public function __construct(int $status, string $message)
    {
        parent::__construct($message, $status);
    }
}
