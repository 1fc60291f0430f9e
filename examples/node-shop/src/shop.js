import { carryOn, ProviderError } from './errors.js';
import { Orders } from './orders.js';
import { Inbank } from './providers/inbank.js';
import { Lacent } from './providers/lacent.js';
import { LinkPay } from './providers/linkpay.js';

/** @import { Config } from './config.js' */
/** @import { Order, Purchase } from './orders.js' */

/** In cents. It must equal the price of the plan in LinkPay's portal. */
export const MEMBERSHIP_PRICE = 999;

/** What the storefront and the test hooks share, so that the suite runs the real checkout. */
export class Shop {
  /**
   * @param {Config} config
   * @param {string} url Where shoppers and providers reach the shop.
   */
  constructor(config, url) {
    this.url = url;
    this.orders = new Orders();
    this.providers = {
      inbank: new Inbank(config.inbank, url, this.orders),
      lacent: new Lacent(config.lacent, url, this.orders),
      linkpay: new LinkPay(config.linkpay, this.orders),
    };
  }

  /**
   * @param {Purchase} purchase
   * @returns {Promise<{order: Order, redirectUrl?: string, error?: string}>}
   */
  async checkout(purchase) {
    const order = this.orders.add(purchase);
    try {
      return { order, redirectUrl: await this.providers[purchase.provider].start(order) };
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      console.error(`order ${order.id}: ${error.message}`);
      order.fail();
      return { order, error: 'The payment could not be started.' };
    }
  }

  /** @param {Order} order */
  async reconcile(order) {
    await this.providers[order.purchase.provider].reconcile(order);
  }

  /** Catches what no callback told: expired sessions, lost messages and unanswered refunds. */
  async reconcileAll() {
    for (const order of this.orders.all()) {
      if (order.status === 'pending' || order.refunds.some((refund) => refund.state === 'open')) {
        await this.reconcile(order).catch(carryOn(`reconciling order ${order.id}`));
      }
    }
  }
}
