// @ts-check
// Forms, search, copy buttons and jumps within a page.
import { headers, refresh } from "./live.js";
import { morph } from "./morph.js";
let flashTimer = 0;

/** @param {string} text */
function flash(text) {
  const box = /** @type {HTMLElement} */ (document.getElementById("flash"));
  box.textContent = text;
  clearTimeout(flashTimer);
  flashTimer = setTimeout(() => (box.textContent = ""), 4000 + 40 * text.length);
}

/** @typedef {{error: string, field?: string, was?: string}} Fault */

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 */
function fieldOf(form, name) {
  return /** @type {HTMLInputElement | null} */ (form.querySelector(`[name="${CSS.escape(name)}"]`));
}

/**
 * Shows each fault beside its field, and goes to the first.
 * @param {HTMLFormElement} form
 * @param {Fault[]} faults
 */
function refuse(form, faults) {
  if (!form.isConnected) return flash(faults.map((fault) => fault.error).join(" "));
  for (const { error, field: name = "", was } of faults) {
    const note = Object.assign(document.createElement("p"), { className: "notice bad form-error", role: "alert", textContent: error });
    Object.assign(note.dataset, { added: "", field: name });
    const field = fieldOf(form, name);
    (field?.closest(".field") ?? form).append(note);
    field?.setAttribute("aria-invalid", "true");
    if (was) fieldOf(form, `was.${name}`)?.setAttribute("value", was);
  }
  /** @type {HTMLElement | null} */ (form.querySelector("[aria-invalid]"))?.focus();
  form.querySelector(".form-error")?.scrollIntoView({ block: "nearest" });
}

/**
 * Attributes are read by name, since a field called "action" hides the property.
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} button
 */
async function send(form, button) {
  const question = button?.dataset.confirm ?? form.dataset.confirm;
  if (form.hasAttribute("aria-busy") || (question && !confirm(question))) return;
  const address = button?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  const body = new URLSearchParams(/** @type {any} */ (new FormData(form, button)));
  for (const note of form.querySelectorAll(".form-error")) note.remove();
  for (const field of form.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
  form.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(address, { method: "POST", headers, body });
    /** @type {{faults?: Fault[], detail?: string, flash?: string, go?: string}} */
    const result = await response.json();
    if (response.status === 401) {
      refuse(form, [{ error: "Nothing was done, because you are signed out. Sign in on another tab, and send this again." }]);
    } else if (result.faults || !response.ok) {
      refuse(form, result.faults ?? [{ error: result.detail ?? `The sandbox answered ${response.status}.` }]);
    } else if (result.go) {
      sessionStorage.setItem("flash", result.flash ?? "");
      location.assign(new URL(result.go, document.baseURI));
      return; // The form stays busy, since this page can still be clicked until the next one comes.
    } else {
      for (const note of form.querySelectorAll("[name^='was.']")) note.removeAttribute("data-keep");
      await refresh();
      if (!form.hasAttribute("data-remember")) HTMLFormElement.prototype.reset.call(form);
      flash(result.flash ?? "");
    }
  } catch {
    refuse(form, [{ error: "The sandbox did not answer, so it is not known whether this was done. Check that it is running." }]);
  }
  form.removeAttribute("aria-busy");
}

/** @param {HTMLFormElement} form */
function search(form) {
  const filled = [...new FormData(form)].filter(([, value]) => value !== "");
  const address = new URL(location.href);
  address.search = new URLSearchParams(/** @type {string[][]} */ (filled)).toString();
  history.replaceState(null, "", address);
  refresh().catch(() => flash("The sandbox did not answer."));
}

let previews = 0;

/**
 * Has the server draw what a form would do. An answer that a later one has overtaken is dropped.
 * @param {HTMLFormElement} form
 */
async function preview(form) {
  const turn = ++previews;
  const query = new URLSearchParams(/** @type {any} */ (new FormData(form)));
  const response = await fetch(`${form.dataset.preview}?${query}`, { headers });
  const drawn = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("preview");
  const shown = document.getElementById("preview");
  if (turn === previews && shown && drawn) morph(shown, drawn);
}

/** Makes the link back to a list lead to the search that the list last had in this tab. */
function keepSearch() {
  const list = document.querySelector("form[role=search]")?.getAttribute("action");
  if (list) sessionStorage.setItem(`search ${new URL(list, document.baseURI)}`, location.search);
  const back = /** @type {HTMLAnchorElement | null} */ (document.querySelector("a.back"));
  const query = back && sessionStorage.getItem(`search ${back.href}`);
  if (query) back.search = query;
}

/** @param {Element} button */
async function copy(button) {
  const source = /** @type {Element} */ (button.previousElementSibling);
  try {
    await navigator.clipboard.writeText(source.textContent ?? "");
    flash("Copied.");
  } catch {
    // A page that is neither local nor HTTPS has no clipboard.
    getSelection()?.selectAllChildren(source);
    flash(document.execCommand("copy") ? "Copied." : "Selected: copy it with the keyboard.");
  }
}

/** @param {string} id */
function jump(id) {
  const target = document.getElementById(id);
  if (target instanceof HTMLDetailsElement) target.open = true;
  target?.scrollIntoView({ block: "start" });
  (target?.querySelector(":scope > summary") ?? /** @type {any} */ (target))?.focus({ preventScroll: true });
}

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (form.hasAttribute("data-leaves")) return;
  if (form.getAttribute("method") === "post") send(form, event.submitter);
  else if (form.hasAttribute("data-search")) search(form);
  else return;
  event.preventDefault();
});

document.addEventListener("change", (event) => {
  const picker = /** @type {HTMLInputElement} */ (event.target);
  if (!picker.hasAttribute("data-picker")) return;
  const field = /** @type {HTMLInputElement} */ (picker.parentElement?.firstElementChild);
  field.value = picker.value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  field.focus();
});

let searchTimer = 0;
document.addEventListener("input", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  const form = field.form;
  if (field.hasAttribute("aria-invalid")) {
    // What was wrong is being mended.
    field.removeAttribute("aria-invalid");
    form?.querySelector(`.form-error[data-field="${CSS.escape(field.name)}"]`)?.remove();
  }
  // A refresh no longer changes this field, so it must not change what the field was either.
  if (form) fieldOf(form, `was.${field.name}`)?.setAttribute("data-keep", "");
  if (form?.dataset.preview) preview(form).catch(() => flash("The sandbox did not answer."));
  if (!form?.hasAttribute("data-search")) return;
  clearTimeout(searchTimer);
  searchTimer = setTimeout(search, 150, form);
});

document.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const [button, link] = [target.closest("[data-copy]"), target.closest("[data-jump]")];
  if (button) copy(button);
  if (target.matches("[data-pick]")) /** @type {HTMLInputElement} */ (target.nextElementSibling).showPicker();
  if (target.matches("[data-reload]")) location.reload();
  if (link) {
    event.preventDefault();
    jump(link.getAttribute("href")?.split("#")[1] ?? "");
  }
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target)) menu.removeAttribute("open");
  }
});

document.addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  const field = /** @type {HTMLElement | null} */ (document.querySelector("input[type=search]"));
  if (event.key === "Escape") target.closest("details.menu")?.removeAttribute("open");
  if (event.key === "/" && field && !target.matches("input, textarea, select")) {
    event.preventDefault();
    field.focus();
  }
});

// The back button can bring back a page whose form was left busy.
addEventListener("pageshow", (event) => {
  if (event.persisted) document.querySelector("[aria-busy]")?.removeAttribute("aria-busy");
});

keepSearch();
document.addEventListener("refreshed", keepSearch);
flash(sessionStorage.getItem("flash") ?? "");
sessionStorage.removeItem("flash");
if (location.hash) jump(location.hash.slice(1));
