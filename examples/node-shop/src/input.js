import { Refusal } from './errors.js';

/**
 * @param {unknown} value
 * @param {string} name
 * @returns {string}
 */
export function text(value, name) {
  if (typeof value === 'string' && value.trim() !== '' && value.length <= 100) return value;
  throw new Refusal(400, `${name} must be text of 1 to 100 characters.`);
}

/**
 * @param {unknown} value
 * @param {string} name
 * @returns {number}
 */
export function cents(value, name) {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value > 0) return value;
  throw new Refusal(400, `${name} must be a whole number of cents, above zero.`);
}

/**
 * @template {string} T
 * @param {unknown} value
 * @param {string} name
 * @param {readonly T[]} choices
 * @returns {T}
 */
export function oneOf(value, name, choices) {
  const choice = choices.find((each) => each === value);
  if (choice) return choice;
  throw new Refusal(400, `${name} must be one of: ${choices.join(', ')}.`);
}

/**
 * @param {Record<string, unknown>} fields
 * @returns {import('./orders.js').Purchase['customer']}
 */
export function customer(fields) {
  return {
    firstName: text(fields.firstName, 'firstName'),
    lastName: text(fields.lastName, 'lastName'),
    email: text(fields.email, 'email'),
  };
}
