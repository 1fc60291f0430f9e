<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $csrf
 * @var Shop\Order $order
 * @var bool $isMember
 */
?>
<table>
  <tr><th>Number <td id="number"><?= $order->id ?>
  <tr><th>For <td><?= $e($order->customer['first_name'] ?? '') ?> <?= $e($order->customer['last_name'] ?? '') ?>
  <tr><th>Item <td><?= $e($order->product->value) ?>
  <tr><th>Total, EUR <td id="total"><?= Shop\Money::euros($order->total) ?>
  <tr><th>Status <td id="status"><?= $e($order->status->value) ?>
  <?php if ($order->product === Shop\Product::Club): ?>
    <tr><th>Member <td><?= $isMember ? 'yes' : 'no' ?>
  <?php endif ?>
</table>
<?php if ($order->isPayable()): ?>
  <form method="post" action="/pay">
    <input type="hidden" name="csrf" value="<?= $e($csrf) ?>">
    <input type="hidden" name="key" value="<?= $e($order->pageKey) ?>">
    <button>Pay</button>
  </form>
<?php endif ?>
