// The side panel: the selection with what can be done to it, its legal places, and the broken rules.
import { actions } from "./actions.js";
import { reveal } from "./boards.js";
import { button, byId, capital, clock, counted, element, factList, fill, signed } from "./dom.js";
import { LOOKS } from "./painting.js";
import { barsOf, choose, describe, moveTo, selection, touchedRows } from "./selection.js";
import { allFaults, on, placeName, show, store, titleOf } from "./store.js";

const MOST_PLACES = 40;
const FAULTS_AT_ONCE = 100;

function showSelection() {
  const { bars } = selection;
  const rows = touchedRows();
  if (!bars.length) return fill(byId("selected"), ...hints());
  const hadFocus = byId("selected").contains(document.activeElement) && document.activeElement?.textContent;
  const isWholeRows = selection.rows.length > 0;
  const title = !isWholeRows ? describe() : rows.length > 1 ? counted(rows.length, "row") : titleOf(rows[0]);
  const buttons = actions().map(({ label, key, run }) =>
    button([label, element("kbd", { ariaHidden: "true" }, capital(key ?? "").slice(0, 3))], run),
  );
  const facts = isWholeRows ? (rows.length > 1 ? {} : rowFacts(rows[0])) : barFacts(bars);
  fill(
    byId("selected"),
    element("h2", "", capital(title)),
    factList(facts),
    element("div", "actions", buttons),
  );
  buttons.find((own) => own.textContent === hadFocus)?.focus();
}

function hints() {
  const isRoster = Boolean(store.state.days);
  const used = new Set([...store.rows.values()].flatMap((row) => row.bars.map((bar) => bar.look)));
  const legend = Object.entries(LOOKS).filter(
    ([look, [, , , name]]) => used.has(look) && name && look !== "sign-off",
  );
  const swatches = legend.map(([, [colour, from, to, name]]) => {
    const swatch = element("i");
    Object.assign(swatch.style, { background: colour, height: `${Math.max(16 * (to - from), 2)}px` });
    return element("span", "", swatch, name);
  });
  const work = isRoster
    ? "a duty or a day off to another crew"
    : "a trip to another block, or a piece to another duty";
  const hint = `Drag ${work}. The rows where it would be legal light up. Click a row's name to pin or optimise it.`;
  return [element("p", "hint", hint), element("div", "legend", swatches)];
}

/** @param {Row} row */
function rowFacts(row) {
  const [depot, bus] = row.bus ?? ["", ""];
  return { Depot: placeName(depot), Bus: bus, ...row.facts };
}

/**
 * @param {Picked[]} bars
 * @returns {Record<string, string>}
 */
function barFacts(bars) {
  const inOrder = bars.map(({ bar }) => bar).sort((a, b) => a.start - b.start);
  const [first, last] = [inOrder[0], inOrder[inOrder.length - 1]];
  const { row } = bars[0];
  const holders = {
    [capital(row.kind)]:
      touchedRows()
        .map((own) => own.name)
        .join(", ") || "Nobody has it",
  };
  if (row.kind === "crew")
    return { ...holders, Time: bars.length > 1 ? "" : first.label.split("  ")[1], ...row.facts };
  return {
    ...holders,
    [row.kind === "block" ? "Route" : "Block"]: [...new Set(inOrder.map((bar) => bar.label))].join(", "),
    From: `${clock(first.start)} ${placeName(first.origin)}`,
    To: `${clock(last.end)} ${placeName(last.destination)}`,
  };
}

function showPlaces() {
  const { places, isCarried, isLooking, bars } = selection;
  const node = byId("places");
  node.hidden = !places && !isCarried;
  node.className = places?.size ? "found" : "";
  if (node.hidden) return fill(node);
  if (!places || isLooking) return fill(node, element("h2", "", "Looking for legal rows…"));
  const ranked = [...places].sort((a, b) => a[1] - b[1]);
  const entries = ranked.slice(0, MOST_PLACES).map(([name, cost]) => {
    const label = [
      element("span", "", capital(titleOf({ ...bars[0].row, name }))),
      element("b", "", signed(Math.round(cost))),
    ];
    const entry = button(label, () => moveTo(name).then(revealSelection));
    entry.dataset.target = JSON.stringify(name);
    return entry;
  });
  const none =
    "It would break a rule in every other row. Try a swap, or drop it anyway and mend what breaks.";
  const title = places.size ? `Legal in ${counted(places.size, "row")}, by change in cost` : "No legal row";
  fill(
    node,
    element("h2", "", title),
    entries.length ? element("div", "list", entries) : element("p", "hint", none),
  );
  if (!isCarried) entries[0]?.focus();
}

function revealSelection() {
  const [first] = selection.bars;
  if (first) reveal(first.row, first.bar.start);
}

/** @param {Fault} fault */
async function goTo(fault) {
  if (fault.tab && fault.tab !== store.state.tab) await show(fault.tab);
  const row = store.rows.get(fault.row);
  if (!row) return;
  const { time } = fault;
  const hit = barsOf(row).findLast(({ bar }) => time !== null && bar.start <= time && time <= bar.end);
  choose(hit ? [hit] : barsOf(row), hit || !row.name ? [] : [row]);
  reveal(row, time);
}

function showFaults(most = FAULTS_AT_ONCE) {
  const { tab } = store.state;
  const faults = allFaults().sort((a, b) => Number(b.tab === tab) - Number(a.tab === tab));
  const entries = faults.slice(0, most).map((fault) => {
    const subject = [fault.tab !== tab && fault.tab, fault.item].filter(Boolean).join(", ");
    return button(
      [element("b", "", capital(subject)), `: ${fault.message} `, element("code", "", fault.rule)],
      () => goTo(fault),
    );
  });
  if (faults.length > most) entries.push(button("Show more", () => showFaults(most + FAULTS_AT_ONCE)));
  const allWell = store.isSlowStale ? "Checking the whole plan…" : "✓ Every rule is kept";
  byId("faults").className = faults.length ? "bad" : "good";
  fill(
    byId("faults"),
    element("h2", "", faults.length ? `⚠ ${counted(faults.length, "broken rule")}` : allWell),
    element("div", "list", entries),
  );
}

export function setUpPanel() {
  on(["selection"], showSelection);
  on(["selection", "places"], showPlaces);
  on(["state", "figures"], () => store.state.title && showFaults());
}
