// The card of a duty, a block or a crew: on the screen, and one to a page on paper.

function laneFacts(lane) {
  const total = (kind) => lengthOf(lane.events.filter((event) => event.kind === kind));
  const hours = (minutes) => minutes && clock(minutes);
  if (lane.days) {
    const days = ["Days worked", number(daysOf(lane).size)];
    const pay = (lane.pay ?? []).map(([item, minutes]) => [`Pay for ${item}`, hours(Math.round(minutes))]);
    const paid = ["Paid", hours(Math.round(lane.paid ?? 0))];
    return facts([days, ["Worked", clock(lane.worked)], ["Balance", signed(lane.balance)], paid, ...pay]);
  }
  const empty = total("deadhead") + total("pull-out") + total("pull-in");
  const signing = total("sign-on") + total("sign-off");
  const isWhole = lane.pieces?.length > 0; // its events then give the whole day
  return facts([
    ["Driver", lane.driver],
    ["Depot", lane.depot],
    ["Type", lane.type],
    ["Bus", lane.bus],
    ["Day", lane.day],
    ["Start", clock(lane.start)],
    ["End", clock(lane.end)],
    ["In service", hours(total("trip"))],
    ["Empty running", hours(empty)],
    ["Charging", hours(total("charge"))],
    ["Breaks", hours(total("break"))],
    ["Travel", hours(total("travel"))],
    ["Signing", hours(signing)],
    ["Standing", isWhole && hours(lengthOf(waitsOf(lane)))],
    ["Split", hours(total("split"))],
    ["Spread", isWhole && clock(lane.end - lane.start)],
    ["Worked", hours(lane.worked)],
    ["Paid", hours(lane.paid)],
    ["Overtime", hours(lane.overtime)],
    ...(lane.pay ?? []).map(([item, minutes]) => [`Pay for ${item}`, hours(Math.round(minutes))]),
  ]);
}

function laneFaults(lane) {
  return lane.faults.map(([item, message]) => element("p", "fault", `${capital(item)}: ${message}`));
}

function laneDetails(lane) {
  return [element("b", "", `${lane.label} ${lane.name}`), laneFacts(lane), ...laneFaults(lane)];
}

// The minutes of a duty that no event has.
function waitsOf(lane) {
  return lane.events.flatMap((event, at) => {
    const { end: start, to } = lane.events[at - 1] ?? {};
    return start < event.start ? [{ kind: "stand", start, end: event.start, from: to, to }] : [];
  });
}

// Many feeds begin a headsign with its route.
function tripTitle({ route, headsign }) {
  const sign = route && headsign?.startsWith(`${route} `) ? headsign.slice(`${route} `.length) : headsign;
  return [route && `Route ${route}`, sign].filter(Boolean).join(" · ") || "Trip";
}

// An id that is broken over two lines reads as two. Long ones must break, or they would push the table off the page.
function unbroken(id) {
  return id?.length <= 12 ? element("span", "unbroken", id) : id;
}

function activity(event) {
  const points = event.points?.map(([time, name]) => `${clock(time)} ${name}`).join(" · ");
  const way = event.from === event.to && !event.trip ? event.from : `${event.from} → ${event.to}`;
  const what = isTrip(event) ? element("b", "", tripTitle(event)) : [capital(event.kind), event.mode, event.staysWithBus && "(stay with the bus)"].filter(Boolean).join(" ");
  return [what, [way, points && element("small", "", points)]];
}

// A duty card or a running board, in order of time. On a card, the minutes add up to the spread.
function dayTable(lane) {
  const other = lane.key === "duty" ? "block" : "duty";
  const pieces = lane.pieces ?? [];
  const pieceOf = (event) =>
    pieces.find((piece) => piece.start <= event.start && event.end <= piece.end && (event.block === piece.block || (!event.block && event.start < event.end)));
  const lines = lane.events.map((event) => {
    const piece = pieceOf(event);
    const shown = activity({ ...event, staysWithBus: piece && event.kind === "break" });
    const cells = [clock(event.start), clock(event.end), event.end - event.start, ...shown, unbroken(event.trip), event[other]];
    return { kind: event.kind, start: event.start, end: event.end, piece, cells };
  });
  const headings = ["Start", "End", "Min", "Activity", "Where", "Trip", capital(other)];
  if (pieces.length) headings[2] = ["Min", element("small", "", " +stand")];
  const handovers = pieces.flatMap((piece) => [piece.start, piece.end]);
  for (const wait of pieces.length ? waitsOf(lane) : []) {
    const cuts = [wait.start, ...handovers.filter((time) => wait.start < time && time < wait.end), wait.end];
    for (const [start, end] of cuts.slice(1).map((end, at) => [cuts[at], end])) {
      if (start < end) addWait(lines, { start, end, piece: pieceOf({ start, end }), place: wait.from });
    }
  }
  const made = table(headings, lines.map((line) => line.cells));
  const rows = [...made.tBodies[0].rows];
  lines.forEach((line, at) => (rows[at].dataset.kind = line.kind));
  const note = (text) => element("tr", "relief", Object.assign(element("td", "", text), { colSpan: headings.length }));
  for (const piece of pieces) {
    const held = rows.filter((_, at) => lines[at].piece === piece);
    const who = (word, duty) => (duty && duty !== lane.name ? ` ${word} duty ${duty}` : "");
    held[0]?.before(note(`${clock(piece.start)} Take block ${piece.block}${who("from", piece.relieves)} at ${piece.from}`));
    held.at(-1)?.after(note(`${clock(piece.end)} Leave it${who("to", piece.relievedBy)} at ${piece.to}`));
  }
  return made;
}

// A stand is noted beside the row before it, unless the crew has changed bus in between.
function addWait(lines, { start, end, piece, place }) {
  const at = lines.findLastIndex((line) => line.end <= start);
  const before = lines[at];
  if (before.piece === piece && !Array.isArray(before.cells[2])) {
    before.cells[2] = [String(before.cells[2]), element("small", "", `+${end - start}`)];
    return;
  }
  const what = piece ? "Stand by the bus" : "Wait";
  const cells = [clock(start), clock(end), end - start, what, place, "", piece?.block];
  lines.splice(at + 1, 0, { kind: "stand", start, end, piece, cells });
}

function eventTable(lane) {
  if (lane.section.pieces || lane.section.buses?.length) return dayTable(lane);
  const events = lane.days ? lane.events.toSorted((a, b) => a.day - b.day) : lane.events;
  const column = (key) => [capital(key), (event) => key !== lane.key && event[key]];
  const columns = [
    ["Day", (event) => lane.days?.[event.day - 1]],
    ["Start", (event) => clock(event.start)],
    ["End", (event) => clock(event.end)],
    [lane.days ? "Kind" : "Activity", (event) => capital(event.kind ?? "")],
    ...["route", "trip", "from"].map(column),
    ["To", (event) => (event.trip || event.to !== event.from) && event.to],
    ...["block", "duty", "line", "crew"].map(column),
  ].filter(([, cell]) => events.some(cell));
  const made = table(
    columns.map(([heading]) => heading),
    events.map((event) => columns.map(([, cell]) => cell(event))),
  );
  if (!lane.days) events.forEach((event, at) => (made.tBodies[0].rows[at].dataset.kind = event.kind));
  return made;
}

function sheet(look, title, when, ...content) {
  const about = [document.querySelector("h1").firstChild.textContent.trim(), ...when].filter(Boolean).join(" · ");
  const heading = element("div", "heading", element("h2", "", title), element("span", "count", about));
  const rows = content.at(-1); // its foot repeats on each page, if it needs several
  const name = Object.assign(element("td", "", `${title} · ${about}`), { colSpan: rows.tHead.rows[0].cells.length });
  rows.append(element("tfoot", "", element("tr", "", name)));
  return element("article", `card ${look}`, heading, ...content);
}

function card(lane) {
  const when = [capital(lane.section.name), lane.section.dates];
  return sheet("", `${lane.label} ${lane.name}`, when, laneFacts(lane), laneFaults(lane), eventTable(lane));
}

function showCard(lane) {
  const dialog = byId("card");
  const actions = [button("Print", () => printSheets([card(lane)])), button("Close", () => dialog.close())];
  dialog.replaceChildren(element("div", "", element("div", "actions", actions), card(lane)));
  dialog.onclick = (click) => click.target === dialog && dialog.close();
  byId("tip").hidden = true;
  dialog.showModal();
}

function printSheets(sheets) {
  byId("sheets").replaceChildren(element("div", "", sheets));
  addEventListener("afterprint", () => byId("sheets").replaceChildren(), { once: true });
  print();
}
