// Elements, numbers and times. Every string enters the page as a text node.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const inputOf = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} given Its properties, or its class.
 * @param {(Child | Child[])[]} children
 */
export function element(tag, given = "", ...children) {
  const made = document.createElement(tag);
  Object.assign(made, typeof given === "string" ? { className: given } : given);
  fill(made, ...children);
  return made;
}

/**
 * Replaces an element's children.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat()) if (child) parent.append(child);
}

/**
 * @param {Child | Child[]} label
 * @param {() => unknown} action
 * @param {Partial<HTMLButtonElement>} more
 */
export const button = (label, action, more = {}) =>
  element("button", { type: "button", onclick: action, ...more }, label);

/**
 * @param {[string, string][]} options Each as a value and its label.
 * @param {string} [value]
 */
export function select(options, value) {
  const made = element(
    "select",
    "",
    options.map(([own, label]) => new Option(label, own)),
  );
  if (value !== undefined) made.value = value;
  return made;
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const labelled = (label, control) => element("label", "field", element("span", "", label), control);

/** @param {Record<string, string>} facts */
export function factList(facts) {
  const given = Object.entries(facts).filter(([, value]) => value);
  return element(
    "dl",
    "",
    given.flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]),
  );
}

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
export const NATURAL = new Intl.Collator("en", { numeric: true });

/** @param {number} value */
export const number = (value) => NUMBERS.format(value);

/** @param {number} value */
export const signed = (value) =>
  Math.abs(value) < 0.05 ? "±0" : (value > 0 ? "+" : "−") + number(Math.abs(value));

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) =>
  `${number(count)} ${count === 1 ? noun : `${noun.replace(/ty$/, "tie")}s`}`;

/** @param {number} minutes */
export function clock(minutes) {
  const whole = Math.round(Math.abs(minutes));
  return `${minutes < 0 ? "-" : ""}${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** @param {number} minutes */
export const timeInput = (minutes) =>
  element("input", {
    value: clock(minutes),
    required: true,
    pattern: " *\\d{1,3}[:.]?[0-5]\\d *",
    title: "A time, such as 6:05 or 25:10",
  });

/** @param {HTMLInputElement} input One that `timeInput` made. */
export function minutesIn(input) {
  const digits = input.value.replace(/\D/g, "");
  return 60 * Number(digits.slice(0, -2)) + Number(digits.slice(-2));
}

/** @param {string} text Read aloud by a screen reader. */
export const announce = (text) => fill(byId("announcer"), text);
