<?php

declare(strict_types=1);

namespace Paytest;

/** A hold, a preset or a fault. */
final class Rule
{
    public function __construct(public readonly string $id, public readonly string $kind)
    {
    }
}
