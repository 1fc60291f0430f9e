export { Account } from "./account.js";
export { PaytestError } from "./control.js";
export { Sandbox } from "./sandbox.js";
export type Message = import("./records.js").Message;
export type Payment = import("./records.js").Payment;
export type Rule = import("./records.js").Rule;
