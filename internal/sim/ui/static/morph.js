// @ts-check
// Makes a part of the page equal to a new drawing by changing only what differs,
// so that focus, selection, open sections and typed text stay as they are.

// The reader or the script sets these, and the server does not know of it.
const ownAttributes = ["open", "aria-busy", "aria-invalid", "tabindex"];

/**
 * Elements with the same key are taken for the same one, in their order.
 * @param {Element} e
 * @returns {string}
 */
function key(e) {
  const name = ["id", "action", "name"].map((a) => e.getAttribute(a)).find(Boolean);
  return `${e.tagName} ${name ?? e.classList[0] ?? ""} ${e.tagName === "BUTTON" ? e.getAttribute("value") : ""}`;
}

/**
 * What the script has added stays. So does the row of a data-steady list that
 * somebody is using, although newer rows have pushed it off the page.
 * @param {Node} node
 * @returns {boolean}
 */
function stays(node) {
  if (!(node instanceof Element)) return false;
  const inUse = node.contains(document.activeElement) || node.matches("[open]");
  return node.hasAttribute("data-added") || (inUse && !!node.parentElement?.hasAttribute("data-steady"));
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function morphAttributes(old, fresh) {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (ownAttributes.includes(name) || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
}

/**
 * Pairs the fresh children with old ones, and removes the old that are left.
 * @param {Element} old
 * @param {Element} fresh
 * @returns {Map<Node, Element | undefined>}
 */
function pair(old, fresh) {
  /** @type {Map<string, Element[]>} */
  const unused = new Map();
  for (const child of old.children) {
    if (!child.hasAttribute("data-added")) unused.set(key(child), [...(unused.get(key(child)) ?? []), child]);
  }
  const pairs = new Map([...fresh.children].map((child) => [child, unused.get(key(child))?.shift()]));
  for (const child of [...unused.values()].flat()) {
    if (stays(child)) child.setAttribute("data-stale", "");
    else child.remove();
  }
  return pairs;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
export function morph(old, fresh) {
  if (old.hasAttribute("data-keep") || old.isEqualNode(fresh)) return;
  morphAttributes(old, fresh);
  const pairs = pair(old, fresh);
  const paired = new Set(pairs.values());
  let at = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const match = pairs.get(child);
    if (child instanceof Text && at instanceof Text) {
      if (at.data !== child.data) at.data = child.data;
      at = at.nextSibling;
    } else if (match) {
      // Moving an element would take its focus, so pass what stands before it.
      while (at && !paired.has(/** @type {Element} */ (at))) at = pass(at);
      if (at === match) at = at.nextSibling;
      else old.insertBefore(match, at);
      morph(match, /** @type {Element} */ (child));
    } else {
      old.insertBefore(child, at);
    }
  }
  while (at) at = pass(at);
}

/**
 * @param {ChildNode} node
 * @returns {ChildNode | null} the next one
 */
function pass(node) {
  const next = node.nextSibling;
  if (!stays(node)) node.remove();
  return next;
}
