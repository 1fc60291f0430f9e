<?php

declare(strict_types=1);

namespace Paytest;

/**
 * Reads a payment's timeline and its queue of callbacks.
 *
 * @internal
 */
final class Timeline
{
    public readonly Payment $payment;

    /** @param array<string, mixed> $detail */
    public function __construct(private readonly array $detail)
    {
        $this->payment = Payment::from($detail);
    }

    /** Returns the first acknowledged callback that announces the state, or any state if none is given. */
    public function delivered(?string $state): ?Message
    {
        foreach ($this->detail['callbacks'] as $callback) {
            if ($callback['status'] !== 'delivered' || ($state && $callback['state'] !== $state)) {
                continue;
            }
            foreach (array_reverse($this->detail['timeline']) as $event) {
                $isAttempt = $event['kind'] === 'callback' && isset($event['callback'], $event['exchange']);
                if ($isAttempt && $event['callback'] === $callback['id']) {
                    return Message::from($callback['state'], $event['exchange']);
                }
            }
        }
        return null;
    }

    /** Tells whether the callback at the head of the queue waits for a retry that is too far off. */
    public function stuck(float $timeout): bool
    {
        foreach ($this->detail['callbacks'] as $callback) {
            if ($callback['status'] === 'retrying') {
                return self::seconds($callback['due']) - self::seconds($this->lastEvent()['at']) > $timeout;
            }
            if (in_array($callback['status'], ['queued', 'held'], true)) {
                break;
            }
        }
        return false;
    }

    /** @return array<string, mixed> */
    public function lastEvent(): array
    {
        return array_slice($this->detail['timeline'], -1)[0] ?? ['seq' => 0];
    }

    public function story(): string
    {
        $lines = ["payment {$this->payment->id}, which is {$this->payment->state}:"];
        array_push($lines, ...array_column($this->detail['timeline'], 'summary'));
        foreach ($this->detail['callbacks'] as ['id' => $id, 'state' => $state, 'status' => $status]) {
            $lines[] = "Callback $id (\"$state\") is $status";
        }
        return implode("\n\t", $lines);
    }

    private static function seconds(string $moment): int
    {
        // strtotime misreads nanoseconds.
        return (int) strtotime((string) preg_replace('/\.\d+/', '', $moment));
    }
}
