<?php

declare(strict_types=1);

namespace Shop;

/** Amounts are whole cents everywhere else. */
final class Money
{
    public static function euros(int $cents): string
    {
        return sprintf('%d.%02d', intdiv($cents, 100), $cents % 100);
    }

    /** Reads "8", "8.2" or "8,20" digit by digit: as a float, 8.2 * 100 falls short of 820. */
    public static function cents(string $euros): ?int
    {
        if (!preg_match('/^(\d{1,9})(?:[.,](\d{1,2}))?$/D', $euros, $match)) {
            return null;
        }

        return (int) $match[1] * 100 + (int) str_pad($match[2] ?? '', 2, '0');
    }
}
