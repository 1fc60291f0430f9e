// Stands in for your shop. It takes EveryPay, and does only what the tests need.

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

/**
 * @param {string} gateway
 * @param {string} username
 * @param {string} secret
 */
export async function startShop(gateway, username, secret) {
  /** @type {Map<string, string>} */
  const orders = new Map();

  /**
   * @param {string} path
   * @param {object} [body]
   * @returns {Promise<any>}
   */
  async function ask(path, body) {
    const response = await fetch(`${gateway}/api/v4${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { Authorization: `Basic ${btoa(`${username}:${secret}`)}`, 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`the gateway answered ${response.status}`);
    return response.json();
  }

  /** @param {URL} callback */
  async function notify(callback) {
    if (callback.pathname !== '/notify') return 404;
    // A callback is not signed, so the shop believes only the gateway.
    const reference = encodeURIComponent(callback.searchParams.get('payment_reference') ?? '');
    const payment = await ask(`/payments/${reference}?api_username=${username}`);
    orders.set(payment.order_reference, payment.payment_state);
    return 200;
  }

  const server = createServer(async (request, response) => {
    response.statusCode = await notify(new URL(request.url ?? '', url)).catch(() => 502);
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  const url = `http://127.0.0.1:${port}`;

  /**
   * Returns the link that the shopper is sent to.
   * @param {string} reference
   * @returns {Promise<string>}
   */
  async function checkOut(reference) {
    orders.set(reference, 'initial');
    const payment = await ask('/payments/oneoff', {
      api_username: username,
      account_name: 'EUR3D1',
      amount: 19.99,
      order_reference: reference,
      customer_url: url,
      nonce: randomUUID(),
      timestamp: new Date().toISOString(),
    });
    return payment.payment_link;
  }

  return { url, orders, checkOut, close: () => server.close().closeAllConnections() };
}
