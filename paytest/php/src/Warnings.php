<?php

declare(strict_types=1);

namespace Paytest;

/**
 * PHP gives the reason for a failed connection or start only as a warning.
 *
 * @internal
 */
final class Warnings
{
    /**
     * Returns the function's result and its first warning, which the test runner then does not see.
     *
     * @template T
     * @param callable(): T $function
     * @return array{T, string}
     */
    public static function capture(callable $function): array
    {
        $warnings = [];
        set_error_handler(static function (int $level, string $message) use (&$warnings): bool {
            $warnings[] = $message;
            return true;
        });
        try {
            $result = $function();
        } finally {
            restore_error_handler();
        }
        return [$result, $warnings[0] ?? ''];
    }
}
