/** @typedef {{id: number, state: string, status: string, due: string}} Callback */
/** @typedef {{seq: number, at: string, kind: string, summary: string, callback?: number, exchange?: object}} Event */
/** @typedef {import('./records.js').Payment & {callbacks: Callback[], timeline: Event[]}} Detail */
/**
 * Returns the first acknowledged callback that announces the state, or any state if none is given.
 * @param {Detail} detail
 * @param {string} [state]
 */
export function delivered(detail: Detail, state?: string): import("./records.js").Message | null;
/**
 * Tells whether the callback at the head of the queue waits for a retry that is too far off.
 * @param {Detail} detail
 * @param {number} timeout in seconds
 */
export function stuck({ callbacks, timeline }: Detail, timeout: number): boolean;
/** @param {Detail} detail */
export function story(detail: Detail): string;
export type Callback = {
    id: number;
    state: string;
    status: string;
    due: string;
};
export type Event = {
    seq: number;
    at: string;
    kind: string;
    summary: string;
    callback?: number;
    exchange?: object;
};
export type Detail = import("./records.js").Payment & {
    callbacks: Callback[];
    timeline: Event[];
};
