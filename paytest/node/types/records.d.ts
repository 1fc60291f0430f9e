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
export function toPayment({ id, provider, reference, amount, state }: Payment): Payment;
/**
 * @param {string} state
 * @param {any} exchange
 * @returns {Message}
 */
export function toMessage(state: string, exchange: any): Message;
/**
 * A payment or a subscription, as it stood when it was returned.
 */
export type Payment = {
    /**
     * the provider's own
     */
    id: string;
    /**
     * inbank, lacent or linkpay, which includes EveryPay's API
     */
    provider: string;
    /**
     * the shop's
     */
    reference: string;
    /**
     * in cents
     */
    amount: number;
    /**
     * in the provider's words
     */
    state: string;
};
/**
 * A callback or a return.
 */
export type Message = {
    /**
     * what it announces
     */
    state: string;
    method: string;
    url: string;
    headers: Record<string, string>;
    body: Buffer;
    /**
     * of the shop's answer; null if it was not sent
     */
    status: number | null;
};
export type MessageSpec = {
    channel?: "callback" | "return" | undefined;
    state?: string | undefined;
    fields?: Record<string, unknown> | undefined;
    unsigned?: Record<string, string> | undefined;
    age?: string | undefined;
    timestamp?: number | undefined;
    nonce?: string | undefined;
    signature?: "valid" | "missing" | "empty" | "truncated" | "wrong-key" | "tampered" | undefined;
    key?: string | undefined;
    encodings?: ("spaced" | "reordered" | "escaped" | "symbols" | "percent")[] | undefined;
    send?: boolean | undefined;
};
export type Rule = {
    id: string;
    kind: "hold" | "preset" | "fault";
};
export type Match = {
    payment?: string;
    provider?: string;
    reference?: string;
    target?: string;
};
export type Failure = {
    status?: number;
    delay?: string;
    drop?: boolean;
    commit?: boolean;
    badSignature?: boolean;
};
import { Buffer } from 'node:buffer';
