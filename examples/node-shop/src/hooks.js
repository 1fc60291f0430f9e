import express from 'express';
import { Refusal } from './errors.js';
import * as input from './input.js';
import { MEMBERSHIP_PRICE } from './shop.js';

/** @import { Shop } from './shop.js' */

const KINDS = /** @type {const} */ ({
  inbank: ['online'],
  lacent: ['online', 'barcode'],
  linkpay: ['online', 'subscription'],
});
const PROVIDERS = /** @type {const} */ (['inbank', 'lacent', 'linkpay']);
const TEST_ADDRESS = { street: 'Voorbeeldstraat', houseNumber: '1', postalCode: '1234 AB', city: 'Zwolle' };
const TEST_DEVICE = { IMEI: '490154203237518', SERIAL_NUMBER: 'TEST-0001' };

/**
 * The routes that `conformance run --merchant` calls. They need no login and
 * let the caller set the price, so they must never be mounted in production.
 * @param {Shop} shop
 */
export function hooks(shop) {
  const router = express.Router();

  router.get('/capabilities', (_req, res) => {
    res.json({
      providers: PROVIDERS,
      actions: ['approve', 'refund', 'barcode', 'subscription', 'reconcile'],
      notificationUrls: {
        lacent: `${shop.url}/lacent/notification`,
        linkpay: `${shop.url}/linkpay/notification`,
        linkpaySubscription: `${shop.url}/linkpay/notification`,
      },
    });
  });

  router.post('/orders', express.json(), async (req, res) => {
    const body = req.body ?? {};
    const provider = input.oneOf(body.provider, 'provider', PROVIDERS);
    const kind = input.oneOf(body.kind, 'kind', KINDS[provider]);
    const { order, redirectUrl, error } = await shop.checkout({
      provider,
      kind,
      reference: input.text(body.reference, 'reference'),
      amount: kind === 'subscription' ? MEMBERSHIP_PRICE : input.cents(body.amount, 'amount'),
      customer: input.customer(body.customer ?? {}),
      address: TEST_ADDRESS,
      barcode: kind === 'barcode' ? input.text(body.barcode, 'barcode') : undefined,
    });
    res.status(error ? 502 : 201).json({ id: order.id, amount: order.purchase.amount, redirectUrl, error });
  });

  router.get('/orders/:id', (req, res) => {
    const { status, shipments, refunded, access } = shop.orders.get(req.params.id);
    res.json({ status, fulfilments: shipments.length, refunded, access });
  });

  router.post('/orders/:id/approve', async (req, res) => {
    await shop.providers.inbank.approve(shop.orders.get(req.params.id), TEST_DEVICE);
    res.sendStatus(204);
  });

  router.post('/orders/:id/refund', express.json(), async (req, res) => {
    const order = shop.orders.get(req.params.id);
    if (order.purchase.provider !== 'lacent') throw new Refusal(409, 'Only a Lacent order can be refunded here.');
    await shop.providers.lacent.refund(order, input.cents(req.body?.amount, 'amount'));
    res.sendStatus(204);
  });

  router.post('/orders/:id/reconcile', async (req, res) => {
    await shop.reconcile(shop.orders.get(req.params.id));
    res.sendStatus(204);
  });

  return router;
}
