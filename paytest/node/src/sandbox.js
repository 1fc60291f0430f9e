import { Account } from './account.js';
import { Control, PaytestError } from './control.js';
import { startProcess } from './process.js';

/** A sandbox, which all the tests of a run can share. Get one from open, start or attach. */
export class Sandbox {
  #control;
  #stop;

  /**
   * @param {Control} control
   * @param {() => Promise<void>} [stop]
   */
  constructor(control, stop) {
    this.#control = control;
    this.#stop = stop;
    /** Stands in for every provider's scheme and host. It has no slash at the end. */
    this.url = control.url;
  }

  /** Attaches to PAYTEST_URL with PAYTEST_TOKEN, or else starts a sandbox. */
  static async open() {
    const url = process.env.PAYTEST_URL;
    return url ? Sandbox.attach(url, process.env.PAYTEST_TOKEN) : Sandbox.start();
  }

  /**
   * Runs a sandbox on a free loopback port. The program is by default PAYTEST_PROGRAM, or else sandbox.
   * @param {{program?: string, flags?: string[]}} [options]
   */
  static async start({ program, flags = [] } = {}) {
    const { url, stop } = await startProcess(program || process.env.PAYTEST_PROGRAM || 'sandbox', flags);
    return new Sandbox(new Control(url), stop);
  }

  /**
   * Uses a sandbox that is running already.
   * @param {string} url
   */
  static async attach(url, token = '') {
    const control = new Control(url, token);
    const health = await control.call('GET', '/health');
    if (health?.service !== 'paysandbox') throw new PaytestError(`${url} is not a sandbox`);
    return new Sandbox(control);
  }

  /**
   * Adds an account for one test.
   * @param {Record<string, unknown>} [settings] with the keys of an account in a config file
   */
  async account(settings = {}) {
    const { name } = await this.#control.call('POST', '/v1/accounts', settings);
    return new Account(this.#control, name);
  }

  /** Stops the sandbox, unless it was only attached to. */
  async close() {
    await this.#stop?.();
  }
}
