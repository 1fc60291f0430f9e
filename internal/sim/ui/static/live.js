// @ts-check
// Keeps the page current: the server says that something changed, and the page
// fetches itself.
import { morph } from "./morph.js";

export const headers = { "X-Sandbox-Page": "1" };

const localTime = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "long" });

/** @param {Document} page */
function localise(page) {
  for (const time of page.querySelectorAll("time")) time.textContent = localTime.format(new Date(time.dateTime));
}

/** @param {"offline" | "signed-out" | ""} trouble */
function showTrouble(trouble) {
  for (const id of ["offline", "signed-out"]) document.getElementById(id)?.toggleAttribute("hidden", id !== trouble);
}

let asked = 0;
let shown = 0;

/** Draws the page again. An answer that a later one has overtaken is dropped. */
export async function refresh() {
  const turn = ++asked;
  const response = await fetch(location.href, { headers });
  showTrouble(response.status === 401 ? "signed-out" : response.ok ? "" : "offline");
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  if (turn < shown) return;
  shown = turn;
  localise(fresh);
  const focused = document.activeElement;
  const section = focused?.closest("section[id]");
  for (const id of ["side", "main"]) {
    const [old, drawn] = [document.getElementById(id), fresh.getElementById(id)];
    if (old && drawn) morph(old, drawn);
  }
  if (focused && !focused.isConnected) {
    // The button has done its work and gone. The keyboard goes on from nearby.
    const near = section?.isConnected ? section : document.getElementById("main");
    near?.setAttribute("tabindex", "-1");
    /** @type {HTMLElement} */ (near).focus({ preventScroll: true });
  }
  document.dispatchEvent(new Event("refreshed"));
}

let stale = false;
let busy = false;

/** Rests after each drawing, for longer the slower the sandbox is. */
async function catchUp() {
  stale = true;
  if (busy) return;
  busy = true;
  while (stale) {
    stale = false;
    const start = performance.now();
    await refresh().catch(() => showTrouble("offline"));
    await new Promise((wake) => setTimeout(wake, Math.min(3000, 4 * (performance.now() - start))));
  }
  busy = false;
}

/** @type {EventSource | undefined} */
let stream;

/** A hidden tab lets go of its stream, since a browser has six connections for a host. */
function follow() {
  stream?.close();
  const address = document.body.dataset.changes;
  if (!address || document.hidden) return;
  const source = (stream = new EventSource(address));
  source.onmessage = catchUp;
  source.onerror = () => {
    if (source.readyState !== EventSource.CLOSED) return showTrouble("offline");
    // A browser gives up for good on an error page, and does not say which. Fetching the page tells.
    catchUp();
    setTimeout(follow, 3000);
  };
}

localise(document);
follow();
document.addEventListener("visibilitychange", follow);
addEventListener("pagehide", () => stream?.close());
addEventListener("pageshow", (event) => event.persisted && follow());
