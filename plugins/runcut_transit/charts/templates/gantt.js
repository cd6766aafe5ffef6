// Blocks and duties along the hours of the day.

const ROUTE_COLOURS = [
  "#2f6db5",
  "#1f8a70",
  "#8659b5",
  "#b5527d",
  "#247f9e",
  "#66802b",
  "#4f58a8",
  "#96633a",
];
const LOOKS = new Map([
  ["trip", ["trip", "Trip, by route"]],
  ["deadhead", ["deadhead", "Deadhead"]],
  ["pull-out", ["depot", "Pull-out, pull-in"]],
  ["pull-in", ["depot", "Pull-out, pull-in"]],
  ["charge", ["charge", "Charge"]],
  ["sign-on", ["signing", "Sign-on, sign-off"]],
  ["sign-off", ["signing", "Sign-on, sign-off"]],
  ["travel", ["travel", "Travel"]],
  ["break", ["break", "Break"]],
  ["split", ["split", "Split"]],
]);
const MOST_ZOOM = 16;

function hoursOf(lanes) {
  const first = lanes.reduce((least, lane) => Math.min(least, lane.start), Infinity);
  const last = lanes.reduce((most, lane) => Math.max(most, lane.end), first + 1);
  const [start, end] = [Math.floor(first / 60) * 60, Math.ceil(last / 60) * 60];
  return { start, end, length: end - start, share: (minute) => (minute - start) / (end - start) };
}

function hourMarks(hours, most) {
  const step = 60 * Math.ceil(hours.length / 60 / most);
  const marks = [];
  for (let minute = hours.start; minute < hours.end; minute += step) {
    marks.push(styled(element("span", "mark", clock(minute)), { left: percent(hours.share(minute)) }));
  }
  return marks;
}

function placed(bar, { start, end }, hours) {
  return styled(bar, { left: percent(hours.share(start)), width: percent((end - start) / hours.length) });
}

function eventDetails(event) {
  const title = event.trip && (event.kind === "trip" || event.day) ? `Trip ${event.trip}` : null;
  const pairs = [
    ["Time", `${clock(event.start)} – ${clock(event.end)} (${event.end - event.start} min)`],
    ...["route", "from", "to", "block", "duty", "driver", "line"].map((key) => [capital(key), event[key]]),
    ["Headsign", event.headsign],
    ["Energy", event.kwh && `${number(Number(event.kwh))} kWh at ${number(Number(event.kw))} kW`],
    ["Worked", event.day && event.worked && clock(Number(event.worked))],
  ];
  return [element("b", "", title ?? capital(event.kind ?? "")), facts(pairs)];
}

function ganttTrack(lane, test, hours) {
  const bars = lane.events.map((event) => {
    const bar = element("div", `bar ${LOOKS.get(event.kind)?.[0] ?? "travel"}`);
    if (isTrip(event)) {
      bar.append(element("span", "", event.route));
      bar.style.background = ROUTE_COLOURS[lane.section.routes.get(event.route) % ROUTE_COLOURS.length];
    }
    if (test && !test.event(event)) bar.classList.add("dim");
    details.set(bar, () => eventDetails(event));
    return placed(bar, event, hours);
  });
  const waits = spells(lane).map((spell) =>
    placed(element("div", test ? "spell dim" : "spell"), spell, hours),
  );
  const track = styled(element("div", "track", waits, bars), { backgroundSize: percent(60 / hours.length) });
  track.onclick = () => showCard(lane);
  return track;
}

function gantt(title, nouns, lanes, hours) {
  const kinds = new Set(lanes.flatMap((lane) => lane.events.map((event) => event.kind)));
  const looks = new Map([...LOOKS].filter(([kind]) => kinds.has(kind)).map(([, look]) => look));
  const columns = [["In service", (lane) => lengthOf(lane.events.filter(isTrip)), clock]];
  if (lanes.some((lane) => lane.paid)) columns.push(["Paid", (lane) => lane.paid, clock]);
  else columns.push(["Spread", (lane) => lane.end - lane.start, clock]);

  let zoom = 1;
  const zoomBy = (factor) => () => {
    const { scroller, sheet } = list;
    const middle = (scroller.scrollLeft + scroller.clientWidth / 2) / scroller.scrollWidth;
    zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    sheet.style.width = percent(zoom);
    scroller.scrollLeft = middle * scroller.scrollWidth - scroller.clientWidth / 2;
  };
  const zoomer = (sign, label, factor) =>
    Object.assign(button(sign, zoomBy(factor), "zoom"), { ariaLabel: label });
  const list = laneList({
    title,
    nouns,
    lanes,
    columns,
    width: "900px",
    scale: element("div", "scale", hourMarks(hours, 26)),
    track: (lane, test) => ganttTrack(lane, test, hours),
    legend: legendOf([...looks]),
    controls: [zoomer("−", "Zoom out", 0.5), zoomer("+", "Zoom in", 2)],
  });
  return list;
}
