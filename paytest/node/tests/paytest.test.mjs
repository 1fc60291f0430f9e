// The helper's own tests, which run in a copy of the example. Those for PHP and Python have the same cases.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';

import { Sandbox } from '@paysandbox/paytest';

import { sandbox, setUp } from './setup.mjs';

const ODD = 'a&account=demo #?/%2F+ü';

function fails(promise, pattern) {
  return assert.rejects(promise, { name: 'PaytestError', message: new RegExp(pattern, 's') });
}

function setVariable(t, name, value) {
  process.env[name] = value;
  t.after(() => delete process.env[name]);
}

async function invoiceLink(account, reference) {
  const token = (await account.credentials()).linkpay.standardLinks.invoice;
  const values = { order_reference: reference, transaction_amount: '12.50' };
  return (await account.call('POST', `/v1/linkpay/links/${token}/sign`, { values }, { account: account.name })).url;
}

test('accounts are apart', async (t) => {
  const { account } = await setUp(t);
  const link = await invoiceLink(account, 'order-1');
  await account.openLink(link);
  const other = await sandbox.account();
  await fails(other.find('order-1'), 'no payment has the reference "order-1"');
  await fails(other.openLink(link), 'belongs to the account');
  await other.advance('1h');
  assert.equal((await account.find('order-1')).state, 'initial');
  await other.close();
  await other.close();
  await fails(other.credentials(), '404');
  await account.advance('1h');
  assert.equal((await account.find('order-1')).state, 'abandoned');
});

test('text stays text', async (t) => {
  const { account } = await setUp(t);
  const payment = await account.openLink(await invoiceLink(account, ODD));
  assert.deepEqual([payment.reference, payment.amount, payment.provider], [ODD, 1250, 'linkpay']);
  assert.deepEqual(await account.find(ODD), payment);
  await fails(account.find(''), 'no payment has');
  await fails(account.awaitState(`${payment.id}?`, 'initial'), '404');
  for (const bad of ['', '..', `${payment.id}/wait`, payment]) {
    await fails(account.finish(bad, 'accept'), 'is not an id');
  }
});

test('a fixed price and a bad link', async (t) => {
  const { account } = await setUp(t);
  await account.configure({ linkpay: { links: { node: { fields: { transaction_amount: { value: '7.50' } } } } } });
  assert.equal((await account.openLink(`${account.url}/lp/node`)).amount, 750);
  const link = await invoiceLink(account, 'order-1');
  await fails(account.openLink(link.replace('12.50', '1.00')), 'LinkPay refuses the link: the signature');
});

test('presets and messages', async (t) => {
  const { account } = await setUp(t);
  const payment = await account.openLink(await invoiceLink(account, 'order-1'));
  await account.preset({ provider: 'linkpay', reference: 'order-1', outcome: 'decline' });
  assert.equal((await account.finish(payment.id, 'complete')).state, 'failed');
  const message = await account.message(payment.id, { fields: { order_reference: ODD, stan: null }, unsigned: {} });
  const form = new URLSearchParams(message.body.toString());
  assert.deepEqual([message.method, message.state, message.status], ['POST', 'failed', null]);
  assert.deepEqual([form.get('order_reference'), form.get('stan')], [ODD, null]);
  assert.match(message.headers['Content-Type'], /^application\/x-www-form-urlencoded/);
  await fails(account.finish(payment.id, 'accept'), '409: .*failed');
});

test('an EveryPay refund', async (t) => {
  const { account, shop } = await setUp(t);
  const { id } = await account.openLink(await shop.checkOut('order-1'));
  await account.finish(id, 'accept');
  await account.finish(id, 'refund', { amount: 500 });
  assert.match((await account.awaitCallback(id, 'refunded')).url, /event_name=refunded$/);
  assert.equal((await account.awaitCallback(id)).state, 'settled');
  assert.equal((await account.awaitState(id, 'refunded')).amount, 1999);
  assert.equal((await account.call('GET', `/v1/payments/${id}`)).details.refundedAmount, 500);
});

test('a failed wait tells the story', async (t) => {
  const { account, shop } = await setUp(t);
  await account.configure({ linkpay: { notificationUrl: `${shop.url}/gone` }, callbacks: { retries: ['10ms', '2d'] } });
  const { id } = await account.openLink(await shop.checkOut('order-1'));
  await account.finish(id, 'accept');
  await fails(
    account.awaitCallback(id, 'settled', { timeout: 3600 }),
    'acknowledged no callback .*attempt 2: the shop answered 404.*is retrying',
  );
  await fails(account.awaitState(id, 'voided', { timeout: 0.05 }), 'state "voided" .*which is settled.*attempt 1');
});

test('a missing payment names the refused call', async (t) => {
  const { account, shop } = await setUp(t);
  await account.fault({ provider: 'linkpay', target: 'create', status: 503, times: 1 });
  await assert.rejects(shop.checkOut('order-1'));
  await fails(account.find('order-1'), 'Refused: POST .*/payments/oneoff');
});

test('attaching', async (t) => {
  const started = await Sandbox.start({ flags: ['--token', 'secret'] });
  await fails((await Sandbox.attach(started.url)).account(), '401: .*token');
  await fails(Sandbox.attach(`${started.url}/elsewhere`), 'answered 404');
  setVariable(t, 'PAYTEST_URL', `${started.url}/`);
  setVariable(t, 'PAYTEST_TOKEN', 'secret');
  const attached = await Sandbox.open();
  await attached.close();
  assert.equal((await attached.account()).url, started.url);
  await fails(Sandbox.attach(started.url, 'secret\n'), 'line break');
  await started.close();
  await fails(Sandbox.attach(started.url), 'cannot reach the sandbox');
  await fails(Sandbox.attach('sandbox'), 'URL must be like');
});

test('starting', async (t) => {
  await fails(Sandbox.start({ program: './missing' }), 'cannot run .*PAYTEST_PROGRAM');
  await fails(Sandbox.start({ flags: ['--nonsense'] }), 'exited with 2 .*--nonsense');
  setVariable(t, 'SANDBOX_TOKEN', 'not meant for it');
  const started = await Sandbox.start();
  await (await started.account()).close();
  await started.close();
});

test('a forgotten sandbox is stopped', { timeout: 60_000 }, async (t) => {
  const script = "import { Sandbox } from '@paysandbox/paytest'; process.stdout.write((await Sandbox.start()).url)";
  const url = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  // An exiting Node cannot wait for the signal to take effect.
  while (!t.signal.aborted && (await Sandbox.attach(url).catch(() => null)));
  await fails(Sandbox.attach(url), 'cannot reach the sandbox');
});
