// What the helpers take and return.

import { Buffer } from 'node:buffer';

/**
 * A payment or a subscription, as it stood when it was returned.
 * @typedef {object} Payment
 * @property {string} id the provider's own
 * @property {string} provider inbank, lacent or linkpay, which includes EveryPay's API
 * @property {string} reference the shop's
 * @property {number} amount in cents
 * @property {string} state in the provider's words
 */

/**
 * A callback or a return.
 * @typedef {object} Message
 * @property {string} state what it announces
 * @property {string} method
 * @property {string} url
 * @property {Record<string, string>} headers
 * @property {Buffer} body
 * @property {number | null} status of the shop's answer; null if it was not sent
 */

/**
 * @typedef {object} MessageSpec
 * @property {'callback' | 'return'} [channel]
 * @property {string} [state]
 * @property {Record<string, unknown>} [fields]
 * @property {Record<string, string>} [unsigned]
 * @property {string} [age]
 * @property {number} [timestamp]
 * @property {string} [nonce]
 * @property {'valid' | 'missing' | 'empty' | 'truncated' | 'wrong-key' | 'tampered'} [signature]
 * @property {string} [key]
 * @property {('spaced' | 'reordered' | 'escaped' | 'symbols' | 'percent')[]} [encodings]
 * @property {boolean} [send]
 */

/** @typedef {{id: string, kind: 'hold' | 'preset' | 'fault'}} Rule */
/** @typedef {{payment?: string, provider?: string, reference?: string, target?: string}} Match */
/** @typedef {{status?: number, delay?: string, drop?: boolean, commit?: boolean, badSignature?: boolean}} Failure */

/**
 * @param {Payment} record
 * @returns {Payment}
 */
export function toPayment({ id, provider, reference, amount, state }) {
  return { id, provider, reference, amount, state };
}

/**
 * @param {string} state
 * @param {any} exchange
 * @returns {Message}
 */
export function toMessage(state, exchange) {
  const { method, url, header = {}, body = '' } = exchange.request;
  return {
    state,
    method,
    url,
    headers: Object.fromEntries(Object.entries(header).map(([name, values]) => [name, values.join(', ')])),
    body: typeof body === 'string' ? Buffer.from(body) : Buffer.from(body.base64, 'base64'),
    status: exchange.response?.status ?? null,
  };
}
