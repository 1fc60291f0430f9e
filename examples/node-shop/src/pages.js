import { toEuros } from './money.js';

/** @import { Order } from './orders.js' */

/**
 * @param {number} phonePrice
 * @param {number} membershipPrice
 * @returns {string}
 */
export function homePage(phonePrice, membershipPrice) {
  return page('Node shop', `
    <form method="post" action="checkout">
      <label>First name <input name="firstName" value="Mari" required></label>
      <label>Last name <input name="lastName" value="Maasikas" required></label>
      <label>E-mail <input name="email" type="email" value="mari@example.com" required></label>
      <label>Street <input name="street" value="Voorbeeldstraat" required></label>
      <label>House number <input name="houseNumber" value="1" required></label>
      <label>Postcode <input name="postalCode" value="1234 AB" pattern="[0-9]{4} ?[A-Z]{2}" required></label>
      <label>City <input name="city" value="Zwolle" required></label>
      <h2>A phone, ${toEuros(phonePrice)} EUR</h2>
      <button name="choice" value="inbank">Rent with Inbank</button>
      <button name="choice" value="lacent">Pay later with Lacent</button>
      <button name="choice" value="linkpay">Pay by card with LinkPay</button>
      <h2>Membership, ${toEuros(membershipPrice)} EUR a month</h2>
      <button name="choice" value="membership">Join with LinkPay</button>
    </form>
    <p><a href="order/last">Your last order</a></p>`);
}

/**
 * @param {Order} order
 * @returns {string}
 */
export function orderPage(order) {
  const { reference, amount, kind } = order.purchase;
  const waitsForApproval = order.status === 'pending' && order.contractUuid;
  return page(`Order ${reference}`, `
    <p>${toEuros(amount)} EUR: <strong id="status">${order.status}</strong>. Shipments: ${order.shipments.length}.</p>
    ${kind === 'subscription' ? `<p>Your membership is ${order.access ? '' : 'not '}running.</p>` : ''}
    ${waitsForApproval ? '<p>Your contract is signed. Our warehouse approves it once it has picked your phone.</p>' : ''}
    <p><a href="">Refresh</a> · <a href="../">Back to the shop</a></p>`);
}

/**
 * @param {string} title Text.
 * @param {string} body HTML.
 * @returns {string}
 */
function page(title, body) {
  const heading = title.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${heading}</title>
<style>
  body { font: 1rem/1.5 system-ui, sans-serif; max-width: 36rem; margin: 2rem auto; padding: 0 1rem }
  label { display: grid; grid-template-columns: 8rem 1fr; margin: .4rem 0 }
  input, button { font: inherit; padding: .25rem .5rem; min-width: 0 }
</style>
<main>
  <h1>${heading}</h1>${body}
  <p><small>A simulation: nothing is sold, and no money moves.</small></p>
</main>
</html>`;
}
