// The form of the rules. The server makes its fields from their schema, and judges what is typed.
import { openDialog } from "./dialogs.js";
import { element, select } from "./dom.js";

/**
 * @param {RuleField[]} fields
 * @param {(changes: Record<string, string>) => Promise<unknown> | void} apply Gets the values that differ.
 * @param {Record<string, string>} earlier Changes that are made already.
 */
export function editRules(fields, apply, earlier = {}) {
  const lines = fields.map(({ key, value, about, choices }) => {
    const given = earlier[key] ?? value;
    const control = choices.length
      ? select(
          choices.map((own) => [own, own]),
          given,
        )
      : element("input", { value: given, spellcheck: false });
    control.ariaLabel = key;
    const node = element("div", "rule", element("code", "", key), control, element("span", "", about));
    const mark = () => node.classList.toggle("changed", control.value !== value);
    control.oninput = mark;
    mark();
    return { key, value, control, node };
  });
  const find = element("input", {
    type: "search",
    placeholder: "Find a rule, such as break or layover",
    ariaLabel: "Find a rule",
  });
  find.oninput = () =>
    lines.forEach(
      ({ node }) => (node.hidden = !node.textContent?.toLowerCase().includes(find.value.toLowerCase())),
    );
  const submit = () => {
    const changed = lines.filter(({ control, value }) => control.value !== value);
    return apply(Object.fromEntries(changed.map(({ key, control }) => [key, control.value])));
  };
  const hint = element(
    "p",
    "hint",
    "Times are minutes, or hours and minutes such as 7:20. Write null for no limit.",
  );
  const list = element(
    "div",
    "rules",
    lines.map(({ node }) => node),
  );
  openDialog("Rules", [find, hint, list], { verb: "Apply", submit, isWide: true });
}
