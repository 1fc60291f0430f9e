// @ts-check
// Reloads an order's page when the order changes. It goes on after the order is
// paid, because that is when a second parcel or a renewal shows.
const { order = "", version } = document.currentScript?.dataset ?? {};

/** @returns {Promise<void>} */
async function follow() {
  try {
    if (!document.hidden) {
      const response = await fetch(order);
      if (!response.ok) return;
      /** @type {{version: number}} */
      const now = await response.json();
      if (String(now.version) !== version) return location.reload();
    }
  } catch {
    // The shop may be busy; look again later.
  }
  setTimeout(follow, 700);
}

setTimeout(follow, 300);
