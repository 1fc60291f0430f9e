<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $csrf
 * @var list<Shop\Order> $orders
 */
?>
<h2>Till</h2>
<form method="post" action="/admin/till">
  <input type="hidden" name="csrf" value="<?= $e($csrf) ?>">
  <label class="field">Amount, EUR <input name="amount" inputmode="decimal" required></label>
  <label class="field">Lacent barcode <input name="barcode" required></label>
  <button>Charge</button>
</form>
<h2>Latest orders</h2>
<table>
  <tr><th>Number <th>Item <th>Provider <th>EUR <th>Status
  <?php foreach ($orders as $order): ?>
    <tr>
      <td><a href="/admin/order?id=<?= $order->id ?>"><?= $order->id ?></a>
      <td><?= $e($order->product->value) ?>
      <td><?= $e($order->provider) ?>
      <td><?= Shop\Money::euros($order->total) ?>
      <td><?= $e($order->status->value) ?>
  <?php endforeach ?>
</table>
