// @ts-check
// Plays a story. The server says how many slides there are and what the next
// action is. This script shows the slides one at a time, and then performs the action.
import { headers, refresh } from "../static/live.js";
import * as frame from "./frame.js";

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const state = element("tour").dataset;
const query = new URLSearchParams(location.search);

/**
 * Playing shows slides and performs actions. Following only shows slides, while a person uses the frame.
 * @type {"playing" | "following" | "paused"}
 */
let mode = query.has("shown") || sessionStorage.getItem("by-hand") ? "paused" : "playing";
if (state.story === "browse") mode = "following";
sessionStorage.removeItem("by-hand");
let order = state.order;
let timer = 0;
/** The mode, slide and pace for which the timer runs. */
let timed = "";
/** Steps run one after another, however fast the presenter clicks. */
let steps = Promise.resolve();
let waiting = 0;

const hasMoreSlides = () => Number(state.shown) < Number(state.total);
const hasAction = () => !!(state.press || state.pageToOpen || state.byProvider);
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
function showError(error) {
  mode = "paused";
  element("flash").textContent = error instanceof TypeError ? "The sandbox did not answer. Check that it is running." : error.message;
}

/** @param {() => Promise<unknown>} step */
function enqueue(step) {
  waiting++;
  update();
  steps = steps.then(step).catch(showError).then(() => {
    waiting--;
    update();
  });
}

async function forward() {
  const shown = Number(state.shown);
  const acts = !hasMoreSlides();
  if (acts && !hasAction()) return;
  if (acts && state.byProvider) {
    await post("stories/provider-action");
    await frame.reload();
  } else if (acts) {
    await frame.act(state.press ?? "", state.pageToOpen ?? "", (mode === "playing" ? 900 : 250) * pace());
  }
  await draw(shown + 1);
  // An action that only turned the page has added no slide.
  if (Number(state.shown) <= shown) await draw(shown);
}

/** @param {number} direction */
function stepByHand(direction) {
  mode = "paused";
  enqueue(direction > 0 ? forward : () => draw(Math.max(1, Number(state.shown) - 1)));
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
  const more = hasMoreSlides() || hasAction();
  element("controls").dataset.busy = String(waiting > 0);
  element("play").textContent = mode === "playing" && more ? "Pause" : "Play";
  element("play").ariaDisabled = element("next").ariaDisabled = String(!more);
  element("back").ariaDisabled = String(state.shown === "1");

  const due = !waiting && (mode === "playing" ? more : mode === "following" && hasMoreSlides());
  const moment = due ? [mode, state.shown, pace()].join() : "";
  if (moment === timed) return;
  clearTimeout(timer);
  // Time to read the caption aloud. Following has a person to keep up with.
  const reading = mode === "following" ? 1200 : 42 * (element("caption").textContent ?? "").length;
  timed = moment;
  if (due) timer = setTimeout(enqueue, reading * pace(), forward);
}

function showLatest() {
  element("drawing").scrollTop = element("drawing").scrollHeight;
}

function refreshed() {
  // The presenter has bought something else, so the slides start again.
  if (order && state.order !== order) enqueue(() => draw(2));
  order = state.order;
  showLatest();
  update();
}

async function switchBug() {
  await post("stories/switch", { broken: element("broken").checked ? "on" : "" });
  const ended = "ended" in state;
  if (frame.page().startsWith("shop-")) await frame.reload();
  await draw();
  if (!ended || !hasAction()) return;
  // The story had ended, and the switch has made another callback due.
  mode = "playing";
  await forward();
}

function listen() {
  element("pace").value = sessionStorage.getItem("pace") ?? "1";
  element("pace").onchange = () => {
    sessionStorage.setItem("pace", element("pace").value);
    update();
  };
  element("next").onclick = () => stepByHand(1);
  element("back").onclick = () => stepByHand(-1);
  element("play").onclick = () => {
    mode = mode === "playing" ? "paused" : "playing";
    if (mode === "playing" && !waiting) enqueue(forward);
    else update();
  };
  // Whoever has paused restarts to step through it again, or to be the shopper.
  element("restart").onclick = () => sessionStorage.setItem("by-hand", mode === "playing" ? "" : "yes");
  element("broken").onchange = () => enqueue(switchBug);
  new ResizeObserver(showLatest).observe(element("drawing"));
  document.addEventListener("refreshed", refreshed);
  document.addEventListener("keydown", stepByKey);
  const follow = () => {
    mode = "following";
    update();
  };
  frame.watch(() => waiting || enqueue(draw), follow, stepByKey);
}

if (state.story) {
  enqueue(() => frame.ready().then(() => draw(Number(state.shown))));
  listen();
  if (mode !== "following") element("next").focus({ preventScroll: true });
} else {
  post("stories", { story: "browse" }).then((page) => location.replace(new URL(page, document.baseURI)), showError);
}
