import { createHmac } from 'node:crypto';
import express from 'express';
import { carryOn, ProviderError, Refusal } from '../errors.js';
import { bodyOf, keepBody, parseJson, sameSignature, send } from './wire.js';

/** @import { Config } from '../config.js' */
/** @import { Order, Orders } from '../orders.js' */

/** @typedef {'IMEI' | 'SERIAL_NUMBER'} IdentifierType */
/** @typedef {{uuid: string, identifierTypes?: IdentifierType[]}} Asset */

const VAT_RATE = 0.21;

/** Inbank Smart Rent: the customer signs, the shop approves, and only then is the order paid. */
export class Inbank {
  /** @type {Map<Order, Promise<void>>} */
  #approvals = new Map();

  /**
   * @param {Config['inbank']} config
   * @param {string} shopUrl
   * @param {Orders} orders
   */
  constructor(config, shopUrl, orders) {
    this.config = config;
    this.shopUrl = shopUrl;
    this.orders = orders;
  }

  /**
   * @param {Order} order
   * @returns {Promise<string>} Where the shopper goes.
   */
  async start(order) {
    const { productCode, ean } = this.config;
    const { amount, reference } = order.purchase;
    const query = new URLSearchParams({ identifierType: 'EAN', identifier: ean });
    /** @type {{id: string, name: string}} */
    const model = await this.#call('GET', 'v3', `/rental/products/${productCode}/detailed-asset-model?${query}`);

    /** @type {{uuid: string, redirect_url: string}} */
    const session = await this.#call('POST', 'v2', '/pos_sessions', {
      product_code: productCode,
      currency: 'EUR',
      locale: 'et-ET',
      purchase: { purchase_reference: reference, description: model.name },
      partner_urls: {
        return_url: `${this.shopUrl}/inbank/return`,
        cancel_url: `${this.shopUrl}/order/${order.id}`,
        callback_url: `${this.shopUrl}/inbank/callback`,
      },
      rental_application_data: {
        period: 24,
        insurance_used: true,
        assets: [{
          type: 'MODEL_BASED',
          model_id: model.id,
          net_price: Math.round(amount / (1 + VAT_RATE)) / 100,
          gross_price: amount / 100,
        }],
      },
    });
    order.paymentId = session.uuid;
    return session.redirect_url;
  }

  routes() {
    const router = express.Router();
    router.post('/inbank/callback', keepBody, async (req, res) => {
      const { order, claim } = this.#verified(req);
      if (order) await this.reconcile(order);
      // The error makes Inbank send the callback again.
      if (claim === 'completed' && order?.status === 'pending') throw new ProviderError('the session is behind its callback');
      res.sendStatus(204);
    });
    // This POST comes from another site, so it carries none of the shop's cookies.
    router.post('/inbank/return', keepBody, async (req, res) => {
      const { order } = this.#verified(req);
      if (!order) throw new Refusal(404, 'There is no such order.');
      await this.reconcile(order).catch(carryOn('Inbank return'));
      res.redirect(303, `${this.shopUrl}/order/${order.id}`);
    });
    return router;
  }

  /**
   * Brings the order in line with what Inbank says now. A session expires with no callback.
   * @param {Order} order
   */
  async reconcile(order) {
    if (!order.paymentId) return;
    /** @type {{status: string, credit_contract_uuid?: string}} */
    const session = await this.#call('GET', 'v2', `/pos_sessions/${order.paymentId}`);
    switch (session.status) {
      case 'granted':
        order.contractUuid = session.credit_contract_uuid;
        break;
      case 'completed': {
        /** @type {{status: string}} */
        const contract = await this.#call('GET', 'v2', `/contracts/${session.credit_contract_uuid}`);
        if (contract.status === 'activated') order.pay();
        break;
      }
      case 'declined':
      case 'cancelled':
      case 'expired':
        order.fail();
    }
  }

  /**
   * Called when the warehouse has picked the device. A second call joins the first.
   * @param {Order} order
   * @param {Record<IdentifierType, string>} device
   */
  async approve(order, device) {
    if (!order.contractUuid || order.status === 'failed') throw new Refusal(409, 'No contract is waiting for approval.');
    let approval = this.#approvals.get(order);
    if (!approval) {
      approval = this.#sendApproval(order.contractUuid, device);
      this.#approvals.set(order, approval);
      approval.catch(() => this.#approvals.delete(order));
    }
    await approval;
  }

  /**
   * @param {string} contractUuid
   * @param {Record<IdentifierType, string>} device
   */
  async #sendApproval(contractUuid, device) {
    /** @type {{contractTermsDetails: {assets: Asset[]}}} */
    const contract = await this.#call('GET', 'v3', `/contracts/${contractUuid}?contractTermsDetails=true`);
    // Only the main device needs identifiers; add-ons ask for none.
    const hero = contract.contractTermsDetails.assets.find((asset) => asset.identifierTypes?.length);
    if (!hero?.identifierTypes) throw new ProviderError(`contract ${contractUuid} lists no device to identify`);
    const identifiers = hero.identifierTypes.map((type) => ({ identifierType: type, identifier: device[type] }));
    await this.#call('PATCH', 'v3', `/rental/assets/${hero.uuid}/identifiers`, identifiers);
    await this.#call('POST', 'v2', `/contracts/${contractUuid}/merchant_approval`);
  }

  /**
   * Gives the order that a genuine message is about, and the status that it claims.
   * @param {express.Request} req
   * @returns {{order: Order | undefined, claim: string}}
   */
  #verified(req) {
    const form = new URLSearchParams(bodyOf(req));
    const message = form.get('message') ?? '';
    const hmac = createHmac('sha512', this.config.apiKey).update(`${form.get('timestamp')}.${message}`).digest('hex');
    if (!sameSignature(hmac, form.get('hmac'))) throw new Refusal(401, 'The signature is wrong.');
    const { uuid, status } = parseJson(message);
    return { order: this.orders.withPayment('inbank', uuid), claim: status };
  }

  /**
   * @param {string} method
   * @param {'v2' | 'v3'} version
   * @param {string} path
   * @param {unknown} [body]
   * @returns {Promise<any>}
   */
  async #call(method, version, path, body) {
    const { apiUrl, shopUuid, apiKey } = this.config;
    const url = `${apiUrl}/partner/${version}/shops/${shopUuid}${path}`;
    const { text } = await send(method, url, { Authorization: `Bearer ${apiKey}` }, JSON.stringify(body));
    return text ? parseJson(text) : undefined;
  }
}
