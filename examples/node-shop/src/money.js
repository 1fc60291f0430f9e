/**
 * @param {number} cents
 * @returns {string} Such as "8.20".
 */
export function toEuros(cents) {
  return (cents / 100).toFixed(2);
}

/**
 * Rounds, because 8.2 * 100 is 819.999… in floating point.
 * @param {string | number} euros
 * @returns {number}
 */
export function toCents(euros) {
  return Math.round(Number(euros) * 100);
}
