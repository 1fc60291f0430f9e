/**
 * Escapes one part of a path, and refuses what would lead to another route even so.
 * @param {string} text
 */
export function segment(text: string): string;
/** A helper could not do its job. */
export class PaytestError extends Error {
    /**
     * @param {string} message
     * @param {number} [status] of the control API's refusal
     */
    constructor(message: string, status?: number);
    status: number | undefined;
}
export class Control {
    /** @param {string} url */
    constructor(url: string, token?: string);
    url: string;
    /**
     * @param {string} method
     * @param {string} path
     * @param {unknown} [body]
     * @param {Record<string, string>} [query]
     * @returns {Promise<any>}
     */
    call(method: string, path: string, body?: unknown, query?: Record<string, string>): Promise<any>;
    #private;
}
