// The pointer on a board: it selects, carries work to another row, moves a relief, or pans.
import { moveRelief, reliefsOf } from "./actions.js";
import { HEAD_HEIGHT, ROW_HEIGHT } from "./board.js";
import { byId, capital, clock, element, factList, fill } from "./dom.js";
import { LOOKS } from "./painting.js";
import {
  choose,
  chooseRow,
  extendTo,
  isSelected,
  lift,
  moveTo,
  putBack,
  selection,
  toggle,
} from "./selection.js";
import { placeName, store, titleOf } from "./store.js";

/** @typedef {import("./board.js").Board} Board */
/** @typedef {{begin?: () => void, move: (at: PointerEvent) => void, drop?: (at: PointerEvent) => unknown, end?: () => void}} Drag */

const LEAST_DRAG = 4; // pixels
const EDGE = 4; // pixels, within which the end of a piece is grasped

/** @param {Board} board */
export function followPointer(board) {
  const { canvas } = board;
  canvas.onpointerdown = (down) => down.button === 0 && press(board, down);
  canvas.onpointermove = (at) => at.buttons === 0 && hover(board, at);
  canvas.onpointerleave = () => (byId("tip").hidden = true);
}

/**
 * @param {Board} board
 * @param {PointerEvent} down
 */
function press(board, down) {
  const { row, bar, isOnName } = board.spotAt(down);
  const isFurther = down.ctrlKey || down.metaKey;
  byId("tip").hidden = true;
  if (row?.name && isOnName) return chooseRow(row, isFurther || down.shiftKey);
  if (!row || !bar) return track(down, panning(board, down), () => choose([]));
  if (isFurther || down.shiftKey) return (isFurther ? toggle : extendTo)({ row, bar });
  const edge = edgeAt(board, down);
  if (edge || !isSelected(bar)) choose([{ row, bar }]);
  track(down, edge ? movingRelief(board, { row, bar }, edge) : carrying(board), () => choose([{ row, bar }]));
}

/**
 * Follows the pointer until it is let go. Escape ends a drag, and drops nothing.
 * @param {PointerEvent} down
 * @param {Drag} drag
 * @param {() => void} click What happens if it never moves.
 */
function track(down, drag, click) {
  const listening = new AbortController();
  const options = { signal: listening.signal };
  let hasMoved = false;
  const end = () => {
    listening.abort();
    drag.end?.();
  };
  /** @param {PointerEvent} at */
  const move = (at) => {
    if (!hasMoved && Math.hypot(at.clientX - down.clientX, at.clientY - down.clientY) < LEAST_DRAG) return;
    if (!hasMoved) drag.begin?.();
    hasMoved = true;
    drag.move(at);
  };
  /** @param {PointerEvent} at */
  const letGo = (at) => {
    if (hasMoved) drag.drop?.(at);
    else click();
    end();
  };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", letGo, options);
  addEventListener("pointercancel", end, options);
  addEventListener("keydown", (key) => key.key === "Escape" && end(), options);
}

/** @type {(board: Board, down: PointerEvent) => Drag} */
function panning({ node }, down) {
  const [left, top] = [node.scrollLeft + down.clientX, node.scrollTop + down.clientY];
  return { move: (at) => node.scrollTo(left - at.clientX, top - at.clientY) };
}

/** @type {(board: Board) => Drag} */
function carrying(board) {
  /** @type {PointerEvent} */
  let pointer;
  let timer = 0;
  const aim = () => {
    selection.target = board.spotAt(pointer).row ?? null;
    board.paintSoon();
  };
  // Near the top or the bottom of the board, it scrolls.
  const scroll = () => {
    const box = board.canvas.getBoundingClientRect();
    const above = Math.max(box.top + HEAD_HEIGHT - pointer.clientY, 0);
    const below = Math.max(pointer.clientY - box.bottom + ROW_HEIGHT / 3, 0);
    if (pointer.clientX < box.right) board.node.scrollTop += Math.min(below, 40) - Math.min(above, 40);
    aim();
  };
  return {
    begin() {
      lift();
      timer = setInterval(scroll, 30);
    },
    move(at) {
      pointer = at;
      aim();
    },
    drop(at) {
      const listed = document.elementFromPoint(at.clientX, at.clientY)?.closest("button[data-target]");
      const { row } = board.spotAt(at);
      if (listed instanceof HTMLElement) moveTo(JSON.parse(listed.dataset.target ?? ""));
      else if (row) moveTo(row.name);
    },
    end() {
      clearInterval(timer);
      if (selection.isCarried) putBack();
    },
  };
}

/** @type {(board: Board, picked: Picked, edge: "start" | "end") => Drag} */
function movingRelief(board, { row, bar }, edge) {
  const relief = { row, times: [bar[edge]], chosen: bar[edge] };
  let time = bar[edge];
  const snap = () => {
    relief.chosen = relief.times.reduce((a, b) => (Math.abs(b - time) < Math.abs(a - time) ? b : a));
    board.paintSoon();
  };
  const known = reliefsOf(bar).then((reliefs) => {
    relief.times.push(...reliefs[edge].map(([own]) => own));
    snap();
  });
  return {
    begin: () => (board.relief = relief),
    move(at) {
      time = board.spotAt(at).time;
      snap();
    },
    drop: () =>
      known.then(() => (relief.chosen === bar[edge] ? undefined : moveRelief(bar, edge, relief.chosen))),
    end() {
      board.relief = null;
      board.paintSoon();
    },
  };
}

/**
 * The end of a piece that the pointer is on, if any.
 * @param {Board} board
 * @param {PointerEvent} at
 */
function edgeAt(board, at) {
  const { bar, time } = board.spotAt(at);
  if (bar?.look !== "piece" || (bar.end - bar.start) * board.scale < 4 * EDGE) return undefined;
  return /** @type {const} */ (["start", "end"]).find(
    (edge) => Math.abs(bar[edge] - time) * board.scale <= EDGE,
  );
}

/**
 * @param {Board} board
 * @param {PointerEvent} at
 */
function hover(board, at) {
  const { row, bar, bars, isOnName } = board.spotAt(at);
  const tip = byId("tip");
  const shown = bars.findLast((own) => own.look !== "spell" && own.look !== "driver");
  board.canvas.style.cursor = edgeAt(board, at)
    ? "col-resize"
    : bar
      ? "grab"
      : row?.name && isOnName
        ? "pointer"
        : "";
  tip.hidden = !row || !(shown || (isOnName && row.name));
  if (!row || tip.hidden) return;
  const faults = (row.name && store.faultsOf.get(row.key)) || [];
  const title = shown
    ? `${LOOKS[shown.look][3]} ${row.kind === "crew" ? shown.value[2] : shown.trip}`
    : capital(titleOf(row));
  const facts = factList(shown ? factsOf(row, shown, bars) : (row.facts ?? {}));
  fill(
    tip,
    element("b", "", title),
    facts,
    faults.slice(0, 4).map((fault) => element("p", "", `⚠ ${capital(fault.message)}`)),
  );
  tip.style.left = `${Math.min(at.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${at.clientY + 16 + tip.offsetHeight > innerHeight ? at.clientY - 12 - tip.offsetHeight : at.clientY + 16}px`;
}

/**
 * @param {Row} row
 * @param {Bar} bar
 * @param {Bar[]} bars All that are under the pointer.
 * @returns {Record<string, string>}
 */
function factsOf(row, bar, bars) {
  if (row.kind === "crew")
    return { Day: store.state.days?.[bar.value[1]] ?? "", Time: bar.label.split("  ")[1] };
  return {
    Route: bar.trip && bar.label,
    Time: `${clock(bar.start)}–${clock(bar.end)} (${bar.end - bar.start} min)`,
    From: placeName(bar.origin),
    To: bar.destination === bar.origin && !bar.trip ? "" : placeName(bar.destination),
    Block: bars.findLast((own) => own.look === "piece")?.label ?? "",
    Duty: bars.findLast((own) => own.look === "driver")?.label ?? "",
  };
}
