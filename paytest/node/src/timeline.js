// Reads a payment's timeline and its queue of callbacks.

import { toMessage } from './records.js';

/** @typedef {{id: number, state: string, status: string, due: string}} Callback */
/** @typedef {{seq: number, at: string, kind: string, summary: string, callback?: number, exchange?: object}} Event */
/** @typedef {import('./records.js').Payment & {callbacks: Callback[], timeline: Event[]}} Detail */

/**
 * Returns the first acknowledged callback that announces the state, or any state if none is given.
 * @param {Detail} detail
 * @param {string} [state]
 */
export function delivered(detail, state) {
  for (const callback of detail.callbacks) {
    if (callback.status !== 'delivered' || (state && callback.state !== state)) continue;
    const event = detail.timeline.findLast((e) => e.kind === 'callback' && e.callback === callback.id && e.exchange);
    if (event) return toMessage(callback.state, event.exchange);
  }
  return null;
}

/**
 * Tells whether the callback at the head of the queue waits for a retry that is too far off.
 * @param {Detail} detail
 * @param {number} timeout in seconds
 */
export function stuck({ callbacks, timeline }, timeout) {
  const head = callbacks.find((callback) => ['queued', 'held', 'retrying'].includes(callback.status));
  if (head?.status !== 'retrying') return false;
  return Date.parse(head.due) - Date.parse(timeline[timeline.length - 1].at) > timeout * 1000;
}

/** @param {Detail} detail */
export function story(detail) {
  return [
    `payment ${detail.id}, which is ${detail.state}:`,
    ...detail.timeline.map((event) => event.summary),
    ...detail.callbacks.map(({ id, state, status }) => `Callback ${id} ("${state}") is ${status}`),
  ].join('\n\t');
}
