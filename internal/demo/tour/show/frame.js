// @ts-check
// The shopper's browser: the frame with the real pages, and the functions that click in it.

const frame = /** @type {HTMLIFrameElement} */ (document.getElementById("frame"));

/** The page that only passes the shopper on. */
const handoff = "handoff";

/** @returns {string} the data-page of what the frame shows */
export function page() {
  return frame.contentDocument?.querySelector("main")?.dataset.page ?? "";
}

/** @returns {Document | null} null if the frame has left for another origin */
export const content = () => frame.contentDocument;

/** @param {string} address by default the one that the server names */
export function start(address) {
  frame.contentWindow?.location.replace(new URL(address || (frame.dataset.start ?? ""), document.baseURI));
}

/** @returns {Promise<void>} once a page other than the handoff has loaded, or after 20 s */
function arrival() {
  return new Promise((arrive) => {
    const waiting = new AbortController();
    const done = () => {
      waiting.abort();
      arrive();
    };
    frame.addEventListener("load", () => page() !== handoff && done(), { signal: waiting.signal });
    setTimeout(done, 20_000);
  });
}

/** @returns {Promise<void>} once the frame is not loading a page */
export async function ready() {
  const shown = frame.contentDocument;
  if (shown && (shown.readyState !== "complete" || shown.URL === "about:blank" || page() === handoff)) await arrival();
}

/**
 * Shows the audience which button is about to be pressed.
 * @param {HTMLElement} button
 * @param {number} duration
 */
async function pointAt(button, duration) {
  const view = /** @type {Window} */ (frame.contentWindow);
  // Not scrollIntoView, which would move the whole demo too.
  const below = button.getBoundingClientRect().bottom + 48 - view.innerHeight;
  if (below > 0) view.scrollBy({ top: below, behavior: "smooth" });
  button.animate({ boxShadow: ["0 0 0 0 #f5a300", "0 0 0 6px #f5a300", "0 0 0 6px #f5a300"] }, duration);
  await new Promise((wake) => setTimeout(wake, duration));
}

/**
 * Presses a button, or else opens the page that should have it.
 * @param {string} selector
 * @param {string} address
 * @param {number} duration how long to point first
 */
export async function act(selector, address, duration) {
  await ready();
  if (!frame.contentDocument) throw new Error("The frame has left for another address. Open the demo by the link that the sandbox printed.");
  const button = /** @type {HTMLElement | null} */ (selector ? frame.contentDocument.querySelector(selector) : null);
  if (button) {
    await pointAt(button, duration);
    // The page has moved on meanwhile, or shows what is wrong with a field.
    if (button.ownerDocument !== frame.contentDocument) return;
    if (button instanceof HTMLButtonElement && !button.formNoValidate && !button.form?.reportValidity()) return;
  }
  const arrived = arrival();
  if (button) button.click();
  else frame.contentWindow?.location.replace(new URL(address, document.baseURI));
  await arrived;
}

/** Draws the page again as the shop now has it, with the parcels in sight. */
export async function reload() {
  await ready();
  const arrived = arrival();
  frame.contentWindow?.location.reload();
  await arrived;
  frame.contentWindow?.scrollTo(0, 0);
}

/**
 * Fills in each page's empty fields, so that nobody has to type.
 * @param {() => void} loaded
 * @param {() => void} touched is called when a person uses the page
 * @param {(event: KeyboardEvent) => void} pressed
 */
export function watch(loaded, touched, pressed) {
  const prepare = () => {
    const shown = frame.contentDocument;
    for (const input of shown?.querySelectorAll("input") ?? []) input.value ||= input.dataset.example ?? "";
    for (const use of ["input", "click"]) shown?.addEventListener(use, (event) => event.isTrusted && touched());
    shown?.addEventListener("keydown", pressed);
    loaded();
  };
  frame.addEventListener("load", prepare);
}
