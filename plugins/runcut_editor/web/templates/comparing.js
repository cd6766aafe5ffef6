// Two versions of the plan side by side: their figures, and each row that differs.
import { capital, counted, element, number, signed } from "./dom.js";
import { cleared, paintBars } from "./painting.js";
import { ask } from "./server.js";
import { colourOf, readRow, titleOf } from "./store.js";

const WIDTH = 410;
const HEIGHT = 22;

/**
 * @param {[Version, string]} first With its name.
 * @param {[Version, string]} second
 * @returns {Promise<HTMLElement[]>} Nothing if they are the same.
 */
export async function comparison([first, firstName], [second, secondName]) {
  /** @type {{tab: string, figures: Figures[], rows: any[][], differing: number}[]} */
  const parts = await ask("compare", { first, second });
  return parts.map(({ tab, figures, rows, differing }) => {
    const pairs = rows.map((pair) => pair.map((row) => row && readRow(row)));
    const title = `${capital(tab)}: ${counted(differing, "row")} ${differing === 1 ? "differs" : "differ"}`;
    const rest =
      differing > pairs.length &&
      element("p", "hint", `${number(differing - pairs.length)} more are not shown.`);
    const names = [firstName, secondName];
    return element(
      "section",
      "compared",
      element("h3", "", title),
      figureTable(figures, names),
      rowTable(pairs, names),
      rest,
    );
  });
}

/** @type {(tag: "th" | "td", cells: import("./dom.js").Child[]) => HTMLElement} */
const line = (tag, cells) =>
  element(
    "tr",
    "",
    cells.map((cell) => element(tag, "", cell)),
  );

/** @type {(figures: Figures[], names: string[]) => HTMLElement} */
function figureTable(figures, names) {
  const keys = Object.keys({ ...figures[0], ...figures[1] });
  const values = figures.map((own, at) =>
    line("td", [names[at], ...keys.map((key) => (key in own ? number(own[key]) : "–"))]),
  );
  const changes = keys
    .map((key) => figures[1][key] - figures[0][key])
    .map((change) => (Math.abs(change) > 0.05 ? signed(change) : ""));
  return element("table", "numbers", line("th", ["", ...keys]), values, line("td", ["Change", ...changes]));
}

/** @type {(pairs: (Row | null)[][], names: string[]) => HTMLElement | false} */
function rowTable(pairs, names) {
  const bars = pairs.flat().flatMap((row) => row?.bars ?? []);
  const start = bars.reduce((least, bar) => Math.min(least, bar.start), Infinity);
  const end = bars.reduce((most, bar) => Math.max(most, bar.end), start + 1);
  /** @param {number} minute */
  const xOf = (minute) => 1 + ((WIDTH - 2) * (minute - start)) / (end - start);
  /** @param {Row | null} row */
  const picture = (row) => {
    if (!row) return element("span", "hint", "There is none.");
    const canvas = element("canvas", { role: "img", ariaLabel: `${titleOf(row)}, ${row.total}` });
    Object.assign(canvas.style, { width: `${WIDTH}px`, height: `${HEIGHT}px` });
    paintBars(cleared(canvas, WIDTH, HEIGHT), row.bars, {
      xOf,
      top: 0,
      height: HEIGHT,
      width: WIDTH,
      colourOf,
    });
    return canvas;
  };
  const rows = pairs.map((pair) =>
    line("td", [capital(titleOf(/** @type {Row} */ (pair[0] ?? pair[1]))), ...pair.map(picture)]),
  );
  return rows.length > 0 && element("table", "pairs", line("th", ["", ...names]), rows);
}
