// A scrolling canvas of rows along the time of day. Only the rows in view are painted.
import { capital, clock, element, signed } from "./dom.js";
import { INK, boxOf, cleared, paintBars } from "./painting.js";
import { selection } from "./selection.js";
import { colourOf, store } from "./store.js";

export const ROW_HEIGHT = 26;
export const HEAD_HEIGHT = 22;
export const NAME_WIDTH = 104;
const TOTAL_WIDTH = 66;
const DAY = 1440;
const [RED, GREEN, SOFT, RULE] = ["#b3261e", "#14603c", "#5a6677", "#e6eaef"];

/** The stretch of time that the boards share. */
export const axis = { start: 0, end: DAY, zoom: 1 };

export class Board {
  /** @type {Row[]} */
  rows = [];
  /** @type {{row: Row, times: number[], chosen: number} | null} A relief that is being dragged. */
  relief = null;
  #frame = 0;

  /**
   * @param {Kind} kind
   * @param {string} title
   * @param {string} totalTitle
   */
  constructor(kind, title, totalTitle) {
    this.kind = kind;
    this.title = title;
    this.totalTitle = totalTitle;
    this.canvas = element("canvas");
    this.sheet = element("div", "sheet", this.canvas);
    const properties = { id: `${kind}-board`, className: "board", tabIndex: 0, role: "application" };
    this.node = element(
      "div",
      { ...properties, ariaLabel: `${title}. Use the arrow keys, or press ? for all keys.` },
      this.sheet,
    );
    this.node.addEventListener("scroll", () => this.paintSoon());
    new ResizeObserver(() => this.paintSoon()).observe(this.node);
  }

  /** Pixels for each minute. */
  get scale() {
    const room = Math.max(this.node.clientWidth - NAME_WIDTH - TOTAL_WIDTH, 100);
    const fitting = room / (axis.end - axis.start);
    return axis.zoom * (store.state.days ? Math.max(fitting, 56 / DAY) : fitting);
  }

  get rowsInView() {
    const first = Math.floor(this.node.scrollTop / ROW_HEIGHT);
    return this.rows.slice(first, first + Math.ceil(this.node.clientHeight / ROW_HEIGHT));
  }

  /** @param {Row} row Its place on the canvas. */
  laneOf(row, at = this.rows.indexOf(row)) {
    const { scale } = this;
    const left = NAME_WIDTH - this.node.scrollLeft;
    const top = HEAD_HEIGHT + at * ROW_HEIGHT - this.node.scrollTop;
    /** @param {number} minute */
    const xOf = (minute) => left + (minute - axis.start) * scale;
    return { xOf, top, height: ROW_HEIGHT, width: this.node.clientWidth, colourOf };
  }

  /**
   * What lies under the pointer.
   * @param {{clientX: number, clientY: number}} pointer
   */
  spotAt({ clientX, clientY }) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    const isInside = x >= 0 && x < box.width && y > HEAD_HEIGHT && y < box.height;
    const row = isInside
      ? this.rows[Math.floor((y - HEAD_HEIGHT + this.node.scrollTop) / ROW_HEIGHT)]
      : undefined;
    const time = axis.start + (x - NAME_WIDTH + this.node.scrollLeft) / this.scale;
    const isOnName = x < NAME_WIDTH || x > box.width - TOTAL_WIDTH;
    /** @param {number} slack */
    const within = (slack) =>
      row?.bars.filter((bar) => bar.start - slack <= time && time <= bar.end + slack) ?? [];
    const otherHalf = (y - HEAD_HEIGHT + this.node.scrollTop) % ROW_HEIGHT < ROW_HEIGHT / 2 ? 1 : 0;
    const near = [...within(3 / this.scale), ...within(0)];
    const bars = isOnName ? [] : [...near, ...near.filter((bar) => bar.half !== otherHalf)];
    return { row, time, isOnName, bars, bar: bars.findLast((bar) => bar.value !== null) };
  }

  /**
   * Scrolls until a row, and a time in it, are in view.
   * @param {Row} row
   * @param {number | null} time
   */
  reveal(row, time = null) {
    this.#resize();
    const { top, xOf, width } = this.laneOf(row);
    const below = top + 2 * ROW_HEIGHT - this.node.clientHeight;
    this.node.scrollTop += Math.min(top - HEAD_HEIGHT, Math.max(below, 0));
    const x = time === null ? NAME_WIDTH : xOf(time);
    if (x < NAME_WIDTH || x > width - TOTAL_WIDTH) this.node.scrollLeft += x - width / 2;
  }

  paintSoon() {
    if (!this.#frame) this.#frame = requestAnimationFrame(() => this.paint());
  }

  paint() {
    this.#frame = 0;
    const { clientWidth: width, clientHeight: height } = this.node;
    if (!width || !this.rows.length) return;
    this.#resize();
    const context = cleared(this.canvas, width, height);
    const shown = this.rowsInView;
    const first = this.rows.indexOf(shown[0]);
    const lanes = shown.map((row, at) => this.laneOf(row, first + at));
    const marks = this.#marks();
    shown.forEach((row, at) => this.#paintGround(context, row, lanes[at].top, 0, width));
    context.fillStyle = RULE;
    for (const [x] of marks) context.fillRect(Math.round(x), 0, 1, height);
    const selected = new Set(selection.bars.map(({ bar }) => bar));
    const trips = new Set(selection.bars.map(({ bar }) => bar.trip).filter(Boolean));
    shown.forEach((row, at) => {
      paintBars(context, row.bars, lanes[at]);
      for (const bar of row.bars) {
        if (selected.has(bar) || trips.has(bar.trip))
          outline(context, boxOf(bar, lanes[at]), INK, selected.has(bar) ? [] : [3, 2]);
      }
      this.#paintFaults(context, row, lanes[at]);
      this.#paintCarried(context, row, lanes[at]);
      this.#paintEnds(context, row, lanes[at].top, width);
    });
    this.#paintHead(context, marks, width);
  }

  #resize() {
    const { clientWidth, clientHeight } = this.node;
    const width = Math.floor(NAME_WIDTH + TOTAL_WIDTH + this.scale * (axis.end - axis.start));
    Object.assign(this.sheet.style, {
      width: `${width}px`,
      height: `${HEAD_HEIGHT + this.rows.length * ROW_HEIGHT}px`,
    });
    Object.assign(this.canvas.style, { width: `${clientWidth}px`, height: `${clientHeight}px` });
  }

  /** @returns {[number, string][]} The place and the words of each line of the grid. */
  #marks() {
    const { xOf } = this.laneOf(this.rows[0], 0);
    const { days } = store.state;
    if (days)
      return days.map((heading, day) => [
        xOf(day * DAY),
        this.scale * DAY < 100 ? heading.replace(/\d{4}-\d\d-/, "") : heading,
      ]);
    const step = [5, 10, 15, 30, 60, 120, 240].find((minutes) => minutes * this.scale > 38) ?? 720;
    const count = Math.ceil((axis.end - axis.start) / step);
    return Array.from({ length: count }, (_, at) => [
      xOf(axis.start + at * step),
      clock(axis.start + at * step),
    ]);
  }

  /** @param {Row} row The rise in cost if the selection would be legal there. */
  #costAt(row) {
    return selection.bars[0]?.row.kind === this.kind ? selection.places?.get(row.name) : undefined;
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Row} row
   * @param {number} top
   * @param {number} left
   * @param {number} width
   */
  #paintGround(context, row, top, left, width) {
    const isFaulty = store.faultsOf.has(row.key) || (row.name === "" && row.bars.length > 0);
    const ground = selection.rows.includes(row)
      ? "#e3edfa"
      : isFaulty
        ? "#fdf0ef"
        : row.name
          ? "#fff"
          : "#f7f8fa";
    context.fillStyle = this.#costAt(row) === undefined ? ground : "#d6f2e0";
    context.fillRect(left, top, width, ROW_HEIGHT);
    context.fillStyle = RULE;
    context.fillRect(left, top + ROW_HEIGHT - 1, width, 1);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Row} row
   * @param {import("./painting.js").Lane} lane
   */
  #paintFaults(context, row, lane) {
    const work = row.bars.filter((bar) => bar.value !== null);
    for (const { time } of row.name ? (store.faultsOf.get(row.key) ?? []) : []) {
      const hit = work.filter((bar) => time === null || (bar.start <= time && time <= bar.end));
      if (time !== null || this.kind === "duty")
        hit.forEach((bar) => outline(context, boxOf(bar, lane), RED, []));
      const at = time ?? work[0]?.start;
      if (at !== undefined)
        warning(context, lane.xOf(this.kind === "crew" ? at - (at % DAY) + DAY / 14 : at), lane.top + 1);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Row} row
   * @param {import("./painting.js").Lane} lane
   */
  #paintCarried(context, row, lane) {
    if (selection.target === row) {
      context.globalAlpha = 0.35;
      context.fillStyle = INK;
      for (const { bar } of selection.bars) context.fillRect(...boxOf(bar, lane));
      context.globalAlpha = 1;
      outline(
        context,
        [NAME_WIDTH + 1, lane.top + 1, lane.width - NAME_WIDTH - TOTAL_WIDTH - 2, ROW_HEIGHT - 3],
        "#2f6db5",
        [],
      );
    }
    for (const time of this.relief?.row === row ? this.relief.times : []) {
      const isChosen = time === this.relief?.chosen;
      context.fillStyle = isChosen ? INK : "#e8710a";
      context.fillRect(lane.xOf(time) - 1, lane.top, isChosen ? 3 : 2, ROW_HEIGHT);
    }
  }

  /**
   * The row's name at the left, and its total or its change in cost at the right.
   * @param {CanvasRenderingContext2D} context
   * @param {Row} row
   * @param {number} top
   * @param {number} width
   */
  #paintEnds(context, row, top, width) {
    this.#paintGround(context, row, top, 0, NAME_WIDTH);
    this.#paintGround(context, row, top, width - TOTAL_WIDTH, TOTAL_WIDTH);
    const isFaulty = Boolean(row.name) && store.faultsOf.has(row.key);
    const middle = top + ROW_HEIGHT / 2;
    const name = row.name || (row.name === null ? `New ${row.kind}` : "Open work");
    context.textAlign = "left";
    context.font = `${row.name ? 600 : 400} 12px system-ui, sans-serif`;
    context.fillStyle = isFaulty ? RED : row.name ? INK : SOFT;
    context.fillText(
      name.length > 11 ? `…${name.slice(-10)}` : name,
      8,
      middle,
      NAME_WIDTH - (row.name ? 38 : 10),
    );
    if (isFaulty) warning(context, NAME_WIDTH - 10, middle - 6);
    if (row.pinned) pin(context, NAME_WIDTH - 24, middle - 6);
    const cost = this.#costAt(row);
    context.textAlign = "right";
    context.font = `${cost === undefined ? 400 : 600} 12px system-ui, sans-serif`;
    context.fillStyle = cost === undefined ? SOFT : GREEN;
    context.fillText(
      cost === undefined ? row.total : `✓ ${signed(Math.round(cost))}`,
      width - 6,
      middle,
      TOTAL_WIDTH - 8,
    );
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {[number, string][]} marks
   * @param {number} width
   */
  #paintHead(context, marks, width) {
    const middle = HEAD_HEIGHT / 2;
    /** @type {(left: number, wide: number) => void} */
    const ground = (left, wide) => {
      context.fillStyle = "#eef1f5";
      context.fillRect(left, 0, wide, HEAD_HEIGHT);
      context.fillStyle = SOFT;
    };
    ground(0, width);
    context.font = "11px system-ui, sans-serif";
    context.textAlign = "left";
    for (const [x, words] of marks) if (x + 30 < width - TOTAL_WIDTH) context.fillText(words, x + 3, middle);
    ground(0, NAME_WIDTH);
    ground(width - TOTAL_WIDTH, TOTAL_WIDTH);
    context.textAlign = "right";
    context.fillText(this.totalTitle, width - 6, middle);
    context.textAlign = "left";
    context.font = "600 12px system-ui, sans-serif";
    context.fillStyle = INK;
    context.fillText(capital(this.title), 8, middle);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} box
 * @param {string} colour
 * @param {number[]} dashes
 */
function outline(context, [left, top, width, height], colour, dashes) {
  context.save();
  context.setLineDash(dashes);
  Object.assign(context, { strokeStyle: colour, lineWidth: 2 });
  context.strokeRect(left - 1, top - 1, width + 1, height + 2);
  context.restore();
}

/** @type {(context: CanvasRenderingContext2D, x: number, top: number) => void} */
function warning(context, x, top) {
  context.fillStyle = RED;
  context.fill(new Path2D(`M${x} ${top}l7 12h-14z`));
  context.fillStyle = "#fff";
  context.fill(new Path2D(`M${x - 0.8} ${top + 4}h1.6v4h-1.6zm0 5h1.6v1.6h-1.6z`));
}

/** @type {(context: CanvasRenderingContext2D, x: number, top: number) => void} */
function pin(context, x, top) {
  context.fillStyle = INK;
  context.fill(new Path2D(`M${x - 3} ${top}h6l-1 4l3 4h-4.3l-.7 5l-.7-5h-4.3l3-4z`));
}
