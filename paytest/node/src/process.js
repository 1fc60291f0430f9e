// The sandbox as a child process.

import { spawn } from 'node:child_process';

import { PaytestError } from './control.js';

/** @import { ChildProcess } from 'node:child_process' */
/** @import { Socket } from 'node:net' */

// In seconds.
const START_TIMEOUT = 30;
const STOP_TIMEOUT = 5;

/**
 * @param {string} program
 * @param {string[]} flags
 * @returns {Promise<{url: string, stop: () => Promise<void>}>}
 */
export async function startProcess(program, flags) {
  // A developer's own SANDBOX_DATA or SANDBOX_TOKEN is not meant for this sandbox.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SANDBOX_')));
  const child = spawn(program, ['--listen', '127.0.0.1:0', '--quiet', ...flags], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = new Promise((resolve) => child.once('close', resolve));
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);

  async function stop() {
    // The timer also keeps Node running until the child has gone.
    const timer = setTimeout(kill, STOP_TIMEOUT * 1000);
    if (child.pid) child.kill();
    await closed;
    clearTimeout(timer);
    process.off('exit', kill);
  }

  // A sandbox that nobody closes must not keep the tests from ending.
  for (const handle of [child, child.stdout, child.stderr]) {
    /** @type {ChildProcess | Socket} */ (handle).unref();
  }
  try {
    return { url: await awaitUrl(child, program), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/**
 * @param {ChildProcess} child
 * @param {string} program
 * @returns {Promise<string>}
 */
function awaitUrl(child, program) {
  return new Promise((resolve, reject) => {
    let output = '';
    const timer = setTimeout(
      () => fail(`"${program}" was not ready within ${START_TIMEOUT} s:\n${output}`),
      START_TIMEOUT * 1000,
    );

    /** @param {string} message */
    function fail(message) {
      clearTimeout(timer);
      reject(new PaytestError(message));
    }

    /** @param {string} text */
    function read(text) {
      output += text;
      const ready = /^Sandbox listening on (\S+)\n/m.exec(output);
      if (ready) {
        clearTimeout(timer);
        resolve(ready[1]);
      }
    }

    child.stdout?.setEncoding('utf8').on('data', read);
    child.stderr?.setEncoding('utf8').on('data', read);
    child.on('error', (error) => {
      fail(`cannot run "${program}": ${error.message}; put sandbox on the PATH, or set PAYTEST_PROGRAM`);
    });
    child.on('close', (code, signal) => {
      fail(`"${program}" exited with ${code ?? signal} before it was ready:\n${output}`);
    });
  });
}
