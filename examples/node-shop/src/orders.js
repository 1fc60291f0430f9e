import { randomUUID } from 'node:crypto';
import { Refusal } from './errors.js';

/**
 * @typedef {object} Purchase
 * @property {'inbank' | 'lacent' | 'linkpay'} provider
 * @property {'online' | 'barcode' | 'subscription'} kind
 * @property {string} reference What the provider calls the order.
 * @property {number} amount In cents.
 * @property {{firstName: string, lastName: string, email: string}} customer
 * @property {{street: string, houseNumber: string, postalCode: string, city: string}} address
 * @property {string} [barcode]
 */

/** @typedef {{key: string, amount: number, state: 'open' | 'accepted' | 'rejected'}} Refund */

/**
 * An order's state changes only in methods that never await, so each check and
 * its write are one step. With a database, make each of them one transaction.
 */
export class Order {
  /** Cannot be guessed, so it also guards the order's page. */
  id = randomUUID();
  /** @type {'pending' | 'paid' | 'failed'} */
  status = 'pending';
  /** @type {string | undefined} Inbank's session or Lacent's payment request. */
  paymentId;
  /** @type {string | undefined} Inbank's contract, once the customer has signed it. */
  contractUuid;
  /** @type {Date[]} */
  shipments = [];
  /** @type {Refund[]} */
  refunds = [];
  /** @type {Set<string>} */
  #charges = new Set();
  /** @type {Map<string, 'running' | 'ended'>} By token: a customer whose sign-up fails may try again. */
  #subscriptions = new Map();

  /** @param {Purchase} purchase */
  constructor(purchase) {
    this.purchase = purchase;
  }

  /** In SQL: UPDATE … SET status = 'paid' WHERE id = ? AND status IN ('pending', 'failed'), and ship if a row changed. */
  pay() {
    // The unpaid states are named, so that a later one, such as refunded, cannot ship again.
    if (!['pending', 'failed'].includes(this.status)) return;
    this.status = 'paid';
    this.#ship();
  }

  /** Late news never undoes a payment, while a later attempt may still pay a failed order. */
  fail() {
    if (this.status === 'pending') this.status = 'failed';
  }

  /**
   * Books one successful charge of a subscription.
   * @param {string} paymentReference
   */
  charge(paymentReference) {
    if (this.#charges.has(paymentReference)) return;
    this.#charges.add(paymentReference);
    this.status = 'paid';
    this.#ship();
  }

  /**
   * An end is final, so a replayed activation gives nothing back.
   * @param {string} token
   * @param {'running' | 'ended'} state
   */
  setSubscription(token, state) {
    if (this.#subscriptions.get(token) !== 'ended') this.#subscriptions.set(token, state);
  }

  /**
   * Sets the amount aside before the provider is asked, so that two refunds cannot both take it.
   * @param {number} amount
   * @returns {Refund}
   */
  openRefund(amount) {
    if (this.status !== 'paid') throw new Refusal(409, 'Only a paid order can be refunded.');
    const left = this.purchase.amount - this.refunded - this.#refundsThatAre('open');
    if (amount > left) throw new Refusal(409, `Only ${left} cents are left to refund.`);
    /** @type {Refund} */
    const refund = { key: randomUUID(), amount, state: 'open' };
    this.refunds.push(refund);
    return refund;
  }

  get refunded() {
    return this.#refundsThatAre('accepted');
  }

  get access() {
    return [...this.#subscriptions.values()].includes('running');
  }

  /** @param {Refund['state']} state */
  #refundsThatAre(state) {
    return this.refunds.reduce((sum, refund) => sum + (refund.state === state ? refund.amount : 0), 0);
  }

  /** Stands for whatever must happen once: a job for the warehouse, a licence key, an e-mail. */
  #ship() {
    this.shipments.push(new Date());
  }
}

/** The shop's database. It is in memory, so a restart forgets every order. */
export class Orders {
  /** @type {Map<string, Order>} */
  #byId = new Map();
  /** @type {Map<string, Order>} */
  #byReference = new Map();

  /**
   * @param {Purchase} purchase
   * @returns {Order}
   */
  add(purchase) {
    if (this.#byReference.has(purchase.reference)) throw new Refusal(409, 'Another order has this reference.');
    const order = new Order(purchase);
    this.#byId.set(order.id, order);
    this.#byReference.set(purchase.reference, order);
    return order;
  }

  /**
   * @param {string} id
   * @returns {Order}
   */
  get(id) {
    const order = this.#byId.get(id);
    if (!order) throw new Refusal(404, 'There is no such order.');
    return order;
  }

  /**
   * @param {Purchase['provider']} provider
   * @param {unknown} reference
   * @returns {Order | undefined}
   */
  withReference(provider, reference) {
    const order = typeof reference === 'string' ? this.#byReference.get(reference) : undefined;
    return order?.purchase.provider === provider ? order : undefined;
  }

  /**
   * @param {Purchase['provider']} provider
   * @param {unknown} paymentId
   * @returns {Order | undefined}
   */
  withPayment(provider, paymentId) {
    if (typeof paymentId !== 'string') return undefined;
    return this.all().find((order) => order.purchase.provider === provider && order.paymentId === paymentId);
  }

  /** @returns {Order[]} */
  all() {
    return [...this.#byId.values()];
  }
}
