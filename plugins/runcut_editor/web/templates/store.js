// What the page knows of the plan, and the orders that change it.
import { NATURAL } from "./dom.js";
import { ROUTE_COLOURS } from "./painting.js";
import { Refusal, ask, request, tell } from "./server.js";

const SLOW_DELAY = 250; // milliseconds, in which another edit may come

export const store = {
  state: /** @type {State} */ ({ revision: -1, tab: "" }),
  /** @type {Map<string, Row>} */
  rows: new Map(),
  /** @type {{faults: Fault[], figures: Figures}} The rules across days, and lateness. They come later. */
  slow: { faults: [], figures: {} },
  isSlowStale: true,
  /** @type {Map<string, Fault[]>} Those of this tab, by the key of their row. */
  faultsOf: new Map(),
  /** @type {Map<string, string>} */
  colours: new Map(),
};

const events = new EventTarget();
/** @typedef {"state" | "figures" | "selection" | "places" | "job"} Topic */

/**
 * @param {Topic[]} topics
 * @param {() => unknown} listener
 */
export const on = (topics, listener) => topics.forEach((topic) => events.addEventListener(topic, listener));

/** @param {Topic} topic */
export const emit = (topic) => events.dispatchEvent(new Event(topic));

export const allFaults = () => [...store.state.faults, ...store.slow.faults];

/** @param {string} route */
export const colourOf = (route) => store.colours.get(route) ?? ROUTE_COLOURS[0];

/** @param {string} place */
export function placeName(place) {
  const names = store.state.places ?? {};
  return Object.hasOwn(names, place) ? names[place] : place;
}

/** @param {Row} row */
export const titleOf = (row) =>
  row.name ? `${row.kind} ${row.name}` : row.name === null ? `a new ${row.kind}` : "open work";

/**
 * @param {any} row As it is sent, with each bar as a list.
 * @returns {Row}
 */
export function readRow(row) {
  /** @param {any[]} fields */
  const readBar = ([look, start, end, label, value, origin, destination, trip, next]) => {
    return { look, start, end, label, value, origin, destination, trip, next };
  };
  const bars = row.bars.map(readBar);
  setOverlapsApart(bars);
  return { ...row, bars };
}

/** @param {Bar[]} bars In order of time. A piece's moves come straight after it. */
function setOverlapsApart(bars) {
  /** @type {Bar | undefined} */
  let upper;
  for (const bar of bars.filter((own) => own.value !== null)) {
    if (upper && bar.start < upper.end) [upper.half, bar.half] = [0, 1];
    else upper = bar;
  }
  let half;
  for (const bar of bars) {
    if (bar.look === "piece") half = bar.half;
    else bar.half ??= half;
  }
}

/** @param {State} state */
function take(state) {
  const isNews = state.revision !== store.state.revision;
  if (state.tab !== store.state.tab) store.slow.figures = {};
  store.state = state;
  if (isNews && (state.failure || state.notes.length)) {
    tell(state.failure || state.notes.join(" "), state.failure ? "error" : "note");
  }
  if (state.title) {
    const known = new Map([
      ...store.rows,
      ...state.rows.map((row) => /** @type {const} */ ([row.key, readRow(row)])),
    ]);
    store.rows = new Map(state.keys.map((key) => [key, /** @type {Row} */ (known.get(key))]));
    const routes = (state.routes ?? []).toSorted(NATURAL.compare);
    store.colours = new Map(routes.map((route, at) => [route, ROUTE_COLOURS[at % ROUTE_COLOURS.length]]));
    groupFaults();
    askSlow();
  }
  emit("state");
}

function groupFaults() {
  const own = allFaults().filter((fault) => fault.tab === store.state.tab);
  store.faultsOf = Map.groupBy(own, (fault) => fault.row);
}

let slowTimer = 0;
let isAskingSlow = false;

// Only one such question is under way at a time, since each keeps the server busy.
function askSlow() {
  store.isSlowStale = true;
  clearTimeout(slowTimer);
  slowTimer = setTimeout(async () => {
    if (isAskingSlow) return askSlow();
    const { tab } = store.state;
    isAskingSlow = true;
    const slow = await ask("slow", { tab }).finally(() => (isAskingSlow = false));
    if (slow.revision !== store.state.revision || tab !== store.state.tab) return;
    store.slow = slow;
    store.isSlowStale = false;
    groupFaults();
    emit("figures");
  }, SLOW_DELAY);
}

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * Requests that change what the page shows run one after another.
 * @param {() => Promise<void>} work
 */
function inTurn(work) {
  const done = queue.then(work);
  queue = done.catch(() => undefined);
  return done;
}

/** @param {string} [tab] By default the one in view. */
export const show = (tab) => inTurn(async () => take(await ask("state", { tab: tab ?? store.state.tab })));

/**
 * @param {string} name
 * @param {object} given
 */
export function order(name, given = {}) {
  return inTurn(async () => {
    const { revision, tab = "" } = store.state;
    try {
      const state = await request(
        `order/${name}`,
        "POST",
        JSON.stringify({ arguments: given, revision, tab }),
      );
      tell("");
      take(state);
    } catch (error) {
      if (error instanceof Refusal && error.conflict === "page") take(await ask("state", { tab }));
      throw error;
    }
  });
}

/**
 * Calls an edit of the Python API.
 * @param {string} name
 * @param {object} given
 * @param {string} label What undo will call it.
 */
export const edit = (name, given, label) =>
  order("edit", { tab: store.state.tab, edit: name, arguments: given, label });

/** Follows a job's progress, and the edits of other tabs. */
export async function watch() {
  await inTurn(async () => {
    const status = await ask("status");
    if (status.revision !== store.state.revision) return take(await ask("state", { tab: store.state.tab }));
    store.state.job = status.job;
    emit("job");
  });
  setTimeout(watch, 400);
}
