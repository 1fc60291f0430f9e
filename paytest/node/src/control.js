// Calls to the control API.

// In seconds. Advancing the clock waits for the shop, so a call can take long.
const CALL_TIMEOUT = 120;

/** A helper could not do its job. */
export class PaytestError extends Error {
  name = 'PaytestError';

  /**
   * @param {string} message
   * @param {number} [status] of the control API's refusal
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * Escapes one part of a path, and refuses what would lead to another route even so.
 * @param {string} text
 */
export function segment(text) {
  if (typeof text !== 'string' || ['', '.', '..'].includes(text) || text.includes('/')) {
    throw new PaytestError(`"${text}" is not an id or a name`);
  }
  return encodeURIComponent(text);
}

export class Control {
  #token;

  /** @param {string} url */
  constructor(url, token = '') {
    if (!/^https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?$/.test(url)) {
      throw new PaytestError(`the sandbox's URL must be like http://127.0.0.1:8642, not "${url}"`);
    }
    if (!/^[ -~]*$/.test(token)) {
      throw new PaytestError('the token has a line break, or another character that a header cannot carry');
    }
    this.url = url.replace(/\/+$/, '');
    this.#token = token;
  }

  /**
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body]
   * @param {Record<string, string>} [query]
   * @returns {Promise<any>}
   */
  async call(method, path, body, query) {
    const target = `/_sandbox${path}${query ? `?${new URLSearchParams(query)}` : ''}`;
    const { status, answer } = await this.#exchange(method, target, body == null ? undefined : JSON.stringify(body));
    if (status === 204) return null;
    const record = parse(answer);
    if (typeof record !== 'object' || record === null) {
      throw new PaytestError(`${method} ${this.url}${target} answered ${status} without a JSON object`, status);
    }
    if (status >= 300) {
      throw new PaytestError(`${method} ${path} answered ${status}: ${record.detail ?? answer}`, status);
    }
    return record;
  }

  /**
   * @param {string} method
   * @param {string} target
   * @param {string | undefined} body
   */
  async #exchange(method, target, body) {
    const headers = new Headers({ 'Content-Type': 'application/json' });
    if (this.#token) headers.set('Authorization', `Bearer ${this.#token}`);
    try {
      const signal = AbortSignal.timeout(CALL_TIMEOUT * 1000);
      const response = await fetch(this.url + target, { method, headers, body, signal, redirect: 'manual' });
      return { status: response.status, answer: await response.text() };
    } catch (/** @type {any} */ error) {
      // The error itself says only "fetch failed".
      const reason = error.cause?.message || error.cause?.code || error.message;
      throw new PaytestError(`cannot reach the sandbox at ${this.url}: ${reason}`);
    }
  }
}

/** @param {string} text */
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
