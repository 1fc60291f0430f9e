import { once } from 'node:events';
import express from 'express';
import { readConfig } from './config.js';
import { answerError } from './errors.js';
import { hooks } from './hooks.js';
import { Shop } from './shop.js';
import { storefront } from './storefront.js';

const RECONCILE_EVERY_MS = 5 * 60 * 1000;

async function main() {
  const config = readConfig(process.env);
  const app = express().disable('x-powered-by');
  const server = app.listen(config.port, config.host);
  await once(server, 'listening');

  // With port 0, the shop's own address is known only now.
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  const listening = `http://${config.host.includes(':') ? `[${config.host}]` : config.host}:${port}`;
  const shop = new Shop(config, config.shopUrl ?? listening);

  app.use(storefront(shop));
  for (const provider of Object.values(shop.providers)) app.use(provider.routes());
  if (process.env.NODE_ENV !== 'production') app.use(hooks(shop));
  app.use(answerError);

  setInterval(() => shop.reconcileAll().catch(console.error), RECONCILE_EVERY_MS);
  console.log(`Listening on ${listening}`);
}

main().catch((error) => {
  console.error(`node-shop: ${error.message}`);
  process.exit(1);
});
