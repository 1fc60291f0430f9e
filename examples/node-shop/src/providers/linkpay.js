import { createHmac } from 'node:crypto';
import express from 'express';
import { ProviderError, Refusal } from '../errors.js';
import { toCents, toEuros } from '../money.js';
import { basicAuth, bodyOf, keepBody, parseJson, queryOf, sameSignature, send } from './wire.js';

/** @import { Config } from '../config.js' */
/** @import { Order, Orders } from '../orders.js' */

/**
 * @typedef {object} Payment
 * @property {string} payment_reference
 * @property {string} payment_state
 * @property {string} order_reference
 * @property {number} initial_amount
 * @property {{merchants_subscription_id?: string}} [linkpay_customer_data]
 */

const PAID = ['settled', 'authorised'];
const FAILED = ['failed', 'cancelled', 'abandoned'];
const UNFINISHED = ['initial', 'waiting_for_3ds_response', 'waiting_for_sca', 'sent_for_processing'];
const ENDED = ['cancelled_by_customer', 'cancelled_by_merchant', 'cancelled_by_failed_payment', 'failed_to_be_created'];

/** SEB LinkPay: signed links for single payments and for subscriptions. */
export class LinkPay {
  /**
   * @param {Config['linkpay']} config
   * @param {Orders} orders
   */
  constructor(config, orders) {
    this.config = config;
    this.orders = orders;
  }

  /**
   * @param {Order} order
   * @returns {Promise<string>} Where the shopper goes.
   */
  async start(order) {
    const { kind, reference, amount, customer } = order.purchase;
    const fields = {
      ...(kind === 'subscription'
        ? { linkpay_token: this.config.subscriptionLink, merchants_subscription_id: reference }
        : { linkpay_token: this.config.link, order_reference: reference, transaction_amount: toEuros(amount) }),
      customer_name: `${customer.firstName} ${customer.lastName}`,
      customer_email: customer.email,
    };
    // The query is signed as it is sent, and a space must be %20.
    const query = new URLSearchParams(Object.entries(fields)).toString().replaceAll('+', '%20');
    const hmac = createHmac('sha256', this.config.secret).update(query).digest('hex');
    return `${this.config.browserUrl}/lp?${query}&hmac=${hmac}`;
  }

  /** One address serves as both of the portal's notification URLs. */
  routes() {
    const router = express.Router();
    router.post('/linkpay/notification', keepBody, async (req, res) => {
      const fields = this.#signedFields(new URLSearchParams(bodyOf(req)));
      if (fields.has('subscription_state')) this.#followSubscription(fields);
      else await this.#followPayment(fields.get('payment_reference'), PAID.includes(fields.get('payment_state') ?? ''));
      res.sendStatus(204);
    });
    if (this.config.callbackStyle === 'reference') {
      // Unsigned, which does no harm: it only says which payment to ask about.
      router.get('/linkpay/notification', async (req, res) => {
        await this.#followPayment(queryOf(req).get('payment_reference'), true);
        res.sendStatus(204);
      });
    }
    return router;
  }

  /** There is nothing to poll: the shop first learns a payment's reference from its callback. */
  async reconcile() {}

  /**
   * Returns the fields that the signature covers. Anybody could have added the others.
   * @param {URLSearchParams} form
   * @returns {Map<string, string>}
   */
  #signedFields(form) {
    const { secret, apiUsername, callbackStyle } = this.config;
    const names = (form.get('hmac_fields') ?? '').split(',').sort();
    const fields = new Map(names.map((name) => [name, form.get(name) ?? '']));
    const signed = [...fields].map(([name, value]) => `${name}=${value}`).join('&');
    const hmac = createHmac(callbackStyle === 'form-sha256' ? 'sha256' : 'sha1', secret).update(signed).digest('hex');
    if (!fields.has('hmac_fields') || !sameSignature(hmac, form.get('hmac'))) throw new Refusal(401, 'The signature is wrong.');
    if (fields.get('api_username') !== apiUsername) throw new Refusal(403, 'This is for another merchant.');
    return fields;
  }

  /**
   * No API tells a subscription's state, so here the verified message is believed.
   * @param {Map<string, string>} event
   */
  #followSubscription(event) {
    const order = this.orders.withReference('linkpay', event.get('merchants_subscription_id'));
    if (order?.purchase.kind !== 'subscription') return;
    const token = event.get('subscription_token') ?? '';
    const state = event.get('subscription_state') ?? '';
    // `unsettled` changes nothing: access goes on while LinkPay tries the card again.
    if (state === 'active') order.setSubscription(token, 'running');
    if (ENDED.includes(state)) order.setSubscription(token, 'ended');
    if (state === 'failed_to_be_created') order.fail();
  }

  /**
   * @param {string | null | undefined} paymentReference
   * @param {boolean} mayBePaid Whether the callback could be announcing a success.
   */
  async #followPayment(paymentReference, mayBePaid) {
    const payment = await this.#readPayment(paymentReference);
    if (!payment) return;
    const paid = PAID.includes(payment.payment_state);
    // The error makes LinkPay send the callback again.
    if (mayBePaid && UNFINISHED.includes(payment.payment_state)) throw new ProviderError('the status is behind its callback');

    const membership = this.orders.withReference('linkpay', payment.linkpay_customer_data?.merchants_subscription_id);
    if (membership?.purchase.kind === 'subscription') {
      if (paid) membership.charge(payment.payment_reference);
      return;
    }

    const order = this.orders.withReference('linkpay', payment.order_reference);
    if (order?.purchase.kind !== 'online') return;
    if (FAILED.includes(payment.payment_state)) order.fail();
    if (!paid) return;
    // Another link of the account may let the customer choose both the reference and the amount.
    if (toCents(payment.initial_amount) === order.purchase.amount) order.pay();
    else console.error(`order ${order.id}: LinkPay took another amount, so it is not shipped`);
  }

  /**
   * @param {string | null | undefined} reference
   * @returns {Promise<Payment | undefined>} Nothing if LinkPay knows no such payment.
   */
  async #readPayment(reference) {
    if (!reference || !/^[\w-]+$/.test(reference)) return undefined;
    const { apiUrl, apiUsername, secret } = this.config;
    const url = `${apiUrl}/api/v4/payments/${reference}?${new URLSearchParams({ api_username: apiUsername })}`;
    try {
      return parseJson((await send('GET', url, { Authorization: basicAuth(apiUsername, secret) })).text);
    } catch (error) {
      if (error instanceof ProviderError && error.answered === 404) return undefined;
      throw error;
    }
  }
}
