// What is selected, and where else it could go.
import { announce, capital, clock, counted } from "./dom.js";
import { ask } from "./server.js";
import { edit, emit, on, store, titleOf } from "./store.js";

export const selection = {
  /** @type {Picked[]} Bars of one kind of row. The last is where the keyboard is. */
  bars: [],
  /** @type {Row[]} Whole rows, which can be pinned and optimised. */
  rows: [],
  /** @type {Exchange} */
  how: "move",
  /** @type {Map<Target, number> | null} The rows where the bars would be legal, each with the rise in cost. */
  places: null,
  /** Whether some rows are yet to be tried. */
  isLooking: false,
  /** Whether the bars are being carried, by the pointer or the keyboard. */
  isCarried: false,
  /** @type {Row | null} The row that they are over. */
  target: null,
};

/** The edit that moves each kind of bar, its two parameters, and the bar's noun. */
const MOVES = {
  block: ["move_trips", "trips", "block", "trip"],
  duty: ["move_pieces", "pieces", "duty", "piece"],
  crew: ["move_days", "cells", "crew", "day"],
};

/** @param {Row} row */
export const barsOf = (row) => row.bars.filter((bar) => bar.value !== null).map((bar) => ({ row, bar }));

/** @param {Bar} bar */
export const isSelected = (bar) => selection.bars.some((own) => own.bar === bar);

/** The rows that are selected, or that have a selected bar. */
export const touchedRows = () =>
  [...new Set([...selection.rows, ...selection.bars.map((own) => own.row)])].filter((row) => row.name);

/**
 * @param {Picked[]} bars
 * @param {Row[]} rows
 */
export function choose(bars, rows = []) {
  Object.assign(selection, { bars, rows, places: null, isCarried: false, target: null });
  if (bars.length) announce(`${describe()} in ${titleOf(bars[0].row)}`);
  emit("selection");
}

/** @param {Picked} picked Joins the selection, or leaves it. */
export function toggle(picked) {
  const others = selection.bars.filter((own) => own.bar !== picked.bar && own.row.kind === picked.row.kind);
  choose(isSelected(picked.bar) ? others : [...others, picked]);
}

/** @param {Picked} picked The selection becomes all from its first bar to this one. */
export function extendTo(picked) {
  const [anchor] = selection.bars;
  if (anchor?.row !== picked.row) return choose([picked]);
  const all = barsOf(picked.row);
  const [from, to] = [anchor, picked].map(({ bar }) => all.findIndex((own) => own.bar === bar));
  choose(from <= to ? all.slice(from, to + 1) : all.slice(to, from + 1).reverse());
}

/**
 * @param {Row} row
 * @param {boolean} isFurther Whether the other selected rows stay so.
 */
export function chooseRow(row, isFurther) {
  const others = isFurther ? selection.rows.filter((own) => own !== row) : [];
  const rows = isFurther && selection.rows.includes(row) ? others : [...others, row];
  choose(rows.filter((own) => own.kind === row.kind).flatMap(barsOf), rows);
}

export function describe() {
  const [{ row, bar }] = selection.bars;
  if (selection.bars.length > 1) return counted(selection.bars.length, MOVES[row.kind][3]);
  if (row.kind === "crew")
    return `${store.state.days?.[bar.value[1]]}, ${bar.value[2] ? `duty ${bar.value[2]}` : bar.look}`;
  return row.kind === "block" ? `trip ${bar.trip}` : `piece ${clock(bar.start)}–${clock(bar.end)}`;
}

/** Trips through which one bus runs move together, so the selection takes in the rest of them. */
function takeInThroughRuns() {
  const bars = [...selection.bars];
  for (const { row, bar } of bars) {
    const linked = barsOf(row).filter(
      (own) => bar.trip && (own.bar.trip === bar.next || own.bar.next === bar.trip),
    );
    bars.push(...linked.filter((own) => !bars.some((known) => known.bar === own.bar)));
  }
  if (bars.length === selection.bars.length) return;
  selection.bars = bars;
  emit("selection");
}

function moved() {
  takeInThroughRuns();
  const [name, what, where] = MOVES[selection.bars[0].row.kind];
  return { name, where, given: { [what]: selection.bars.map(({ bar }) => bar.value), how: selection.how } };
}

const ROWS_AT_ONCE = 150;

/** Gives the rows of a kind that are in view, and then the others. The boards replace it. */
export const sight = {
  rowsOf: (/** @type {Kind} */ kind) => [[...store.rows.values()].filter((row) => row.kind === kind)],
};

/** Asks where the selected bars would be legal. The rows in view light up first. */
export async function findPlaces() {
  if (!selection.bars.length) return;
  const { name, given } = moved();
  const [inView, others = []] = sight.rowsOf(selection.bars[0].row.kind);
  const places = new Map();
  Object.assign(selection, { places, isLooking: true });
  emit("places");
  for (let rows = inView; rows.length || others.length; rows = others.splice(0, ROWS_AT_ONCE)) {
    const among = rows.map((row) => row.name).filter((own) => own !== "");
    const found = among.length
      ? await ask("places", { tab: store.state.tab, edit: name, arguments: { ...given, among } })
      : [];
    if (selection.places !== places) return;
    for (const [target, cost] of found) places.set(target, cost);
    selection.isLooking = others.length > 0;
    emit("places");
  }
}

/** @param {Exchange} how */
export function setExchange(how) {
  const wasAsked = selection.places || selection.isCarried;
  Object.assign(selection, { how, places: null });
  emit("selection");
  if (wasAsked) findPlaces();
}

export function lift() {
  if (!selection.bars.length) return;
  Object.assign(selection, { isCarried: true, target: selection.bars[0].row });
  emit("places");
  if (!selection.places) findPlaces();
}

export function putBack() {
  Object.assign(selection, { isCarried: false, target: null, places: null });
  emit("places");
}

/** @param {Target} target Gets the selected bars. */
export async function moveTo(target) {
  const { row } = selection.bars[0];
  const { name, where, given } = moved();
  const isHome = selection.bars.every((own) => own.row.name === target);
  const words = { move: "move % to", swap: "swap % with", tails: "swap all from % on with" }[selection.how];
  const label = `${capital(words).replace("%", describe)} ${titleOf({ ...row, name: target })}`;
  putBack();
  if (isHome) return;
  await edit(name, { ...given, [where]: target }, label);
  announce(`Done: ${label}`);
}

let tabInView = "";

// After an edit, the selection stays with the same work, wherever that is now.
on(["state"], () => {
  if (!store.state.title) return;
  const isSameTab = tabInView === store.state.tab;
  if (!isSameTab && (tabInView === "roster" || store.state.days))
    selection.how = store.state.days ? "swap" : "move";
  tabInView = store.state.tab;
  if (!isSameTab) return choose([]);
  const rows = selection.rows.flatMap((row) => store.rows.get(row.key) ?? []);
  const kind = selection.bars[0]?.row.kind;
  const all = [...store.rows.values()].filter((row) => row.kind === kind).flatMap(barsOf);
  const bars = selection.bars.flatMap((old) => all.find((own) => isSameWork(old, own)) ?? []);
  choose([...new Set(bars)], rows);
});

/**
 * @param {Picked} old
 * @param {Picked} now
 */
function isSameWork({ row, bar }, now) {
  if (row.kind === "block") return bar.trip === now.bar.trip;
  if (row.kind === "duty")
    return bar.label === now.bar.label && bar.start < now.bar.end && now.bar.start <= bar.start;
  return (
    bar.start === now.bar.start &&
    (bar.value[2] ? bar.value[2] === now.bar.value[2] : row.key === now.row.key)
  );
}
