// Blocks and duties along the hours of the day.

const lookOf = ({ kind }) => (kind?.startsWith("pull-") ? "depot" : kind in LOOKS ? kind : "travel");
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
  const waits = spells(lane).map((spell) => ({ ...spell, look: "spell", isDim: Boolean(test) }));
  const bars = lane.events.map((event) => {
    return { ...event, look: lookOf(event), label: event.route, isDim: test && !test.event(event) };
  });
  const colourOf = (route) => ROUTE_COLOURS[(lane.section.routes.get(route) ?? 0) % ROUTE_COLOURS.length];
  const canvas = element("canvas");
  const track = styled(element("div", "track", canvas), { backgroundSize: percent(60 / hours.length) });
  new ResizeObserver(() => {
    const { clientWidth: width, clientHeight: height } = track;
    const xOf = (minute) => width * hours.share(minute);
    paintBars(cleared(canvas, width, height), [...waits, ...bars], { xOf, top: 0, height, width, colourOf });
  }).observe(track);
  details.set(track, (pointer) => {
    const box = track.getBoundingClientRect();
    const time = hours.start + ((pointer.clientX - box.left) / box.width) * hours.length;
    const event = lane.events.findLast(({ start, end }) => start <= time && time <= end);
    return event ? eventDetails(event) : laneDetails(lane);
  });
  track.onclick = () => showCard(lane);
  return track;
}

function gantt(title, nouns, lanes, hours) {
  const used = new Set(lanes.flatMap((lane) => lane.events.map(lookOf)));
  const looks = Object.entries(LOOKS).filter(([look]) => used.has(look) && look !== "sign-off");
  const legend = legendOf(looks.map(([, [, , , name]]) => ["", name]));
  looks.forEach(([, [background]], at) => styled(legend.children[at].firstChild, { background }));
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
    legend,
    controls: [zoomer("−", "Zoom out", 0.5), zoomer("+", "Zoom in", 2)],
  });
  return list;
}
