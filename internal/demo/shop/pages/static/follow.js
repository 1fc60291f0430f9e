// @ts-check
// Draws an order's page again when the order changes. It goes on after the order is
// paid, because that is when a second parcel or a renewal shows.
const { order = "", page = "", version } = document.currentScript?.dataset ?? {};

// Loading the page now would cut off a form that is on its way.
let leaving = false;
addEventListener("submit", () => (leaving = true));
addEventListener("pageshow", () => (leaving = false));

const isTyping = () => [...document.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);

/** A reload keeps the scroll position, but would send a refused form again. */
const redraw = () => (new URL(page, location.href).pathname === location.pathname ? location.reload() : location.replace(page));

/** @returns {Promise<void>} */
async function follow() {
  try {
    if (!document.hidden) {
      const response = await fetch(order);
      if (!response.ok) return;
      /** @type {{version: number}} */
      const now = await response.json();
      if (String(now.version) !== version && !leaving && !isTyping()) return redraw();
    }
  } catch {
    // The shop may be busy; look again later.
  }
  setTimeout(follow, 700);
}

setTimeout(follow, 300);
