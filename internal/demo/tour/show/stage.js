// @ts-check
// Paces a story. The server says how many beats there are to tell and what the
// next cue is; this script tells them one at a time, and then acts on the cue.
import { headers, refresh } from "../static/live.js";
import * as frame from "./frame.js";

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const stage = element("stage");
const scene = stage.dataset;
const query = new URLSearchParams(location.search);

/**
 * Playing tells and acts. Following only tells, while a person uses the frame.
 * @type {"playing" | "following" | "paused"}
 */
let mode = scene.story === "browse" ? "following" : query.has("shown") || sessionStorage.getItem("by-hand") ? "paused" : "playing";
sessionStorage.removeItem("by-hand");
let order = scene.order;
let timer = 0;
let timed = "";
/** Steps run one after another, however fast the presenter clicks. */
let steps = Promise.resolve();
let waiting = 0;

const untold = () => Number(scene.shown) < Number(scene.total);
const cued = () => !!(scene.press || scene.pageToOpen || scene.backstage);
const pace = () => Number(element("pace").value);

/** @param {number} [shown] */
async function draw(shown) {
  if (shown) query.set("shown", String(shown));
  query.set("page", frame.page());
  history.replaceState(null, "", `${location.pathname}?${query}`);
  await refresh();
}

/**
 * @param {string} path
 * @param {Record<string, string>} [fields]
 * @returns {Promise<string>} the page to go to, if any
 */
async function post(path, fields) {
  const result = await (await fetch(path, { method: "POST", headers, body: new URLSearchParams(fields) })).json();
  if (result.error ?? result.detail) throw new Error(result.error ?? result.detail);
  return result.go;
}

/** @param {Error} error */
function complain(error) {
  mode = "paused";
  element("flash").textContent = error instanceof TypeError ? "The sandbox did not answer. Check that it is running." : error.message;
}

/** @param {() => Promise<unknown>} step */
function enqueue(step) {
  waiting++;
  update();
  steps = steps.then(step).catch(complain).then(() => (waiting--, update()));
}

async function forward() {
  const [shown, acts] = [Number(scene.shown), !untold()];
  if (acts && !cued()) return;
  if (acts && scene.backstage) {
    await post("stories/backstage");
    await frame.reload();
  } else if (acts) {
    await frame.act(scene.press ?? "", scene.pageToOpen ?? "", (mode === "playing" ? 900 : 250) * pace());
  }
  await draw(shown + 1);
  // A move that only turned the page has added no beat.
  if (Number(scene.shown) <= shown) await draw(shown);
}

/** @param {number} direction */
function stepByHand(direction) {
  mode = "paused";
  enqueue(direction > 0 ? forward : () => draw(Math.max(1, Number(scene.shown) - 1)));
}

/** @param {KeyboardEvent} event */
function stepByKey(event) {
  // A presenter's remote sends the page keys. In a field, the arrows have other work.
  const typing = /** @type {Element} */ (event.target).matches("select, input:not([type=checkbox])");
  const direction = { PageDown: 1, PageUp: -1, ArrowRight: typing ? 0 : 1, ArrowLeft: typing ? 0 : -1 }[event.key];
  if (!direction || event.altKey || event.metaKey || event.ctrlKey) return;
  event.preventDefault();
  stepByHand(direction);
}

/** Brings the controls up to date, and sets the time of the next step. */
function update() {
  const more = untold() || cued();
  element("controls").dataset.busy = String(waiting > 0);
  element("play").textContent = mode === "playing" && more ? "Pause" : "Play";
  element("play").ariaDisabled = element("next").ariaDisabled = String(!more);
  element("back").ariaDisabled = String(scene.shown === "1");

  const due = !waiting && (mode === "playing" ? more : mode === "following" && untold());
  const moment = due ? [mode, scene.shown, pace()].join() : "";
  if (moment === timed) return;
  clearTimeout(timer);
  // Time to read the caption aloud. Following has a person to keep up with.
  const reading = mode === "following" ? 1200 : 42 * (element("caption").textContent ?? "").length;
  if ((timed = moment)) timer = setTimeout(enqueue, reading * pace(), forward);
}

function showLatest() {
  element("drawing").scrollTop = element("drawing").scrollHeight;
}

function refreshed() {
  // The presenter has bought something else, and its telling starts afresh.
  if (order && scene.order !== order) enqueue(() => draw(2));
  order = scene.order;
  showLatest();
  update();
}

async function throwSwitch() {
  await post("stories/switch", { broken: element("broken").checked ? "on" : "" });
  const ended = "ended" in scene;
  if (frame.page().startsWith("shop-")) await frame.reload();
  await draw();
  if (!ended || !cued()) return;
  // The ending has made way for another callback.
  mode = "playing";
  await forward();
}

function listen() {
  element("pace").value = sessionStorage.getItem("pace") ?? "1";
  element("pace").onchange = () => (sessionStorage.setItem("pace", element("pace").value), update());
  element("next").onclick = () => stepByHand(1);
  element("back").onclick = () => stepByHand(-1);
  element("play").onclick = () => {
    mode = mode === "playing" ? "paused" : "playing";
    if (mode === "playing" && !waiting) enqueue(forward);
    else update();
  };
  // Whoever has paused restarts to step through it again, or to be the shopper.
  element("restart").onclick = () => sessionStorage.setItem("by-hand", mode === "playing" ? "" : "yes");
  element("broken").onchange = () => enqueue(throwSwitch);
  new ResizeObserver(showLatest).observe(element("drawing"));
  document.addEventListener("refreshed", refreshed);
  document.addEventListener("keydown", stepByKey);
  frame.watch(
    () => waiting || enqueue(draw),
    () => ((mode = "following"), update()),
    stepByKey,
  );
}

if (scene.story) {
  enqueue(() => frame.ready().then(() => draw(Number(scene.shown))));
  listen();
  if (mode !== "following") element("next").focus({ preventScroll: true });
} else {
  post("stories", { story: "browse" }).then((page) => location.replace(new URL(page, document.baseURI)), complain);
}
