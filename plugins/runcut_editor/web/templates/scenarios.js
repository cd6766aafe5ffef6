// Named scenarios: keeping one, going back to one, and comparing two.
import { comparison } from "./comparing.js";
import { openDialog } from "./dialogs.js";
import { button, element, labelled, select } from "./dom.js";
import { order, store } from "./store.js";

export function showScenarios() {
  /** @type {[Version, string][]} */
  const versions = [["saved", "The saved plan"]];
  for (const name of store.state.scenarios) versions.push([["scenario", name], name]);
  /** @param {() => Promise<unknown> | unknown} work */
  const instead = (work) => () => {
    dialog.close();
    return work();
  };
  const lines = versions.map(([version, name]) => {
    const restore = button(
      "Go back to it",
      instead(() => order("restore", { version })),
    );
    const forget =
      Array.isArray(version) &&
      button(
        "Delete",
        instead(() => askToForget(name)),
      );
    return element("div", "scenario", element("span", "", name), forget, restore);
  });
  versions.push(["present", "The plan as it is now"]);
  /** @type {[string, string][]} */
  const options = versions.map(([, name], at) => [String(at), name]);
  const [first, second] = [
    select(options, String(options.length - 2)),
    select(options, String(options.length - 1)),
  ];
  const compare = button(
    "Compare",
    instead(() => showComparison(versions[Number(first.value)], versions[Number(second.value)])),
  );
  const name = element("input", { required: true, maxLength: 80, autofocus: true });
  const comparing = element("div", "scenario", labelled("Compare", first), labelled("with", second), compare);
  const content = [...lines, comparing, labelled("Keep the plan as it is now, under the name", name)];
  const dialog = openDialog("Scenarios", content, {
    verb: "Keep",
    submit: () => order("keep", { name: name.value.trim() }),
  });
}

/** @param {string} name */
function askToForget(name) {
  const warning = element("p", "", `Undo cannot bring the scenario "${name}" back.`);
  openDialog("Delete the scenario?", [warning], { verb: "Delete", submit: () => order("forget", { name }) });
}

/** @type {(first: [Version, string], second: [Version, string]) => Promise<void>} */
async function showComparison(first, second) {
  const parts = await comparison(first, second);
  openDialog(
    "Comparison",
    parts.length ? parts : [element("p", "", "They have the same blocks, duties and roster.")],
    { isWide: true },
  );
}
