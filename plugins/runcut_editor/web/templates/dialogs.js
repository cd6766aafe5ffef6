// A dialog with a form. A refusal shows within it, and what was typed stays.
import { button, element, fill } from "./dom.js";

/**
 * @param {string} title
 * @param {import("./dom.js").Child[]} content
 * @param {object} [options]
 * @param {string} [options.verb] The label of the button that submits it. Without one, it can only be closed.
 * @param {() => Promise<unknown> | void} [options.submit]
 * @param {HTMLElement[]} [options.buttons] In place of Cancel.
 * @param {boolean} [options.isWide]
 */
export function openDialog(title, content, { verb, submit, buttons, isWide } = {}) {
  const error = element("p", { className: "refusal", role: "alert" });
  const cancel = button(verb ? "Cancel" : "Close", () => dialog.close());
  const foot = element("footer", "", error, buttons ?? cancel, verb && element("button", "primary", verb));
  const form = element("form", "", element("h2", "", title), element("div", "content", content), foot);
  const dialog = element("dialog", { className: isWide ? "wide" : "", ariaLabel: title }, form);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    try {
      await submit?.();
      dialog.close();
    } catch (refusal) {
      fill(error, /** @type {Error} */ (refusal).message);
    }
    form.ariaBusy = "false";
  };
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
