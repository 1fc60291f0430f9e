<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $csrf
 * @var Shop\Order $order
 * @var int $parcels
 * @var bool $isMember
 * @var int $refunded
 * @var int $unanswered
 */
?>
<table>
  <tr><th>Number <td id="number"><?= $order->id ?>
  <tr><th>Reference <td><?= $e($order->reference) ?>, at <?= $e($order->provider) ?>
  <tr><th>Item <td><?= $e($order->product->value) ?>
  <tr><th>Total, EUR <td id="total"><?= Shop\Money::euros($order->total) ?>
  <tr><th>Status <td id="status"><?= $e($order->status->value) ?>
  <tr><th>Parcels sent <td id="parcels"><?= $parcels ?>
  <tr><th>Refunded, EUR <td id="refunded"><?= Shop\Money::euros($refunded) ?>
  <tr><th>Club member <td id="member"><?= $isMember ? 'yes' : 'no' ?>
</table>
<?php if ($unanswered > 0): ?>
  <p role="alert">Refunds of <?= Shop\Money::euros($unanswered) ?> EUR got no answer. Ask Lacent whether they were made.</p>
<?php endif ?>
<?php if ($order->product === Shop\Product::StoreSale && $order->paymentId === null): ?>
  <p role="alert">Lacent gave no answer that can be trusted. Keep the goods, and ask Lacent whether the customer was charged.</p>
<?php endif ?>
<?php if ($order->provider === 'lacent' && $order->status === Shop\Status::Dispatched): ?>
  <form method="post" action="/admin/refund">
    <input type="hidden" name="csrf" value="<?= $e($csrf) ?>">
    <input type="hidden" name="id" value="<?= $order->id ?>">
    <label>Amount, EUR <input name="amount" inputmode="decimal" required></label>
    <button>Refund</button>
  </form>
<?php endif ?>
<?php if ($order->paymentId !== null): ?>
  <form method="post" action="/admin/reconcile">
    <input type="hidden" name="csrf" value="<?= $e($csrf) ?>">
    <input type="hidden" name="id" value="<?= $order->id ?>">
    <button>Ask the provider for news</button>
  </form>
<?php endif ?>
