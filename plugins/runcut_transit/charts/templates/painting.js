// Paints a row of bars on a canvas. The report and the editor share it.

/**
 * @typedef {object} PaintedBar
 * @property {string} look A key of LOOKS.
 * @property {number} start
 * @property {number} end
 * @property {string} [label]
 * @property {boolean} [isDim]
 * @property {number} [half] With 0 it takes only the upper half of its row, and with 1 the lower.
 */

/**
 * @typedef {object} Lane
 * @property {(minute: number) => number} xOf
 * @property {number} top
 * @property {number} height
 * @property {number} width Bars beyond it are not painted.
 * @property {(route: string) => string} colourOf
 */

export const INK = "#1c2430";
export const ROUTE_COLOURS = [
  "#2f6db5",
  "#1b7f67",
  "#8659b5",
  "#b5527d",
  "#217896",
  "#62792a",
  "#4f58a8",
  "#96633a",
];

/**
 * Each look has its colour, the shares of a row's height at which it begins and ends, and its name.
 * @type {Record<string, [string, number, number, string]>}
 */
export const LOOKS = {
  spell: ["#8793a3", 0.48, 0.52, ""],
  piece: ["#dbe3ee", 0.08, 0.92, "Piece of work"],
  trip: ["#2f6db5", 0.2, 0.8, "Trip"],
  deadhead: ["#e8710a", 0.34, 0.66, "Deadhead"],
  depot: ["#2b3442", 0.4, 0.6, "Pull-out or pull-in"],
  charge: ["#1a9e55", 0.28, 0.72, "Charge"],
  driver: ["#7d8a9c", 0.88, 0.96, "Driver"],
  "sign-on": ["#a9b3c0", 0.28, 0.72, "Sign-on"],
  "sign-off": ["#a9b3c0", 0.28, 0.72, "Sign-off"],
  travel: ["#6b7788", 0.44, 0.56, "Travel"],
  break: ["#fbd867", 0.28, 0.72, "Break"],
  split: ["#e6e0f4", 0.36, 0.64, "Split"],
  shift: ["#d5e3f6", 0.1, 0.9, "Duty"],
  parted: ["#e6e0f4", 0.1, 0.9, "Split duty"],
  leave: ["#fbe9a9", 0.1, 0.9, "Leave"],
  off: ["#f4f6f9", 0.1, 0.9, "Day off"],
};
const CELLS = new Set(["shift", "parted", "leave", "off"]);

/**
 * The left, top, width and height of a bar.
 * @param {PaintedBar} bar
 * @param {Lane} lane
 * @returns {[number, number, number, number]}
 */
export function boxOf(bar, lane) {
  const [, ...shares] = LOOKS[bar.look];
  const [from, to] = [shares[0], shares[1]].map((own) =>
    bar.half === undefined ? own : (bar.half + own) / 2,
  );
  const gap = CELLS.has(bar.look) || bar.look === "driver" ? 2 : 0;
  const left = Math.round(lane.xOf(bar.start)) + gap;
  const width = Math.max(Math.round(lane.xOf(bar.end)) - gap - left, 2);
  const top = Math.round(lane.top + from * lane.height);
  return [left, top, width, Math.max(Math.round(lane.top + to * lane.height) - top, 1)];
}

/**
 * Later bars cover earlier ones. A label that does not fit is left out, since a part of it would mislead.
 * @param {CanvasRenderingContext2D} context
 * @param {PaintedBar[]} bars
 * @param {Lane} lane
 */
export function paintBars(context, bars, lane) {
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.font = "11px system-ui, sans-serif";
  for (const bar of bars) {
    const [left, top, width, height] = boxOf(bar, lane);
    if (left > lane.width || left + width < 0) continue;
    const isTrip = bar.look === "trip";
    context.globalAlpha = bar.isDim ? 0.2 : 1;
    context.fillStyle = isTrip ? lane.colourOf(bar.label ?? "") : LOOKS[bar.look][0];
    context.fillRect(left, top, isTrip ? Math.max(width - 1, 1) : width, height);
    if (bar.look === "piece") {
      context.strokeStyle = "#8f9cae";
      context.strokeRect(left - 0.5, top + 0.5, width + 1, height - 1);
    }
    if ((!isTrip && !CELLS.has(bar.look)) || bar.half !== undefined) continue;
    const label = [bar.label, bar.label?.replace(/ split$/, " S"), bar.label?.split("  ")[0]].find((text) =>
      fits(context, text ?? "", width),
    );
    context.fillStyle = isTrip ? "#fff" : bar.look === "off" ? "#66717f" : INK;
    if (label) context.fillText(label, left + width / 2, top + height / 2 + 0.5);
  }
  context.globalAlpha = 1;
}

/** @type {Map<string, number>} */
const textWidths = new Map();

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} width
 */
function fits(context, text, width) {
  if (!textWidths.has(text)) textWidths.set(text, context.measureText(text).width);
  return (textWidths.get(text) ?? 0) + 2 < width;
}

/**
 * Gives a canvas its size in the screen's own pixels, which clears it.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function cleared(canvas, width, height) {
  const widest = 16000; // Browsers refuse a wider canvas.
  const scale = Math.min(devicePixelRatio, widest / Math.max(width, 1));
  canvas.width = Math.round(width * scale);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(scale, devicePixelRatio);
  return context;
}
