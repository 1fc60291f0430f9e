/** A sandbox, which all the tests of a run can share. Get one from open, start or attach. */
export class Sandbox {
    /** Attaches to PAYTEST_URL with PAYTEST_TOKEN, or else starts a sandbox. */
    static open(): Promise<Sandbox>;
    /**
     * Runs a sandbox on a free loopback port. The program is by default PAYTEST_PROGRAM, or else sandbox.
     * @param {{program?: string, flags?: string[]}} [options]
     */
    static start({ program, flags }?: {
        program?: string;
        flags?: string[];
    }): Promise<Sandbox>;
    /**
     * Uses a sandbox that is running already.
     * @param {string} url
     */
    static attach(url: string, token?: string): Promise<Sandbox>;
    /**
     * @param {Control} control
     * @param {() => Promise<void>} [stop]
     */
    constructor(control: Control, stop?: () => Promise<void>);
    /** Stands in for every provider's scheme and host. It has no slash at the end. */
    url: string;
    /**
     * Adds an account for one test.
     * @param {Record<string, unknown>} [settings] with the keys of an account in a config file
     */
    account(settings?: Record<string, unknown>): Promise<Account>;
    /** Stops the sandbox, unless it was only attached to. */
    close(): Promise<void>;
    #private;
}
import { Account } from './account.js';
import { Control } from './control.js';
