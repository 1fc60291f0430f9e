import assert from 'node:assert/strict';
import { test } from 'node:test';

import { setUp } from './setup.mjs';

test('a paid order is settled', async (t) => {
  const { account, shop } = await setUp(t);
  const payment = await account.openLink(await shop.checkOut('order-1'));
  await account.finish(payment.id, 'accept');
  await account.awaitCallback(payment.id, 'settled');
  assert.equal(shop.orders.get('order-1'), 'settled');
});

test('a late callback settles the order', async (t) => {
  const { account, shop } = await setUp(t);
  const payment = await account.openLink(await shop.checkOut('order-1'));
  const hold = await account.hold({ payment: payment.id });
  await account.finish(payment.id, 'accept');
  await account.advance('1h');
  assert.equal(shop.orders.get('order-1'), 'initial');

  await account.remove(hold);
  await account.awaitCallback(payment.id);
  assert.equal(shop.orders.get('order-1'), 'settled');
});

test('a forged callback settles nothing', async (t) => {
  const { account, shop } = await setUp(t);
  const payment = await account.openLink(await shop.checkOut('order-1'));
  await account.message(payment.id, { fields: { payment_state: 'settled' }, send: true });
  assert.equal(shop.orders.get('order-1'), 'initial');
});

test('a callback is refused while the gateway is down', async (t) => {
  const { account, shop } = await setUp(t);
  const payment = await account.openLink(await shop.checkOut('order-1'));
  await account.fault({ payment: payment.id, target: 'status', status: 503 });
  const callback = await account.message(payment.id, { send: true });
  assert.equal(callback.status, 502);
});
