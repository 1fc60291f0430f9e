import { timingSafeEqual } from 'node:crypto';
import express from 'express';
import { ProviderError } from '../errors.js';

/** Keeps the body as it was sent: a signature does not survive parsing and re-encoding. */
export const keepBody = express.raw({ type: () => true, limit: '64kb' });

/**
 * @param {express.Request} req
 * @returns {string}
 */
export function bodyOf(req) {
  return Buffer.isBuffer(req.body) ? req.body.toString() : '';
}

/**
 * @param {express.Request} req
 * @returns {URLSearchParams}
 */
export function queryOf(req) {
  return new URL(req.originalUrl, 'http://shop.invalid').searchParams;
}

/**
 * Compares the whole signature in constant time. A missing one is a wrong one.
 * @param {string} expected
 * @param {string | null | undefined} given
 * @returns {boolean}
 */
export function sameSignature(expected, given) {
  const [a, b] = [Buffer.from(expected), Buffer.from(given ?? '')];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * @param {string} username
 * @param {string} password
 * @returns {string}
 */
export function basicAuth(username, password) {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/**
 * Calls a provider, and throws a ProviderError unless it answers with a 2xx.
 * @param {string} method
 * @param {string} url
 * @param {Record<string, string>} headers
 * @param {string} [json]
 * @returns {Promise<{headers: Headers, text: string}>}
 */
export async function send(method, url, headers, json) {
  let response, text;
  try {
    response = await fetch(url, {
      method,
      headers: { 'Content-Type': 'application/json', ...headers },
      body: json,
      redirect: 'error',
      signal: AbortSignal.timeout(8000),
    });
    text = await response.text();
  } catch (error) {
    throw new ProviderError(`${method} ${url}: ${(error instanceof Error && error.cause) || error}`);
  }
  if (!response.ok) throw new ProviderError(`${method} ${url}: ${response.status} ${text.slice(0, 300)}`, response.status);
  return { headers: response.headers, text };
}

/**
 * @param {string} text What a provider sent.
 * @returns {any}
 */
export function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    throw new ProviderError(`expected JSON from the provider, got ${JSON.stringify(text.slice(0, 100))}`);
  }
}
