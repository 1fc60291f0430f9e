// @ts-check
// What has happened cannot be taken back, so an earlier slide shows a still picture of
// the frame as it was. The pictures, and the frame's address, outlast a reload.

/**
 * @typedef {{html: string, css: string, scroll: number}} Picture
 * @typedef {{run: string, order: string, address: string, slides: Record<number, Picture>}} Album
 */

/** @type {Album} */
let album = JSON.parse(sessionStorage.getItem("album") ?? "{}");
if (album.run !== location.pathname) album = { run: location.pathname, order: "", address: "", slides: {} };

const still = /** @type {HTMLIFrameElement} */ (document.getElementById("still"));

/** @returns {string} where the frame last was, if this tab has shown the story before */
export const address = () => album.address;

/** @returns {number[]} the slides that have a picture, in order */
export const slides = () => Object.keys(album.slides).map(Number);

/**
 * @param {number} slide
 * @param {string} order
 * @param {Document} page
 */
export function take(slide, order, page) {
  // Another order has other slides, after the opening one.
  if (order !== album.order) album.slides = album.slides[1] ? { 1: album.slides[1] } : {};
  album.order = order;
  album.address = page.URL;

  const copy = /** @type {HTMLElement} */ (page.body.cloneNode(true));
  for (const unseen of copy.querySelectorAll("script, noscript, style")) unseen.remove();
  for (const styled of copy.querySelectorAll("[style]")) styled.removeAttribute("style");
  for (const input of copy.querySelectorAll("input")) input.defaultValue = input.value;
  const css = [...page.styleSheets].flatMap((sheet) => [...sheet.cssRules]).map((rule) => rule.cssText).join("\n");
  album.slides[slide] = { html: copy.outerHTML, css, scroll: page.defaultView?.scrollY ?? 0 };
  sessionStorage.setItem("album", JSON.stringify(album));
}

let showing = 0;

/** @param {number} slide whose picture to show, or 0 for none */
export function show(slide) {
  if (slide === showing) return;
  const picture = album.slides[slide];
  const view = /** @type {Window & typeof globalThis} */ (still.contentWindow);
  showing = picture ? slide : 0;
  if (!picture) return;
  // This page's policy allows no inline style, which the providers' pages use.
  const sheet = new view.CSSStyleSheet();
  sheet.replaceSync(picture.css);
  view.document.adoptedStyleSheets = [sheet];
  view.document.documentElement.innerHTML = picture.html;
  view.document.body.inert = true;
  view.scrollTo(0, picture.scroll);
}

/** @param {(event: KeyboardEvent) => void} pressed */
export async function ready(pressed) {
  if (still.contentDocument?.URL !== "about:srcdoc") await new Promise((loaded) => (still.onload = loaded));
  still.contentDocument?.addEventListener("keydown", pressed);
}
