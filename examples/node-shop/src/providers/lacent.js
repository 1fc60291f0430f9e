import { createHmac, randomUUID } from 'node:crypto';
import express from 'express';
import { carryOn, ProviderError, Refusal } from '../errors.js';
import { basicAuth, bodyOf, keepBody, parseJson, queryOf, sameSignature, send } from './wire.js';

/** @import { Config } from '../config.js' */
/** @import { Order, Orders, Refund } from '../orders.js' */

/** @typedef {{paymentRequestId: string, requestedPaymentAmount: number, decision: string}} Decision */

/** Lacent: credit online or by barcode in the store, and refunds. */
export class Lacent {
  /**
   * @param {Config['lacent']} config
   * @param {string} shopUrl
   * @param {Orders} orders
   */
  constructor(config, shopUrl, orders) {
    this.config = config;
    this.shopUrl = shopUrl;
    this.orders = orders;
    this.merchant = { merchantId: config.merchantId, merchantName: 'Node shop' };
  }

  /**
   * @param {Order} order
   * @returns {Promise<string | undefined>} Where the shopper goes, unless they stand at the till.
   */
  async start(order) {
    const { kind, reference, amount, customer, barcode } = order.purchase;
    const request = {
      merchantRequestReference: reference,
      paymentMethod: 'Credit',
      requestedPaymentAmount: amount,
      merchant: this.merchant,
      lines: [{ merchantLineReference: '1', description: 'Phone', numberOfItems: 1, itemPrice: amount }],
    };

    if (kind === 'barcode') {
      /** @type {Decision} */
      const decision = await this.#call('POST', '/offline/v1/payment-requests', { ...request, customerBarcodeToken: barcode });
      order.paymentId = decision.paymentRequestId;
      this.#follow(order, decision);
      return undefined;
    }

    const address = { countryCode: 'NL', ...order.purchase.address };
    /** @type {{paymentRequestId: string, redirectUrl: string}} */
    const created = await this.#call('POST', '/online/v1/payment-requests', {
      ...request,
      applicant: { gender: 'Unknown', firstName: customer.firstName, lastName: customer.lastName, emailAddress: customer.email },
      invoiceAddress: address,
      delivery: { deliveryMethod: 'DHL', deliveryAddress: address },
      routing: { callbackUrl: `${this.shopUrl}/lacent/return`, cancelUrl: `${this.shopUrl}/order/${order.id}` },
    });
    order.paymentId = created.paymentRequestId;
    return created.redirectUrl;
  }

  routes() {
    const router = express.Router();
    router.post('/lacent/notification', keepBody, async (req, res) => {
      const body = bodyOf(req);
      if (!this.#isSigned(req.get('X-Authorization'), body)) throw new Refusal(401, 'The signature is wrong.');
      const { paymentRequestId, decision } = parseJson(body);
      const order = this.orders.withPayment('lacent', paymentRequestId);
      if (order) await this.#askStatus(order);
      // The error makes Lacent send the notification again.
      if (decision === 'Accepted' && order?.status === 'pending') throw new ProviderError('the status is behind its notification');
      res.sendStatus(204);
    });
    router.get('/lacent/return', async (req, res) => {
      const query = queryOf(req);
      query.sort();
      const signed = [...query].filter(([name]) => name !== 'shaSign').map(([name, value]) => `${name}=${value}`);
      if (!sameSignature(this.#sign(signed), query.get('shaSign'))) throw new Refusal(401, 'The signature is wrong.');
      const order = this.orders.withPayment('lacent', query.get('paymentRequestId'));
      if (!order) throw new Refusal(404, 'There is no such order.');
      await this.#askStatus(order).catch(carryOn('Lacent return'));
      res.redirect(303, `${this.shopUrl}/order/${order.id}`);
    });
    return router;
  }

  /** @param {Order} order */
  async reconcile(order) {
    await this.#askStatus(order);
    for (const refund of order.refunds) {
      if (refund.state === 'open') await this.#sendRefund(order, refund);
    }
  }

  /**
   * If the answer is lost, the refund stays open and `reconcile` asks again under the same key.
   * @param {Order} order
   * @param {number} amount
   */
  async refund(order, amount) {
    const refund = order.openRefund(amount);
    await this.#sendRefund(order, refund);
    if (refund.state === 'rejected') throw new Refusal(409, 'Lacent rejected the refund.');
  }

  /**
   * The guide does not say what the id in this path is. The sandbox takes a key
   * of ours and refunds once for it; ask Lacent before you rely on that.
   * @param {Order} order
   * @param {Refund} refund
   */
  async #sendRefund(order, refund) {
    /** @type {{response: string}} */
    const { response } = await this.#call('PUT', `/v1/refunds/${refund.key}`, {
      originalPaymentRequestId: order.paymentId,
      refundAmount: refund.amount,
      merchantRequestReference: refund.key,
      merchant: this.merchant,
    });
    refund.state = response === 'Accepted' ? 'accepted' : 'rejected';
  }

  /** @param {Order} order */
  async #askStatus(order) {
    if (order.paymentId) this.#follow(order, await this.#call('GET', `/v1/status/${order.paymentId}`));
  }

  /**
   * @param {Order} order
   * @param {Decision} answer
   */
  #follow(order, { decision, requestedPaymentAmount }) {
    if (decision === 'Rejected' || decision === 'Cancelled') order.fail();
    if (decision !== 'Accepted') return;
    if (requestedPaymentAmount === order.purchase.amount) order.pay();
    else console.error(`order ${order.id}: Lacent accepted another amount, so it is not shipped`);
  }

  /**
   * Signs a request, and believes only a signed answer.
   * @param {string} method
   * @param {string} route
   * @param {unknown} [body]
   * @returns {Promise<any>}
   */
  async #call(method, route, body) {
    const { apiUrl, merchantId, username, password } = this.config;
    const path = `/merchant-api${route}`;
    const json = body === undefined ? undefined : JSON.stringify(body);
    const nonce = randomUUID();
    const timestamp = String(Math.floor(Date.now() / 1000));
    // The header has the nonce before the timestamp; the signed text has them the other way round.
    const hash = this.#sign([merchantId, timestamp, nonce, path, json ?? '']);
    const { headers, text } = await send(method, apiUrl + path, {
      Authorization: basicAuth(username, password),
      'X-Authorization': `hmac ${merchantId}:${hash}:${nonce}:${timestamp}`,
    }, json);
    if (!this.#isSigned(headers.get('X-Authorization'), text)) {
      throw new ProviderError(`${method} ${path}: the answer's signature is wrong`);
    }
    return parseJson(text);
  }

  /**
   * @param {string | null | undefined} header
   * @param {string} body
   * @returns {boolean}
   */
  #isSigned(header, body) {
    const [, hash, nonce = '', timestamp = ''] = /^hmac ([^:]+):([A-Za-z0-9-]+):(\d+)$/.exec(header ?? '') ?? [];
    return sameSignature(this.#sign([this.config.merchantId, timestamp, nonce, body]), hash);
  }

  /**
   * @param {string[]} parts
   * @returns {string}
   */
  #sign(parts) {
    return createHmac('sha256', this.config.secret).update(parts.join(';')).digest('base64');
  }
}
