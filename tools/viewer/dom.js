// Finding and making elements.

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id of an input, a select or a text area */
export function fieldById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/** @param {string} id */
export function canvasById(id) {
  return /** @type {HTMLCanvasElement} */ (byId(id));
}

/**
 * Text from a log, a file or the address enters the document only through here, or through
 * textContent, so it is never taken for markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag  @param {string | (string | Node)[]} content  @param {string} className
 */
export function element(tag, content = [], className = "") {
  const made = document.createElement(tag);
  made.append(...typeof content === "string" ? [content] : content);
  if (className) made.className = className;
  return made;
}

/** @param {string} text  @param {() => void} act */
export function button(text, act) {
  return Object.assign(element("button", text), { type: "button", onclick: act });
}

/** @param {number} number */
export function withCommas(number) {
  return number.toLocaleString("en");
}

/** The size of the text, in pixels. */
export function rem() {
  return parseFloat(getComputedStyle(document.documentElement).fontSize);
}
