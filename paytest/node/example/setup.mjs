import { after } from 'node:test';

import { Sandbox } from '@paysandbox/paytest';

import { startShop } from './shop.mjs';

export const sandbox = await Sandbox.open();
after(() => sandbox.close());

/**
 * Gives a test an account and a shop of its own.
 * @param {import('node:test').TestContext} t
 */
export async function setUp(t) {
  const account = await sandbox.account();
  t.after(() => account.close());
  const { linkpay } = await account.credentials();
  const shop = await startShop(account.url, linkpay.apiUsername, linkpay.apiSecret);
  t.after(() => shop.close());
  await account.configure({ linkpay: { notificationUrl: `${shop.url}/notify` } });
  return { account, shop };
}
