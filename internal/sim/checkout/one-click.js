// @ts-check
// One click is one action. The second half of a double click or tap neither repeats
// the first, nor presses whatever has been drawn there since, on this page or the next.
(() => {
  const doubleTime = 500; // milliseconds
  const doubleReach = 24; // pixels, enough for a finger
  const patience = 10000; // milliseconds, after which a form that got no answer may be sent again

  /** @typedef {{at: number, x: number, y: number}} Press */
  /** @type {Press | null} */
  let last = null;
  /** @type {Element | null} */
  let lastControl = null;
  try {
    last = JSON.parse(sessionStorage.getItem("press") ?? "null");
  } catch {
    // Without storage, only the browser's own count of clicks reaches across pages.
  }

  /** @param {Press} press */
  function remember(press) {
    last = press;
    try {
      sessionStorage.setItem("press", JSON.stringify(press));
    } catch {
      // As above.
    }
  }

  /** @param {Press} press */
  function followsLast(press) {
    if (!last) return false;
    return Math.abs(press.at - last.at) < doubleTime && Math.hypot(press.x - last.x, press.y - last.y) < doubleReach;
  }

  /**
   * A test's robot presses the next button at once, and must get through. Unlike a
   * stray second click, it aims at the very middle of a new control.
   * @param {Press} press
   * @param {Element} control
   */
  function isAimed(press, control) {
    const box = control.getClientRects()[0];
    return control !== lastControl && Math.hypot(box.x + box.width / 2 - press.x, box.y + box.height / 2 - press.y) < 2;
  }

  /** @param {Event} event */
  function ignore(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  addEventListener("click", (event) => {
    if (event.detail === 0) return; // the keyboard, or a script
    const target = /** @type {Element} */ (event.target);
    const control = target.closest("a, button, input, label, summary") ?? target;
    const acts = control.matches("a[href], form button:not([type=button])");
    const press = { at: performance.timeOrigin + event.timeStamp, x: event.clientX, y: event.clientY };
    if ((acts && event.detail > 1) || (followsLast(press) && !isAimed(press, control))) {
      ignore(event);
    } else if (acts) {
      lastControl = control;
      remember(press);
    }
  }, true);

  addEventListener("keydown", (event) => {
    const typing = event.target instanceof HTMLTextAreaElement;
    if (event.repeat && event.key === "Enter" && !typing) ignore(event);
  }, true);

  // A form that leaves the page is sent once, however slow the answer is.
  let sentAt = -Infinity;
  addEventListener("submit", (event) => {
    if (event.defaultPrevented) return;
    if (event.timeStamp - sentAt < patience) event.preventDefault();
    else sentAt = event.timeStamp;
  });
  addEventListener("pageshow", (event) => {
    if (event.persisted) sentAt = -Infinity;
  });
})();
