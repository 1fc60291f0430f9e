<?php

declare(strict_types=1);

namespace Shop\Providers;

use RuntimeException;

/** A call that gave no usable answer. The code is the provider's HTTP status, or 0. The message is for the log only. */
final class ProviderError extends RuntimeException
{
}
