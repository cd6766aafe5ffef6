// The map of a new plan: its routes, its terminals and its depot.
import { INK, ROUTE_COLOURS, cleared } from "./painting.js";

const MARGIN = 50;
const REACH = 9; // pixels, within which a click is on a stop

export class RouteMap {
  /** @type {Point[]} Every stop and terminal. */
  #stops = [];
  #zoom = 1;
  #shift = [0, 0];

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Survey} survey
   * @param {(stop: Point | undefined, position: Point | null) => void} onClick
   */
  constructor(canvas, survey, onClick) {
    this.canvas = canvas;
    this.survey = survey;
    /** @type {Point[]} */
    this.depots = survey.depots;
    /** @type {Map<string, Point>} */
    this.reliefs = new Map();
    const all = [...survey.terminals, ...survey.courses.flatMap(([, stops]) => stops)];
    this.hasPositions = survey.terminals.every((stop) => stop.lat !== null);
    this.#stops = this.hasPositions ? all.filter((stop) => stop.lat !== null) : survey.terminals;
    this.stretch = this.hasPositions ? Math.cos(((this.#stops[0].lat ?? 0) * Math.PI) / 180) : 1;
    const spots = [...this.#stops, ...survey.depots].flatMap((stop) =>
      [this.#flat(stop)].filter((spot) => spot !== null),
    );
    this.low = [0, 1].map((at) => spots.reduce((least, spot) => Math.min(least, spot[at]), Infinity));
    this.high = [0, 1].map((at) => spots.reduce((most, spot) => Math.max(most, spot[at]), -Infinity));
    this.#listen(onClick);
  }

  /** @param {Point} stop Without positions, the terminals stand in a ring. */
  #flat(stop) {
    if (this.hasPositions)
      return stop.lat === null || stop.lon === null ? null : [stop.lon * this.stretch, -stop.lat];
    const at = this.survey.terminals.findIndex(({ id }) => id === stop.id);
    const angle = (2 * Math.PI * at) / this.survey.terminals.length;
    return at < 0 ? [0, 0] : [Math.cos(angle), Math.sin(angle)];
  }

  /** The pixels for each unit, and those of the origin. */
  get #view() {
    const size = [this.canvas.clientWidth, this.canvas.clientHeight];
    const scale =
      this.#zoom *
      Math.min(...size.map((room, at) => (room - 2 * MARGIN) / Math.max(this.high[at] - this.low[at], 1e-3)));
    return {
      scale,
      origin: size.map(
        (room, at) => room / 2 + this.#shift[at] - (scale * (this.low[at] + this.high[at])) / 2,
      ),
    };
  }

  /** @param {Point} stop */
  pixelsOf(stop, { scale, origin } = this.#view) {
    const [x, y] = this.#flat(stop) ?? [NaN, NaN];
    return /** @type {const} */ ([origin[0] + scale * x, origin[1] + scale * y]);
  }

  /** @param {MouseEvent} at A terminal goes before a stop. */
  #stopAt({ offsetX, offsetY }) {
    const view = this.#view;
    /** @param {Point} stop */
    const distance = (stop) =>
      Math.hypot(...this.pixelsOf(stop, view).map((pixels, at) => pixels - [offsetX, offsetY][at]));
    const near = [this.survey.terminals, this.#stops].map((stops) =>
      stops.filter((stop) => distance(stop) < REACH),
    );
    return near.find((stops) => stops.length)?.sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @param {(stop: Point | undefined, position: Point | null) => void} onClick */
  #listen(onClick) {
    const { canvas } = this;
    let moved = 0;
    canvas.onpointerdown = () => (moved = 0);
    canvas.onpointermove = (at) => {
      if (!at.buttons) return void (canvas.title = this.#stopAt(at)?.name ?? "");
      moved += Math.abs(at.movementX) + Math.abs(at.movementY);
      this.#shift = [this.#shift[0] + at.movementX, this.#shift[1] + at.movementY];
      this.paint();
    };
    canvas.onclick = (at) => {
      const { scale, origin } = this.#view;
      const [lat, lon] = [(origin[1] - at.offsetY) / scale, (at.offsetX - origin[0]) / scale / this.stretch];
      const id = `${lat.toFixed(5)},${lon.toFixed(5)}`;
      if (moved < 4) onClick(this.#stopAt(at), this.hasPositions ? { id, name: id, lat, lon } : null);
    };
    canvas.onwheel = (wheel) => {
      wheel.preventDefault();
      const factor = Math.max(Math.exp(-wheel.deltaY / 400), 0.5 / this.#zoom);
      const pointer = [wheel.offsetX - canvas.clientWidth / 2, wheel.offsetY - canvas.clientHeight / 2];
      this.#shift = this.#shift.map((shift, at) => pointer[at] + factor * (shift - pointer[at]));
      this.#zoom *= factor;
      this.paint();
    };
  }

  paint() {
    const context = cleared(this.canvas, this.canvas.clientWidth, this.canvas.clientHeight);
    const view = this.#view;
    const routes = [...new Set(this.survey.courses.map(([route]) => route))];
    Object.assign(context, {
      lineWidth: 2,
      lineJoin: "round",
      globalAlpha: 0.6,
      font: "12px system-ui, sans-serif",
    });
    for (const [route, stops] of this.survey.courses) {
      context.strokeStyle = ROUTE_COLOURS[routes.indexOf(route) % ROUTE_COLOURS.length];
      context.beginPath();
      for (const stop of stops) context.lineTo(...this.pixelsOf(stop, view));
      context.stroke();
    }
    Object.assign(context, { globalAlpha: 1, lineWidth: 1.5, strokeStyle: INK, textBaseline: "middle" });
    /** @type {(stops: Iterable<Point>, colour: string, shape: string) => void} */
    const mark = (stops, colour, shape) => {
      context.fillStyle = colour;
      for (const stop of stops) {
        const path = new Path2D(`M${this.pixelsOf(stop, view).join(" ")}${shape}z`);
        context.fill(path);
        context.stroke(path);
      }
    };
    mark(this.survey.terminals, "#fff", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0");
    mark(this.reliefs.values(), "#fbd867", "m0-8l8 8l-8 8l-8-8");
    mark(this.depots, INK, "m0-10l9 7v11h-18v-11");
    this.#label(context, [
      ...this.depots.map((depot) => ({ ...depot, name: "Depot" })),
      ...this.reliefs.values(),
      ...this.survey.terminals,
    ]);
  }

  /**
   * A name that would cover an earlier one is left out.
   * @param {CanvasRenderingContext2D} context
   * @param {Point[]} stops
   */
  #label(context, stops) {
    /** @type {number[][]} */
    const taken = [];
    const view = this.#view;
    Object.assign(context, { fillStyle: INK, strokeStyle: "#fbfcfd", lineWidth: 3 });
    for (const stop of stops) {
      const [x, y] = this.pixelsOf(stop, view);
      const { width } = context.measureText(stop.name);
      const left = x + 12 + width > this.canvas.clientWidth ? x - 12 - width : x + 12;
      if (
        taken.some(
          ([from, to, level]) => from < left + width + 14 && left < to + 14 && Math.abs(level - y) < 18,
        )
      )
        continue;
      taken.push([left, left + width, y]);
      context.strokeText(stop.name, left, y);
      context.fillText(stop.name, left, y);
    }
  }
}
