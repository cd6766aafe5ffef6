// What can be done to the selection. Each action calls one edit of the Python API.
import { reveal } from "./boards.js";
import { openDialog } from "./dialogs.js";
import { NATURAL, clock, counted, labelled, minutesIn, select, timeInput } from "./dom.js";
import { barsOf, choose, describe, findPlaces, moveTo, selection, touchedRows } from "./selection.js";
import { ask, tell } from "./server.js";
import { edit, placeName, store, titleOf } from "./store.js";

/** @typedef {{label: string, key?: string, run: () => unknown}} Action */

/** @type {(bar: Bar) => Promise<Reliefs>} */
export const reliefsOf = (bar) => ask("reliefs", { tab: store.state.tab, piece: bar.value });

/** @type {(bar: Bar, edge: "start" | "end", to: number) => Promise<void>} */
export const moveRelief = (bar, edge, to) =>
  edit(
    "move_relief",
    { block: bar.label, time: bar[edge], to },
    `Move a relief on block ${bar.label} to ${clock(to)}`,
  );

/** @returns {Action[]} Those that fit the selection. */
export function actions() {
  const { bars } = selection;
  if (!bars.length) return [];
  const { kind } = bars[0].row;
  const isGiven = kind === "block" && store.state.task === "crews";
  const moves = [
    { label: "Where else could this go?", key: "w", run: findPlaces },
    { label: `To a new ${kind}`, key: "n", run: () => moveTo(null) },
    ...(kind === "block" || !bars[0].row.name
      ? []
      : [{ label: "Leave open", key: "Delete", run: () => moveTo("") }]),
  ];
  return [...(isGiven ? [] : moves), ...{ block: ofTrips, duty: ofPieces, crew: ofDays }[kind](bars)];
}

/** @type {(bars: Picked[]) => Action[]} */
function ofTrips(bars) {
  const [{ row, bar }] = bars;
  const trips = bars.map((own) => own.bar.trip);
  /** @type {(minutes: number, key: string) => Action} */
  const shift = (minutes, key) => {
    const label = `${Math.abs(minutes)} min ${minutes < 0 ? "earlier" : "later"}`;
    return { label, key, run: () => edit("shift_trips", { trips, minutes }, `Run ${describe()} ${label}`) };
  };
  const hasChoice = (store.state.fleet?.length ?? 0) > 1 && touchedRows().length === 1;
  return [
    shift(-1, ","),
    shift(1, "."),
    ...(bars.length > 1
      ? []
      : [
          { label: "Retime…", key: "r", run: () => retime(bar) },
          { label: "Copy…", key: "c", run: () => copy(bar) },
        ]),
    { label: "Delete", key: "Delete", run: () => edit("delete_trips", { trips }, `Delete ${describe()}`) },
    ...(hasChoice ? [{ label: "Depot or bus…", key: "b", run: () => changeBus(row) }] : []),
  ];
}

/** @type {(bars: Picked[]) => Action[]} */
function ofPieces([{ bar }, ...others]) {
  if (others.length) return [];
  const join = () => edit("join_pieces", { piece: bar.value }, `Join ${describe()} with the next on its bus`);
  return [
    { label: "Cut…", key: "c", run: () => cut(bar) },
    { label: "Join the next", key: "j", run: join },
    { label: "Move a relief…", key: "r", run: () => chooseRelief(bar) },
  ];
}

/** @type {(bars: Picked[]) => Action[]} */
function ofDays(bars) {
  const { name } = bars[0].row;
  const days = bars.map(({ bar }) => bar.value[1]);
  const span = { crew: name, first: Math.min(...days), last: Math.max(...days) };
  if (!name || touchedRows().length > 1) return [];
  if (bars.every(({ bar }) => bar.look === "leave")) {
    return [
      {
        label: "Take the leave back",
        key: "l",
        run: () => edit("remove_leave", span, `Take back leave of crew ${name}`),
      },
    ];
  }
  return [{ label: "Enter leave…", key: "l", run: () => enterLeave(name, span.first, span.last) }];
}

export function togglePins() {
  const rows = touchedRows();
  if (!rows.length) return tell("Select some rows first. A click on a row's name selects it.", "note");
  const on = !rows.every((row) => row.pinned);
  /** @param {Kind} kind */
  const names = (kind) => rows.filter((row) => row.kind === kind).map((row) => row.name);
  const label = `${on ? "Pin" : "Unpin"} ${rows.length > 1 ? counted(rows.length, "row") : titleOf(rows[0])}`;
  if (store.state.days) return edit("pin_crews", { crews: names("crew"), on }, label);
  return edit("pin", { blocks: names("block"), duties: names("duty"), on }, label);
}

/** @param {Bar} bar */
function retime(bar) {
  const [start, end] = [timeInput(bar.start), timeInput(bar.end)];
  start.oninput = () => start.validity.valid && (end.value = clock(minutesIn(start) + bar.end - bar.start));
  const submit = () =>
    edit(
      "retime_trip",
      { trip: bar.trip, start: minutesIn(start), end: minutesIn(end) },
      `Retime trip ${bar.trip}`,
    );
  openDialog(`Retime trip ${bar.trip}`, [labelled("Leaves", start), labelled("Arrives", end)], {
    verb: "Retime",
    submit,
  });
  start.select();
}

/** @param {Bar} bar */
function copy(bar) {
  const start = timeInput(bar.start + 60);
  const submit = () =>
    withNewTrip("copy_trip", { trip: bar.trip, start: minutesIn(start) }, `Copy trip ${bar.trip}`);
  openDialog(`Copy trip ${bar.trip}`, [labelled("The copy leaves", start)], { verb: "Copy", submit });
  start.select();
}

const allTrips = () => [...store.rows.values()].filter((row) => row.kind === "block").flatMap(barsOf);

export function addTrip() {
  const trips = allTrips().map(({ bar }) => bar);
  const model = selection.bars.find(({ bar }) => bar.trip)?.bar ?? trips[0];
  /** @type {[string, string][]} */
  const terminals = [...new Set(trips.flatMap((bar) => [bar.origin, bar.destination]))].map((place) => [
    place,
    placeName(place),
  ]);
  terminals.sort((a, b) => NATURAL.compare(a[1], b[1]));
  const route = select(
    [...store.colours.keys()].map((name) => [name, name || "No route"]),
    model.label,
  );
  const [origin, destination] = [select(terminals, model.origin), select(terminals, model.destination)];
  const [start, end] = [timeInput(model.start), timeInput(model.end)];
  let length = model.end - model.start;
  start.oninput = () => start.validity.valid && (end.value = clock(minutesIn(start) + length));
  route.onchange = () => {
    const alike = trips.find((bar) => bar.label === route.value) ?? model;
    [origin.value, destination.value, length] = [alike.origin, alike.destination, alike.end - alike.start];
    start.dispatchEvent(new Event("input"));
  };
  const submit = () => {
    const way = { route: route.value, origin: origin.value, destination: destination.value };
    return withNewTrip("add_trip", { ...way, start: minutesIn(start), end: minutesIn(end) }, "Add a trip");
  };
  const fields = Object.entries({ Route: route, From: origin, To: destination, Leaves: start, Arrives: end });
  openDialog(
    "Add a trip",
    fields.map(([label, control]) => labelled(label, control)),
    { verb: "Add", submit },
  );
}

/**
 * The new trip is then selected, with the blocks that could take it.
 * @type {(name: string, given: object, label: string) => Promise<void>}
 */
async function withNewTrip(name, given, label) {
  const known = new Set(allTrips().map(({ bar }) => bar.trip));
  await edit(name, given, label);
  const added = allTrips().filter(({ bar }) => !known.has(bar.trip));
  choose(added);
  setTimeout(() => reveal(added[0].row, added[0].bar.start));
  if (store.state.task !== "crews") findPlaces();
}

/** @param {Row} row */
function changeBus(row) {
  const fleet = store.state.fleet ?? [];
  const present = fleet.findIndex(([depot, bus]) => depot === row.bus?.[0] && bus === row.bus[1]);
  const kinds = select(
    fleet.map(([depot, bus], at) => [String(at), [bus, placeName(depot)].filter(Boolean).join(" at ")]),
    String(present),
  );
  const submit = () => {
    const [depot, bus] = fleet[Number(kinds.value)];
    return edit("set_bus", { block: row.name, depot, bus }, `Change the bus of block ${row.name}`);
  };
  openDialog(`Block ${row.name}`, [labelled("Depot and bus", kinds)], { verb: "Change", submit });
}

/** @type {(points: [number, string][], prefix?: string) => [string, string][]} */
const pointOptions = (points, prefix = "") =>
  points.map(([time, place]) => [`${prefix}${time}`, `${clock(time)} at ${placeName(place)}`]);

/** @param {Bar} bar */
async function cut(bar) {
  const { within } = await reliefsOf(bar);
  if (!within.length) return tell("This piece has no relief point at which it could be cut.", "note");
  const points = select(pointOptions(within), String(within[within.length >> 1][0]));
  const submit = () =>
    edit("cut_piece", { piece: bar.value, time: Number(points.value) }, `Cut a piece on block ${bar.label}`);
  openDialog("Cut the piece", [labelled("The rest becomes a new duty from", points)], {
    verb: "Cut",
    submit,
  });
}

/** @param {Bar} bar */
async function chooseRelief(bar) {
  const reliefs = await reliefsOf(bar);
  /** @type {(edge: "start" | "end", verb: string) => [string, string][]} */
  const options = (edge, verb) =>
    pointOptions(
      reliefs[edge].filter(([time]) => time !== bar[edge]),
      `${edge} `,
    ).map(([value, label]) => [value, `${verb} at ${label}`]);
  const points = select([...options("start", "Take the bus"), ...options("end", "Leave the bus")]);
  if (!points.length) return tell("This driver has no relief that could be moved.", "note");
  const submit = () => {
    const [edge, time] = points.value.split(" ");
    return moveRelief(bar, /** @type {"start" | "end"} */ (edge), Number(time));
  };
  openDialog("Move a relief", [labelled("This driver is to", points)], { verb: "Move", submit });
}

/** @type {(crew: string, first: number, last: number) => void} */
function enterLeave(crew, first, last) {
  /** @type {[string, string][]} */
  const days = (store.state.days ?? []).map((heading, day) => [String(day), heading]);
  const [from, to] = [select(days, String(first)), select(days, String(last))];
  const submit = () =>
    edit(
      "enter_leave",
      { crew, first: Number(from.value), last: Number(to.value) },
      `Enter leave of crew ${crew}`,
    );
  openDialog(`Leave of crew ${crew}`, [labelled("First day", from), labelled("Last day", to)], {
    verb: "Enter leave",
    submit,
  });
}
