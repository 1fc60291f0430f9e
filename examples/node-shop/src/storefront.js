import { randomBytes } from 'node:crypto';
import express from 'express';
import * as input from './input.js';
import { homePage, orderPage } from './pages.js';
import { MEMBERSHIP_PRICE } from './shop.js';

/** @import { Shop } from './shop.js' */

const PHONE_PRICE = 34900;

/** @param {Shop} shop */
export function storefront(shop) {
  const router = express.Router();

  router.get('/', (_req, res) => {
    res.send(homePage(PHONE_PRICE, MEMBERSHIP_PRICE));
  });

  router.post('/checkout', express.urlencoded(), async (req, res) => {
    const form = req.body ?? {};
    const choice = input.oneOf(form.choice, 'choice', ['inbank', 'lacent', 'linkpay', 'membership']);
    const { order, redirectUrl } = await shop.checkout({
      ...(choice === 'membership'
        ? { provider: 'linkpay', kind: 'subscription', amount: MEMBERSHIP_PRICE }
        : { provider: choice, kind: 'online', amount: PHONE_PRICE }),
      reference: `N-${randomBytes(6).toString('hex')}`,
      customer: input.customer(form),
      address: {
        street: input.text(form.street, 'street'),
        houseNumber: input.text(form.houseNumber, 'houseNumber'),
        postalCode: input.text(form.postalCode, 'postalCode'),
        city: input.text(form.city, 'city'),
      },
    });
    // LinkPay sends nobody back, so the front page needs a way to find the order again.
    res.cookie('last_order', order.id, { httpOnly: true, sameSite: 'lax' });
    res.redirect(303, redirectUrl ?? `${shop.url}/order/${order.id}`);
  });

  router.get('/order/last', (req, res) => {
    const id = /(?:^|; )last_order=([\w-]+)/.exec(req.get('Cookie') ?? '')?.[1];
    res.redirect(303, id ? `${shop.url}/order/${id}` : `${shop.url}/`);
  });

  // Also where a shopper lands after cancelling. That visit is unsigned, so it changes nothing.
  router.get('/order/:id', (req, res) => {
    res.send(orderPage(shop.orders.get(req.params.id)));
  });

  return router;
}
