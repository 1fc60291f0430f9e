// Steers paysandbox from a shop's own tests. After a change here, `npm run types` renews types/.

export { Account } from './account.js';
export { PaytestError } from './control.js';
export { Sandbox } from './sandbox.js';

/** @typedef {import('./records.js').Message} Message */
/** @typedef {import('./records.js').Payment} Payment */
/** @typedef {import('./records.js').Rule} Rule */
