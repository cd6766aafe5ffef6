// Requests to the server, and the messages that come of them.
import { button, byId, element, fill } from "./dom.js";

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {"page" | "disk" | null} conflict What has changed behind this page's back, if that is the cause.
   */
  constructor(message, conflict = null) {
    super(message);
    this.conflict = conflict;
  }
}

export const GONE =
  "The editor has stopped. Your edits are kept: run runcut edit again, and open its new address.";

/**
 * @param {string} path
 * @param {string} method
 * @param {BodyInit} body
 */
export async function request(path, method, body) {
  const response = await fetch(path, { method, body }).catch(() => null);
  const answer = await response?.json().catch(() => undefined);
  if (answer === undefined) throw new Refusal(GONE);
  if (!response?.ok) throw new Refusal(answer.error, answer.conflict);
  return answer;
}

/**
 * A question, which changes nothing.
 * @param {string} name
 * @param {object} given
 */
export const ask = (name, given = {}) => request(`ask/${name}`, "POST", JSON.stringify(given));

/**
 * Shows a message until it is closed, or the next step is made.
 * @param {string} text
 * @param {"error" | "note"} kind
 * @param {HTMLElement} [action]
 */
export function tell(text, kind = "error", action) {
  const bar = byId("message");
  bar.className = kind;
  bar.hidden = !text;
  fill(
    bar,
    element("span", "", text),
    action,
    button("Close", () => tell("")),
  );
}

// Whatever no caller has caught is shown, so that no failure passes in silence.
addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Refusal) event.preventDefault();
  tell(event.reason.message);
});
