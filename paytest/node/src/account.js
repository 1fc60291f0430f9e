// The verbs of a test.

import { PaytestError, segment } from './control.js';
import { toMessage, toPayment } from './records.js';
import { delivered, story, stuck } from './timeline.js';

/** @import { Control } from './control.js' */
/** @import { Failure, Match, MessageSpec, Rule } from './records.js' */
/** @import { Detail } from './timeline.js' */

// In seconds. It is well above a callback's timeout of ten.
const PATIENCE = 30;

/** One test's credentials, payments, rules and clock. */
export class Account {
  #control;
  #path;
  #closed = false;

  /**
   * @param {Control} control
   * @param {string} name
   */
  constructor(control, name) {
    this.#control = control;
    this.#path = `/v1/accounts/${segment(name)}`;
    this.name = name;
    /** Stands in for every provider's scheme and host. It has no slash at the end. */
    this.url = control.url;
  }

  /**
   * Returns the credentials and settings by provider, such as inbank.apiKey.
   * @returns {Promise<Record<'inbank' | 'lacent' | 'linkpay', Record<string, any>>>}
   */
  async credentials() {
    return this.call('GET', this.#path);
  }

  /**
   * Changes the settings by a JSON merge patch, in which null sets a key back to its default.
   * @param {Record<string, unknown>} patch
   */
  async configure(patch) {
    await this.call('PATCH', this.#path, patch);
  }

  /**
   * Moves the clock, and returns once all that fell due has happened.
   * @param {string} by a duration such as "8d"
   */
  async advance(by) {
    await this.call('POST', '/v1/clock/advance', { by }, { account: this.name });
  }

  /**
   * Returns the newest payment that has the shop's reference.
   * @param {string} reference
   */
  async find(reference) {
    const { payments } = await this.call('GET', '/v1/payments', null, { account: this.name, reference, limit: '1' });
    if (payments[0]?.reference !== String(reference)) {
      throw new PaytestError(`no payment has the reference "${reference}"${await this.#refusals()}`);
    }
    return toPayment(payments[0]);
  }

  /**
   * Begins a payment from a LinkPay link, or returns the payment of EveryPay's payment_link.
   * @param {string} link
   */
  async openLink(link) {
    const query = { account: this.name };
    const resolved = await this.call('POST', '/v1/linkpay/resolve', { url: link }, query);
    if (resolved.problem) throw new PaytestError(`LinkPay refuses the link: ${resolved.problem}`);
    if (resolved.account !== this.name) {
      throw new PaytestError(`the link belongs to the account "${resolved.account}", not to "${this.name}"`);
    }
    const existing = resolved.payment || resolved.subscription;
    if (existing) return toPayment(await this.call('GET', paymentPath(existing)));
    const path = `/v1/linkpay/links/${segment(resolved.link)}/payments`;
    return toPayment(await this.call('POST', path, { values: resolved.values }, query));
  }

  /**
   * Does what the shopper and the provider would. It waits for no callback.
   * @param {string} id
   * @param {string} outcome complete, accept, decline, cancel, expire or a provider's own action
   * @param {Record<string, unknown>} [parameters]
   */
  async finish(id, outcome, parameters) {
    return toPayment(await this.call('POST', `${paymentPath(id)}/actions/${segment(outcome)}`, parameters));
  }

  /**
   * Returns the first callback of a state, or of any, that the shop has answered with 2xx, also earlier.
   * It gives up after the timeout in seconds, or once the next attempt is further off than that.
   * @param {string} id
   * @param {string} [state]
   * @param {{timeout?: number}} [options]
   */
  async awaitCallback(id, state, { timeout = PATIENCE } = {}) {
    const detail = await this.#await(id, timeout, (seen) => delivered(seen, state) !== null || stuck(seen, timeout));
    const callback = delivered(detail, state);
    if (!callback) {
      const wanted = state ? `callback "${state}"` : 'callback';
      throw new PaytestError(`the shop has acknowledged no ${wanted} of ${story(detail)}${await this.#refusals()}`);
    }
    return callback;
  }

  /**
   * Waits until the payment is in a state, as after the shop's own capture or refund.
   * @param {string} id
   * @param {string} state
   * @param {{timeout?: number}} [options] the timeout is in seconds
   */
  async awaitState(id, state, { timeout = PATIENCE } = {}) {
    const detail = await this.#await(id, timeout, (seen) => seen.state === state);
    if (detail.state !== state) {
      const refusals = await this.#refusals();
      throw new PaytestError(`waited ${timeout} s for the state "${state}" of ${story(detail)}${refusals}`);
    }
    return toPayment(detail);
  }

  /**
   * Keeps back callbacks, or the transition that is the target, until the rule is removed.
   * @param {Match} fields
   */
  async hold(fields) {
    return this.#addRule('hold', fields);
  }

  /**
   * Chooses an outcome that the amount would otherwise decide.
   * @param {Match & {outcome: string, times?: number}} fields
   */
  async preset(fields) {
    return this.#addRule('preset', fields);
  }

  /**
   * Makes the shop's API calls fail, or loses its answer to a callback.
   * @param {Match & Failure & {times?: number}} fields
   */
  async fault(fields) {
    return this.#addRule('fault', fields);
  }

  /**
   * Removes a rule. Removing a hold releases what it kept back.
   * @param {Rule} rule
   */
  async remove(rule) {
    await this.call('DELETE', `/v1/${segment(rule.kind)}s/${segment(rule.id)}`);
  }

  /**
   * Builds a callback or a return, genuine or not. With send, it is also delivered once.
   * @param {string} id
   * @param {MessageSpec} [spec]
   */
  async message(id, spec = {}) {
    const built = await this.call('POST', `${paymentPath(id)}/messages`, spec);
    if (spec.send && !built.response) throw new PaytestError(`the shop did not answer the message: ${built.error}`);
    return toMessage(built.state, built);
  }

  /**
   * Calls any other route under /_sandbox, and returns its JSON. The path is sent as it is.
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body]
   * @param {Record<string, string>} [query]
   */
  async call(method, path, body, query) {
    return this.#control.call(method, path, body, query);
  }

  /** Deletes the account, with all that belongs to it. */
  async close() {
    if (this.#closed) return;
    this.#closed = true;
    await this.call('DELETE', this.#path);
  }

  /**
   * @param {Rule['kind']} kind
   * @param {Match} fields
   * @returns {Promise<Rule>}
   */
  async #addRule(kind, fields) {
    const { id } = await this.call('POST', `/v1/${kind}s`, { ...fields, account: this.name });
    return { id, kind };
  }

  /**
   * Returns the payment once it is done, or as it stands when the time is up.
   * @param {string} id
   * @param {number} timeout
   * @param {(detail: Detail) => boolean} done
   * @returns {Promise<Detail>}
   */
  async #await(id, timeout, done) {
    const deadline = performance.now() + timeout * 1000;
    let detail = await this.call('GET', paymentPath(id));
    while (!done(detail)) {
      const left = Math.min(deadline - performance.now(), PATIENCE * 1000);
      if (left <= 0) break;
      const query = { after: String(detail.timeline.at(-1)?.seq ?? 0), timeout: `${Math.ceil(left)}ms` };
      try {
        detail = await this.call('GET', `${paymentPath(id)}/wait`, null, query);
      } catch (error) {
        if (!(error instanceof PaytestError && error.status === 408)) throw error;
      }
    }
    return detail;
  }

  /** Lists the last calls that the sandbox refused, which are often why a test fails. */
  async #refusals() {
    const query = { account: this.name, rejected: 'true', limit: '10000' };
    const { requests } = await this.call('GET', '/v1/requests', null, query);
    let lines = '';
    for (const { account, exchange, hint, cause } of requests.slice(-5)) {
      const whose = account ? '' : ' (of no known account)';
      lines += `\nRefused${whose}: ${exchange.request.method} ${exchange.request.url}: ${hint ?? cause}`;
    }
    return lines;
  }
}

/** @param {string} id */
function paymentPath(id) {
  return `/v1/payments/${segment(id)}`;
}
