// Everything that the pointer does, by keyboard.
import { actions, addTrip, togglePins } from "./actions.js";
import { zoomBy } from "./boards.js";
import { openDialog } from "./dialogs.js";
import { announce, byId, capital, factList, signed } from "./dom.js";
import {
  barsOf,
  choose,
  chooseRow,
  extendTo,
  lift,
  moveTo,
  putBack,
  selection,
  setExchange,
} from "./selection.js";
import { store, titleOf } from "./store.js";

/** @typedef {import("./board.js").Board} Board */

const HELP = {
  Tab: "Go to the next board or button",
  "← → ↑ ↓": "Select the next trip, piece or day",
  "Shift ← →": "Select several",
  Space: "Select the whole row. With Shift, ↑ and ↓ add further rows",
  "M, S, T": "Pick the selection up to move it, to swap it, or to swap all from there on",
  "↑ ↓, then Enter": "Choose a row and drop it there. ← and → jump to the rows where it is legal",
  Escape: "Put it back",
  W: "Where else could this go?",
  "P, O, A": "Pin, optimise, add a trip",
  "+ −": "Zoom",
  "/": "Find",
  "Ctrl Z, Ctrl Y": "Undo, redo",
  "Ctrl S": "Save",
  Pointer:
    "Drag work to another row, or the end of a piece to move its relief. Ctrl or Shift selects several",
};
export const showHelp = () => openDialog("Keys", [factList(HELP)], { isWide: true });

/** @param {Board} board */
export function followKeys(board) {
  board.node.onkeydown = (key) => {
    if (key.ctrlKey || key.metaKey || key.altKey) return;
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[key.key] ?? 0;
    const down = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[key.key] ?? 0;
    const last = selection.bars.findLast(({ row }) => row.kind === board.kind);
    if (selection.isCarried && last && (sideways || down)) aim(board, sideways, down);
    else if (selection.target && key.key === "Enter") moveTo(selection.target.name);
    else if (sideways || down) step(board, last, sideways, down, key.shiftKey);
    else if (last?.row.name && key.key === " ") chooseRow(last.row, false);
    else return;
    key.preventDefault();
  };
}

/** @type {(board: Board, last: Picked | undefined, sideways: number, down: number, extending: boolean) => void} */
function step(board, last, sideways, down, extending) {
  const rows = board.rows.filter((row) => barsOf(row).length);
  const at = last ? rows.indexOf(last.row) : -1;
  const row = rows[Math.min(Math.max(at + down, 0), rows.length - 1)];
  if (!row) return;
  const bars = barsOf(row);
  /** @param {Picked} own */
  const distance = ({ bar }) => Math.abs(bar.start + bar.end - (last ? last.bar.start + last.bar.end : 0));
  const beside = bars[bars.findIndex(({ bar }) => bar === last?.bar) + sideways];
  const next =
    (sideways && row === last?.row && beside) || bars.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  if (extending && down && selection.rows.length && row.name) chooseRow(row, true);
  else if (extending) extendTo(next);
  else choose([next]);
  board.reveal(row, next.bar.start);
}

/** @type {(board: Board, sideways: number, down: number) => void} */
function aim(board, sideways, down) {
  const { rows } = board;
  const at = selection.target ? rows.indexOf(selection.target) : 0;
  const onward = sideways > 0 ? rows.slice(at + 1) : rows.slice(0, at).reverse();
  const row = sideways
    ? onward.find((own) => selection.places?.has(own.name))
    : rows[Math.min(Math.max(at + down, 0), rows.length - 1)];
  if (!row) return;
  selection.target = row;
  const cost = selection.places?.get(row.name);
  announce(
    `${capital(titleOf(row))}: ${cost === undefined ? "breaks a rule" : `legal, cost ${signed(cost)}`}`,
  );
  board.reveal(row);
  board.paintSoon();
}

/** @param {Exchange} how */
function pickUp(how) {
  setExchange(how);
  lift();
}

/** @param {string} id */
const click = (id) => () => byId(id).click();

/** @type {Record<string, () => unknown>} */
const WITH_CONTROL = { z: click("undo"), Z: click("redo"), y: click("redo"), s: click("save") };

/** @type {Record<string, () => unknown>} */
const PLAIN = {
  m: () => pickUp("move"),
  s: () => pickUp("swap"),
  t: () => pickUp("tails"),
  p: togglePins,
  o: click("optimise"),
  a: () => store.state.days || addTrip(),
  "+": () => zoomBy(1.6),
  "=": () => zoomBy(1.6),
  "-": () => zoomBy(1 / 1.6),
  "/": () => byId("find").focus(),
  "?": showHelp,
  Escape: () => (selection.isCarried || selection.places ? putBack() : choose([])),
};

export function setUpKeys() {
  addEventListener("keydown", (key) => {
    const isTyping = key.target instanceof HTMLInputElement || key.target instanceof HTMLSelectElement;
    if (
      !store.state.title ||
      document.querySelector("dialog[open]") ||
      key.altKey ||
      (isTyping && key.key !== "s")
    )
      return;
    const name = key.key.length === 1 ? key.key.toLowerCase() : key.key;
    const plain = () =>
      isTyping ? undefined : (PLAIN[name] ?? actions().find((action) => action.key === name)?.run);
    const run = key.ctrlKey || key.metaKey ? WITH_CONTROL[key.shiftKey ? name.toUpperCase() : name] : plain();
    if (!run) return;
    key.preventDefault();
    run();
  });
}
