/** One test's credentials, payments, rules and clock. */
export class Account {
    /**
     * @param {Control} control
     * @param {string} name
     */
    constructor(control: Control, name: string);
    name: string;
    /** Stands in for every provider's scheme and host. It has no slash at the end. */
    url: string;
    /**
     * Returns the credentials and settings by provider, such as inbank.apiKey.
     * @returns {Promise<Record<'inbank' | 'lacent' | 'linkpay', Record<string, any>>>}
     */
    credentials(): Promise<Record<"inbank" | "lacent" | "linkpay", Record<string, any>>>;
    /**
     * Changes the settings by a JSON merge patch, in which null sets a key back to its default.
     * @param {Record<string, unknown>} patch
     */
    configure(patch: Record<string, unknown>): Promise<void>;
    /**
     * Moves the clock, and returns once all that fell due has happened.
     * @param {string} by a duration such as "8d"
     */
    advance(by: string): Promise<void>;
    /**
     * Returns the newest payment that has the shop's reference.
     * @param {string} reference
     */
    find(reference: string): Promise<import("./records.js").Payment>;
    /**
     * Begins a payment from a LinkPay link, or returns the payment of EveryPay's payment_link.
     * @param {string} link
     */
    openLink(link: string): Promise<import("./records.js").Payment>;
    /**
     * Does what the shopper and the provider would. It waits for no callback.
     * @param {string} id
     * @param {string} outcome complete, accept, decline, cancel, expire or a provider's own action
     * @param {Record<string, unknown>} [parameters]
     */
    finish(id: string, outcome: string, parameters?: Record<string, unknown>): Promise<import("./records.js").Payment>;
    /**
     * Returns the first callback of a state, or of any, that the shop has answered with 2xx, also earlier.
     * It gives up after the timeout in seconds, or once the next attempt is further off than that.
     * @param {string} id
     * @param {string} [state]
     * @param {{timeout?: number}} [options]
     */
    awaitCallback(id: string, state?: string, { timeout }?: {
        timeout?: number;
    }): Promise<import("./records.js").Message>;
    /**
     * Waits until the payment is in a state, as after the shop's own capture or refund.
     * @param {string} id
     * @param {string} state
     * @param {{timeout?: number}} [options] the timeout is in seconds
     */
    awaitState(id: string, state: string, { timeout }?: {
        timeout?: number;
    }): Promise<import("./records.js").Payment>;
    /**
     * Keeps back callbacks, or the transition that is the target, until the rule is removed.
     * @param {Match} fields
     */
    hold(fields: Match): Promise<Rule>;
    /**
     * Chooses an outcome that the amount would otherwise decide.
     * @param {Match & {outcome: string, times?: number}} fields
     */
    preset(fields: Match & {
        outcome: string;
        times?: number;
    }): Promise<Rule>;
    /**
     * Makes the shop's API calls fail, or loses its answer to a callback.
     * @param {Match & Failure & {times?: number}} fields
     */
    fault(fields: Match & Failure & {
        times?: number;
    }): Promise<Rule>;
    /**
     * Removes a rule. Removing a hold releases what it kept back.
     * @param {Rule} rule
     */
    remove(rule: Rule): Promise<void>;
    /**
     * Builds a callback or a return, genuine or not. With send, it is also delivered once.
     * @param {string} id
     * @param {MessageSpec} [spec]
     */
    message(id: string, spec?: MessageSpec): Promise<import("./records.js").Message>;
    /**
     * Calls any other route under /_sandbox, and returns its JSON. The path is sent as it is.
     * @param {string} method
     * @param {string} path
     * @param {unknown} [body]
     * @param {Record<string, string>} [query]
     */
    call(method: string, path: string, body?: unknown, query?: Record<string, string>): Promise<any>;
    /** Deletes the account, with all that belongs to it. */
    close(): Promise<void>;
    #private;
}
import type { Match } from './records.js';
import type { Rule } from './records.js';
import type { Failure } from './records.js';
import type { MessageSpec } from './records.js';
import type { Control } from './control.js';
