<?php

declare(strict_types=1);

namespace Shop;

/** Each change is one conditional write, so messages may come twice, late or at the same instant. */
final class Orders
{
    public function __construct(private readonly Database $db)
    {
    }

    /** @param array<string, string> $customer */
    public function create(Product $product, string $provider, int $total, array $customer): Order
    {
        $reference = date('ymd') . '-' . strtoupper(bin2hex(random_bytes(5)));
        $this->db->run(
            'INSERT INTO orders (reference, page_key, product, provider, total, customer) VALUES (?, ?, ?, ?, ?, ?)',
            [$reference, bin2hex(random_bytes(16)), $product->value, $provider, $total, json_encode($customer, JSON_THROW_ON_ERROR)],
        );

        return $this->where('id = ?', [$this->db->lastId()])[0];
    }

    public function withId(int $id): ?Order
    {
        return $this->where('id = ?', [$id])[0] ?? null;
    }

    public function withPageKey(string $key): ?Order
    {
        return $this->where('page_key = ?', [$key])[0] ?? null;
    }

    public function withPayment(string $provider, string $paymentId): ?Order
    {
        return $this->where('provider = ? AND payment_id = ?', [$provider, $paymentId])[0] ?? null;
    }

    public function withReference(string $provider, Product $product, string $reference): ?Order
    {
        return $this->where('provider = ? AND product = ? AND reference = ?', [$provider, $product->value, $reference])[0] ?? null;
    }

    /** @return list<Order> */
    public function latest(): array
    {
        return $this->where('TRUE ORDER BY id DESC LIMIT 50', []);
    }

    /** @return list<Order> */
    public function undecided(): array
    {
        return $this->where("status IN ('open', 'in review') AND payment_id IS NOT NULL", []);
    }

    /** Keeps the first payment if a double click has started two, and returns the order with it. */
    public function attachPayment(Order $order, string $paymentId, ?string $url): Order
    {
        $this->db->run('UPDATE orders SET payment_id = ?, payment_url = ? WHERE id = ? AND payment_id IS NULL', [$paymentId, $url, $order->id]);

        return $this->where('id = ?', [$order->id])[0];
    }

    /** Records any news but a payment. It never replaces a decision. */
    public function mark(Order $order, Status $status): void
    {
        $this->db->run("UPDATE orders SET status = ? WHERE id = ? AND status IN ('open', 'in review')", [$status->value, $order->id]);
    }

    /** Only the worker whose UPDATE changed the row sends the parcel, and in the same transaction. */
    public function dispatch(Order $order, string $paymentId): void
    {
        $this->db->transaction(function () use ($order, $paymentId): void {
            // The unpaid states are named, so that a later one, such as refunded, cannot ship again.
            $unpaid = "('open', 'in review', 'declined', 'abandoned')";
            if ($this->db->changes("UPDATE orders SET status = 'dispatched' WHERE id = ? AND status IN $unpaid", [$order->id])) {
                $this->db->run('INSERT INTO parcels (order_id, paid_by) VALUES (?, ?)', [$order->id, $paymentId]);
            }
        });
    }

    /** Sends a club member one parcel for each charge. */
    public function dispatchMonthly(Order $order, string $paymentId): void
    {
        $this->db->transaction(function () use ($order, $paymentId): void {
            $this->db->run("UPDATE orders SET status = 'dispatched' WHERE id = ?", [$order->id]);
            $this->db->run(
                'INSERT INTO parcels (order_id, paid_by) SELECT :id, :payment
                 WHERE NOT EXISTS (SELECT 1 FROM parcels WHERE order_id = :id AND paid_by = :payment)',
                ['id' => $order->id, 'payment' => $paymentId],
            );
        });
    }

    public function parcels(Order $order): int
    {
        return $this->db->run('SELECT count(*) FROM parcels WHERE order_id = ?', [$order->id])->fetchColumn();
    }

    /** True for one worker. The claim lapses after two minutes, in case that worker has died. */
    public function claimApproval(Order $order): bool
    {
        return $this->db->changes(
            'UPDATE orders SET approving_at = :now WHERE id = :id AND (approving_at IS NULL OR approving_at < :now - 120)',
            ['id' => $order->id, 'now' => time()],
        );
    }

    public function releaseApproval(Order $order): void
    {
        $this->db->run('UPDATE orders SET approving_at = NULL WHERE id = ?', [$order->id]);
    }

    /** A subscription that has ended stays ended, so a replayed activation gives nothing back. */
    public function setSubscription(Order $order, string $token, string $state): void
    {
        $this->db->run(
            "INSERT INTO subscriptions (token, order_id, state) VALUES (?, ?, ?)
             ON CONFLICT (token) DO UPDATE SET state = excluded.state WHERE state IN ('active', 'unsettled')",
            [$token, $order->id, $state],
        );
    }

    /** A member keeps access while LinkPay tries an unsettled charge again. */
    public function isMember(Order $order): bool
    {
        return $this->db->run("SELECT count(*) FROM subscriptions WHERE order_id = ? AND state IN ('active', 'unsettled')", [$order->id])->fetchColumn() > 0;
    }

    /**
     * @param list<int|string> $values
     * @return list<Order>
     */
    private function where(string $condition, array $values): array
    {
        $rows = $this->db->run("SELECT * FROM orders WHERE $condition", $values)->fetchAll();

        return array_map(static fn (array $row): Order => new Order($row), $rows);
    }
}
