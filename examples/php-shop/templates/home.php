<?php

declare(strict_types=1);

/**
 * @var Closure(string|int): string $e
 * @var string $csrf
 * @var Shop\Order|null $lastOrder
 */
?>
<form method="post" action="/checkout">
  <input type="hidden" name="csrf" value="<?= $e($csrf) ?>">
  <label class="field">First name <input name="first_name" value="Jan" required></label>
  <label class="field">Last name <input name="last_name" value="Jansen" required></label>
  <label class="field">E-mail <input name="email" type="email" value="jan@example.com" required></label>
  <label class="field">Street <input name="street" value="Voorbeeldlaan" maxlength="50" required></label>
  <label class="field">House number <input name="house_number" value="12" maxlength="10" required></label>
  <label class="field">Postcode <input name="postcode" value="1234AB" pattern="[0-9]{4} ?[A-Z]{2}" required></label>
  <label class="field">City <input name="city" value="Zwolle" maxlength="50" required></label>
  <h2>A phone</h2>
  <p><?= Shop\Money::euros(Shop\Product::PHONE_PRICE) ?> EUR, and <?= Shop\Money::euros(Shop\Product::DELIVERY_FEE) ?> EUR for delivery.</p>
  <label><input type="radio" name="payment" value="inbank" checked> Rent it with Inbank</label><br>
  <label><input type="radio" name="payment" value="lacent"> Pay in instalments with Lacent</label><br>
  <label><input type="radio" name="payment" value="linkpay"> Pay by card with LinkPay</label>
  <h2>The gadget club</h2>
  <label><input type="radio" name="payment" value="club"> A parcel every month for <?= Shop\Money::euros(Shop\Product::CLUB_PRICE) ?> EUR, with LinkPay</label>
  <p><button>Review the order</button></p>
</form>
<?php if ($lastOrder !== null): ?>
  <p><a href="<?= $e($lastOrder->path()) ?>">Your last order</a></p>
<?php endif ?>
