// @ts-check
// Plays a story. The server says what has happened and what the next action is. This
// script performs one action at a time, and each adds at most one slide.
import { headers, refresh } from "../static/live.js";
import * as frame from "./frame.js";
import * as pictures from "./pictures.js";

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const state = element("tour").dataset;
const query = new URLSearchParams(location.search);

/**
 * Playing performs every action. Following leaves the shopper's to a person who uses the frame.
 * @type {"playing" | "following" | "paused"}
 */
let mode = query.has("page") || sessionStorage.getItem("by-hand") ? "paused" : "playing";
if (state.story === "browse") mode = "following";
sessionStorage.removeItem("by-hand");
let timer = 0;
/** The mode, slide and pace for which the timer runs. */
let timed = "";
/** Steps run one after another, however fast the presenter clicks. */
let steps = Promise.resolve();
let waiting = 0;

const hasMoreSlides = () => Number(state.shown) < Number(state.total);
const hasAction = () => !!(state.press || state.pageToOpen || state.byProvider);
const pace = () => Number(element("pace").value);

const earlierSlide = () => pictures.slides().findLast((slide) => slide < Number(state.shown));

/** As a slide's number: whichever is the latest, so the caption keeps up with the frame. */
const present = 0;

/** @param {number} slide that the page shows from its next refresh on */
function aimAt(slide) {
  if (slide === present) query.delete("shown");
  else query.set("shown", String(slide));
  query.set("page", frame.page());
  history.replaceState(null, "", `${location.pathname}?${query}`);
}

/** @param {number} slide */
async function draw(slide) {
  await frame.ready();
  aimAt(slide);
  await refresh();
  const page = frame.content();
  if (page && state.story && !("past" in state)) pictures.take(Number(state.present), state.order ?? "", page);
}

/**
 * @param {string} path
 * @param {Record<string, string>} [fields]
 * @returns {Promise<string>} the page to go to, if any
 */
async function post(path, fields) {
  const result = await (await fetch(path, { method: "POST", headers, body: new URLSearchParams(fields) })).json();
  const problem = result.faults?.[0].error ?? result.detail;
  if (!problem) return result.go;
  await refresh(); // finds out whether the story is over
  throw new Error(problem);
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
  if ("past" in state) {
    const later = pictures.slides().find((slide) => slide > Number(state.shown) && slide < Number(state.present));
    return draw(later ?? present);
  }
  if (hasMoreSlides()) return draw(Number(state.total));
  if (!hasAction()) return;
  aimAt(present);
  if (state.byProvider) {
    await post("stories/provider-action", { page: frame.page() });
    await frame.reload();
  } else {
    await frame.act(state.press ?? "", state.pageToOpen ?? "", (mode === "playing" ? 900 : 250) * pace());
  }
  await draw(present);
}

async function back() {
  const slide = earlierSlide();
  if (slide) await draw(slide === Number(state.present) ? present : slide);
}

/** @param {number} direction */
function stepByHand(direction) {
  mode = "paused";
  enqueue(direction > 0 ? forward : back);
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
  element("back").ariaDisabled = String(!earlierSlide());

  const due = !waiting && (mode === "playing" ? more : mode === "following" && (hasMoreSlides() || "unprompted" in state));
  const moment = due ? [mode, state.shown, state.byProvider, pace()].join() : "";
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
  // The story is over, and the server has answered with the list.
  if (!state.story) return location.reload();
  pictures.show("past" in state ? Number(state.shown) : 0);
  showLatest();
  update();
}

async function switchBug() {
  await post("stories/switch", { broken: element("broken").checked ? "on" : "" });
  const ended = "ended" in state;
  if (frame.page().startsWith("shop-")) await frame.reload();
  await draw(Number(query.get("shown")));
  if (!ended || !hasAction()) return;
  // The story had ended, and the switch has made another callback due.
  mode = "playing";
  await forward();
}

async function begin() {
  frame.start(pictures.address());
  await Promise.all([frame.ready(), pictures.ready(stepByKey)]);
  // A link to an earlier slide may have been opened in a tab that has no picture of it.
  const shown = Number(query.get("shown"));
  await draw("past" in state && !pictures.slides().includes(shown) ? present : shown);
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
  element("broken").onchange = () => ("repeats" in state ? enqueue(switchBug) : element("restart").click());
  new ResizeObserver(showLatest).observe(element("drawing"));
  document.addEventListener("refreshed", refreshed);
  document.addEventListener("keydown", stepByKey);
  const follow = () => {
    mode = "following";
    aimAt(present);
    update();
  };
  frame.watch(() => waiting || enqueue(() => draw(Number(query.get("shown")))), follow, stepByKey);
  // A story's stream of changes does not come back after a restart, so the page asks.
  setInterval(() => element("offline")?.hidden === false && refresh().catch(() => {}), 2000);
}

if (state.story) {
  listen();
  enqueue(begin);
  if (mode !== "following") element("next").focus({ preventScroll: true });
} else {
  const over = query.has("over") ? "?over=1" : "";
  post("stories", { story: "browse" }).then((page) => location.replace(new URL(page + over, document.baseURI)), showError);
}
