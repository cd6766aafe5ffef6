// The head of the page: tabs, figures, history and saving.
import { addTrip, togglePins } from "./actions.js";
import { button, byId, capital, element, fill, inputOf, number, signed } from "./dom.js";
import { showHelp } from "./keyboard.js";
import { askToOptimise } from "./optimising.js";
import { editRules } from "./rules.js";
import { showScenarios } from "./scenarios.js";
import { selection, setExchange, touchedRows } from "./selection.js";
import { Refusal, ask, tell } from "./server.js";
import { allFaults, edit, on, order, show, store } from "./store.js";

/** @type {{tab: string, revision: number, now: Figures, before: Figures}} For the change that the last step made. */
const shown = { tab: "", revision: -1, now: {}, before: {} };

function showFigures() {
  const { state, slow, isSlowStale } = store;
  if (state.tab !== shown.tab) shown.before = {};
  else if (state.revision !== shown.revision) shown.before = shown.now;
  const late = state.days ? {} : { "Late minutes": slow.figures["Late minutes"] };
  const whole = state.weeks
    ? { [state.weeks > 1 ? "Cost of the plan" : "Cost of the week"]: state.cost }
    : {};
  const now = /** @type {Figures} */ ({
    ...state.figures,
    ...late,
    "Broken rules": allFaults().length,
    ...whole,
  });
  Object.assign(shown, { tab: state.tab, revision: state.revision, now });
  const tiles = Object.entries(now).map(([name, value]) => {
    const change = value - shown.before[name];
    const text = value === undefined ? "–" : number(name.startsWith("Cost") ? Math.round(value) : value);
    const figure = element("b", "", text);
    figure.dataset.figure = name;
    const look =
      name === "Broken rules" && value ? "bad" : name === "Late minutes" && isSlowStale ? "stale" : "";
    const changed = Math.abs(change) > 0.05 && element("small", "", signed(change));
    return element("div", look, element("span", "", name), element("p", "", figure, changed));
  });
  fill(byId("figures"), tiles);
  byId("figures").ariaBusy = String(isSlowStale);
}

function showState() {
  const { title, tab, tabs, unsaved, undo, redo, days } = store.state;
  document.title = `${unsaved ? "• " : ""}${title} · runcut`;
  fill(byId("title"), title);
  const hadFocus = byId("tabs").contains(document.activeElement);
  const buttons = tabs.map(({ name, dates }) =>
    button(capital(name), () => show(name), { title: dates, ariaPressed: String(name === tab) }),
  );
  fill(byId("tabs"), tabs.length > 1 ? buttons : []);
  if (hadFocus) buttons.find((own) => own.ariaPressed === "true")?.focus();
  Object.assign(byId("undo"), { disabled: !undo, title: undo && `Undo: ${undo}` });
  Object.assign(byId("redo"), { disabled: !redo, title: redo && `Redo: ${redo}` });
  fill(byId("unsaved"), unsaved ? "Not saved yet" : "Saved");
  byId("view").hidden = byId("add").hidden = Boolean(days);
}

function showSelection() {
  const rows = touchedRows();
  fill(byId("pin"), rows.length && rows.every((row) => row.pinned) ? "Unpin" : "Pin");
  inputOf(`how-${selection.how}`).checked = true;
}

async function save() {
  Object.assign(byId("save"), { disabled: true, textContent: "Saving…" });
  try {
    await order("save");
    const report = element("a", { href: "report.html", target: "_blank" }, "Open the report and the cards");
    tell(
      ["The tables, the paperwork and the exports are saved.", ...store.state.notes].join(" "),
      "note",
      report,
    );
  } catch (error) {
    if (!(error instanceof Refusal && error.conflict === "disk")) throw error;
    tell(
      `${error.message} Nothing was saved.`,
      "error",
      button("Open it again, and keep my edits as a scenario", () => order("reload")),
    );
  } finally {
    Object.assign(byId("save"), { disabled: false, textContent: "Save" });
  }
}

async function changeRules() {
  editRules(await ask("rules"), (changes) =>
    edit("change_rules", { changes }, `Change ${Object.keys(changes).join(", ")}`),
  );
}

export function setUpHeader() {
  const handlers = {
    undo: () => order("undo"),
    redo: () => order("redo"),
    save,
    rules: changeRules,
    scenarios: showScenarios,
    optimise: askToOptimise,
    pin: togglePins,
    add: addTrip,
    help: showHelp,
  };
  for (const [id, handler] of Object.entries(handlers)) byId(id).onclick = handler;
  for (const how of /** @type {const} */ (["move", "swap", "tails"]))
    byId(`how-${how}`).onchange = () => setExchange(how);
  on(["state"], () => store.state.title && showState());
  on(["state", "figures"], () => store.state.title && showFigures());
  on(["selection"], showSelection);
}
