// A section's tables as lanes: a lane is a block, a duty or a row of a grid, with its events.

const NATURAL = new Intl.Collator("en", { numeric: true });
const isTrip = (event) => event.kind === "trip";
const lengthOf = (events) => events.reduce((sum, event) => sum + event.end - event.start, 0);

function timed(csv, places) {
  const events = parseCsv(csv ?? "");
  for (const event of events) {
    event.start = minutesOf(event.start);
    event.end = minutesOf(event.end);
    event.way = JSON.stringify([event.from, event.to]);
    event.from = places.get(event.from) ?? event.from;
    event.to = places.get(event.to) ?? event.to;
  }
  return events;
}

function lanesOf(events, key, label, known = []) {
  const groups = grouped(events, (event) => event[key]);
  const extras = new Map(known.map((each) => [each.name, each]));
  return [...new Set([...extras.keys(), ...groups.keys()])].map((name) => {
    const own = (groups.get(name) ?? []).sort((a, b) => a.start - b.start || a.end - b.end);
    const end = own.reduce((latest, event) => Math.max(latest, event.end), -Infinity);
    return { ...extras.get(name), name, label, key, events: own, start: own[0]?.start, end };
  });
}

// A table of trips alone has a break wherever a duty's piece changes.
function addBreaks(duty) {
  duty.events = duty.events.flatMap((event, at) => {
    const before = duty.events[at - 1];
    if (!before || before.piece === event.piece) return [event];
    const places = { from: before.to, to: event.from };
    return [{ kind: "break", duty: duty.name, start: before.end, end: event.start, ...places }, event];
  });
}

// The block, duty or crew in a violation's item.
const subjectOf = (item) => item.replace(/, (day|piece) \S+$/, "");

// Parses a section's tables when it is first needed.
function prepared(section) {
  if (section.lanes) return section;
  const places = new Map(section.places);
  const events = timed(section.events, places);
  for (const event of events) event.kind ??= "trip";
  section.trips = events.filter(isTrip);
  section.blocks = section.hasBlocks ? lanesOf(events, "block", "Block", section.buses) : [];
  section.blocks.sort((a, b) => NATURAL.compare(a.name, b.name));
  section.duties = lanesOf(events, "duty", "Duty", section.duties).filter((duty) => duty.events.length);
  section.duties.forEach(addBreaks);
  addOperations(section, events, places);
  section.routes = rankOf(section.trips.map((trip) => trip.route));
  for (const grid of section.grids) {
    grid.lanes = lanesOf(timed(grid.cells, places), grid.key, grid.label, grid.totals);
    for (const lane of grid.lanes) {
      lane.days = grid.days;
      lane.worked ??= lane.events.reduce(
        (sum, cell) => sum + Number(cell.worked ?? cell.end - cell.start),
        0,
      );
    }
  }
  section.lanes = [section.blocks, section.duties, ...section.grids.map((grid) => grid.lanes)].flat();
  const faults = grouped(section.violations, ([item]) => subjectOf(item));
  for (const lane of section.lanes) {
    lane.section = section;
    const named = (noun) => faults.get(`${noun} ${lane.name}`);
    lane.faults = named(lane.key) ?? (lane.key === "crew" ? named("driver") : null) ?? [];
  }
  return section;
}

// Gives trips their headsigns and timing points, travel its mode, and duties their depots and pieces.
function addOperations(section, events, places) {
  const timings = new Map(section.timings?.map(([trip, start, at]) => [trip, [start, ...section.patterns[at]]]));
  const modes = new Map(section.modes?.map(([from, to, mode]) => [JSON.stringify([from, to]), mode]));
  for (const event of events) {
    const [start, headsign, points] = (isTrip(event) && timings.get(event.trip)) || [];
    const passed = points?.map(([after, name]) => [start + after, name]);
    event.headsign = headsign;
    event.points = passed?.filter(([time]) => event.start < time && time < event.end);
    if (event.kind === "travel") event.mode = modes.get(event.way);
  }
  const depots = new Map(section.depots);
  const pieces = timed(section.pieces, places).sort((a, b) => a.start - b.start);
  for (const own of grouped(pieces, (piece) => piece.block).values()) {
    own.forEach((piece, at) => {
      const [from, to] = JSON.parse(piece.way);
      const meets = (other, place, time) => other && (!depots.has(place) || time === 0) && other.duty;
      piece.relieves = meets(own[at - 1], from, piece.start - own[at - 1]?.end);
      piece.relievedBy = meets(own[at + 1], to, own[at + 1]?.start - piece.end);
    });
  }
  const byDuty = grouped(pieces, (piece) => piece.duty);
  for (const duty of section.duties) {
    duty.pieces = byDuty.get(duty.name) ?? [];
    duty.depot = depots.get(duty.depot) ?? (depots.size === 1 ? [...depots.values()][0] : "");
  }
}

function rankOf(names) {
  return new Map([...new Set(names)].sort(NATURAL.compare).map((name, rank) => [name, rank]));
}

// The stretches in which a bus is out of the depot, or a crew is on duty.
function spells(lane) {
  const found = [];
  let open = null;
  for (const event of lane.events) {
    if (event.kind === "charge") continue;
    if (event.kind === "split") open = null;
    else if (open) open.end = Math.max(open.end, event.end);
    else found.push((open = { start: event.start, end: event.end, day: event.day }));
    if (lane.key === "block" && event.kind === "pull-in") open = null;
  }
  return found;
}

const SEARCHED = ["trip", "route", "block", "duty", "crew", "line", "driver"];

// Each searched field's names in a lane, as one text with a line for each, which is quick to search.
function namesIn(lane) {
  const names = (field) => (field === lane.key ? [lane.name] : lane.events.map((event) => event[field]));
  const lines = (field) => `\n${[...new Set(names(field))].join("\n").toLowerCase()}\n`;
  return (lane.names ??= Object.fromEntries(SEARCHED.map((field) => [field, lines(field)])));
}

function matcher(fields, wanted) {
  const fits = (name) => name && `\n${name.toLowerCase()}\n`.includes(wanted);
  return {
    event: (event) => fields.some((field) => fits(event[field])),
    lane: (lane) => fields.some((field) => namesIn(lane)[field].includes(wanted)),
  };
}

// Tests of events and lanes. "route 5" looks at one field. Failing whole names, parts of names match.
function searchFor(query, lanes) {
  const typed = query.trim().toLowerCase();
  if (!typed) return null;
  const [, field, rest] = typed.match(/^(\w+)[\s:]+(.+)$/) ?? [];
  const named = field === "driver" ? ["driver", "crew"] : SEARCHED.filter((each) => each === field);
  const whole = [matcher(named, `\n${rest}\n`), matcher(SEARCHED, `\n${typed}\n`)];
  const tests = [...whole, matcher(named, rest), matcher(SEARCHED, typed)];
  return tests.find((test) => lanes.some(test.lane)) ?? tests[0];
}
