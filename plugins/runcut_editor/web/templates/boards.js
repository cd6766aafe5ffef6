// The boards of the tab in view: which rows they have, and their zoom.
import { Board, NAME_WIDTH, axis } from "./board.js";
import { NATURAL, byId, inputOf } from "./dom.js";
import { sight } from "./selection.js";
import { on, store } from "./store.js";

const MOST_ZOOM = 24;

export const boards = {
  block: new Board("block", "Blocks", "In service"),
  duty: new Board("duty", "Duties", "Paid"),
  crew: new Board("crew", "Crews", "Worked"),
};
export const shownBoards = () => Object.values(boards).filter((board) => !board.node.hidden);

/**
 * @param {Kind} kind
 * @param {Target} name
 * @returns {Row}
 */
const emptyRow = (kind, name) => ({
  key: `${name === null ? "new" : "open"} 0`,
  kind,
  name,
  pinned: false,
  bars: [],
  total: "",
});

/** A test of rows. "route 5" looks at routes alone, and failing whole names, parts of names match. */
function wanted() {
  const typed = inputOf("find").value.trim().toLowerCase();
  /** @param {Row} row */
  const namesOf = (row) => {
    const ofBars = row.bars.flatMap((bar) =>
      bar.trip ? [bar.trip, `trip ${bar.trip}`, `route ${bar.label}`] : [],
    );
    const duties = row.kind === "crew" ? row.bars.map((bar) => `duty ${bar.value[2]}`) : [];
    return [row.key, row.name ?? "", ...ofBars, ...duties].map((name) => name.toLowerCase());
  };
  /** @type {((row: Row) => boolean)[]} */
  const tests = [
    (row) => !typed || namesOf(row).includes(typed),
    (row) => namesOf(row).some((name) => name.includes(typed)),
  ];
  return tests.find((test) => [...store.rows.values()].some(test)) ?? tests[0];
}

export function arrange() {
  const { title, days, task } = store.state;
  if (!title) return;
  const all = [...store.rows.values()];
  const view = inputOf("view").value;
  const isWanted = wanted();
  boards.crew.node.hidden = !days;
  boards.block.node.hidden = Boolean(days) || (view === "duty" && task !== "vehicles");
  boards.duty.node.hidden = Boolean(days) || view === "block" || task === "vehicles";
  for (const board of Object.values(boards)) {
    const own = all.filter((row) => row.kind === board.kind);
    const open = own.filter((row) => !row.name);
    if (!open.length && board.kind !== "block") open.push(emptyRow(board.kind, ""));
    const named = own
      .filter((row) => row.name && isWanted(row))
      .sort((a, b) => NATURAL.compare(a.key, b.key));
    board.rows = [...open, ...named, emptyRow(board.kind, null)];
  }
  let [first, last] = [Infinity, -Infinity];
  for (const bar of all.flatMap((row) => row.bars))
    [first, last] = [Math.min(first, bar.start), Math.max(last, bar.end)];
  axis.start = Math.floor(first / 60) * 60;
  axis.end = Math.ceil(last / 60) * 60;
  paintAll();
}

export const paintAll = () => shownBoards().forEach((board) => board.paintSoon());

/**
 * @param {number} factor
 * @param {number} [x] The place on the board that stays where it is. By default the middle.
 */
export function zoomBy(factor, x) {
  const { node } = shownBoards()[0];
  const fixed = (x ?? node.clientWidth / 2) - NAME_WIDTH;
  const zoom = Math.min(Math.max(axis.zoom * factor, 1), MOST_ZOOM);
  const left = ((node.scrollLeft + fixed) * zoom) / axis.zoom - fixed;
  axis.zoom = zoom;
  for (const board of shownBoards()) {
    board.paint();
    board.node.scrollLeft = left;
  }
}

/**
 * Brings a row into view, whatever hides it.
 * @param {Row} row
 * @param {number | null} time
 */
export function reveal(row, time) {
  const board = boards[row.kind];
  if (board.node.hidden) inputOf("view").value = "both";
  if (!board.rows.includes(row)) inputOf("find").value = "";
  arrange();
  board.reveal(row, time);
  board.node.focus();
}

export function setUpBoards() {
  byId("boards").append(...Object.values(boards).map((board) => board.node));
  for (const { node } of Object.values(boards)) {
    node.addEventListener("scroll", () =>
      shownBoards().forEach((other) => (other.node.scrollLeft = node.scrollLeft)),
    );
    node.addEventListener("wheel", (wheel) => {
      if (!wheel.ctrlKey) return;
      wheel.preventDefault();
      zoomBy(
        Math.exp(-Math.max(Math.min(wheel.deltaY, 40), -40) / 120),
        wheel.clientX - node.getBoundingClientRect().left,
      );
    });
  }
  sight.rowsOf = (kind) => {
    const inView = boards[kind].rowsInView;
    const all = [emptyRow(kind, null), ...store.rows.values()].filter((row) => row.kind === kind);
    return [inView, all.filter((row) => inView.every(({ key }) => key !== row.key))];
  };
  byId("find").oninput = byId("view").onchange = arrange;
  byId("zoom-in").onclick = () => zoomBy(1.6);
  byId("zoom-out").onclick = () => zoomBy(1 / 1.6);
  on(["state"], arrange);
  on(["figures", "selection", "places"], paintAll);
}
