<?php

declare(strict_types=1);

namespace Shop;

final class Refunds
{
    public function __construct(private readonly Database $db)
    {
    }

    /** Sets the amount aside before the provider is asked. Returns the refund's id, or null if less is left. */
    public function open(Order $order, int $amount): ?int
    {
        $opened = $this->db->changes(
            "INSERT INTO refunds (order_id, amount) SELECT :id, :amount
             WHERE :amount + (SELECT coalesce(sum(amount), 0) FROM refunds WHERE order_id = :id AND state <> 'rejected') <= :total",
            ['id' => $order->id, 'amount' => $amount, 'total' => $order->total],
        );

        return $opened ? $this->db->lastId() : null;
    }

    public function close(int $id, bool $accepted): void
    {
        $this->db->run('UPDATE refunds SET state = ? WHERE id = ?', [$accepted ? 'accepted' : 'rejected', $id]);
    }

    /** @param 'unanswered'|'accepted' $state */
    public function sum(Order $order, string $state): int
    {
        return $this->db->run('SELECT coalesce(sum(amount), 0) FROM refunds WHERE order_id = ? AND state = ?', [$order->id, $state])->fetchColumn();
    }
}
