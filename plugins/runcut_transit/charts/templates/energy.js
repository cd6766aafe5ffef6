// Each electric bus's charge through the day, each charger's use, and the power drawn at each place.

function energyCharts(section, hours) {
  const levels = grouped(parseCsv(section.battery ?? ""), (row) => row.block);
  const buses = section.blocks.filter((block) => levels.has(block.name));
  if (!buses.length) return { lists: [], nodes: [] };
  for (const bus of buses) {
    bus.levels = levels.get(bus.name).map((row) => [minutesOf(row.time), Number(row.percent)]);
    bus.levels.sort((a, b) => a[0] - b[0]);
    bus.lowest = Math.min(...bus.levels.map(([, level]) => level));
  }
  const names = new Map(section.places);
  const charges = timed(section.charges, names).sort((a, b) => a.start - b.start);
  for (const charge of charges) Object.assign(charge, { kind: "charge", from: names.get(charge.place) ?? charge.place });
  const common = { width: "900px", scale: () => element("div", "scale", hourMarks(hours, 26)) };
  const batteries = laneList({
    ...common,
    scale: common.scale(),
    title: "Batteries",
    nouns: ["block"],
    lanes: buses,
    columns: [
      ["Lowest", (bus) => bus.lowest, (level) => `${Math.round(level)}%`],
      ["At the end", (bus) => bus.levels.at(-1)[1], (level) => `${Math.round(level)}%`],
    ],
    track: (bus) => batteryTrack(bus, hours),
    legend: legendOf([["charge", "Charge in the battery, over the dashed reserve"]]),
  });
  if (!charges.length) return { lists: [batteries], nodes: [] };
  const chargers = laneList({
    ...common,
    scale: common.scale(),
    title: "Chargers",
    nouns: ["charger"],
    lanes: chargerLanes(section, charges),
    columns: [
      ["In use", (lane) => lengthOf(lane.events), clock],
      ["kWh", (lane) => lane.events.reduce((sum, charge) => sum + Number(charge.kwh), 0), (kwh) => number(Math.round(kwh))],
    ],
    track: (lane, test) => ganttTrack(lane, test, hours),
  });
  return { lists: [batteries, chargers], nodes: [powerChart(charges, hours)] };
}

function batteryTrack(bus, hours) {
  const picture = svg("svg", { viewBox: `${hours.start} 0 ${hours.length} 100`, preserveAspectRatio: "none" });
  const [[first], [last]] = [bus.levels[0], bus.levels.at(-1)];
  const points = [[first, 0], ...bus.levels, [last, 0]].map(([time, level]) => `${time},${100 - level}`);
  const floor = 100 - (bus.reserve ?? 0);
  picture.append(svg("polygon", { points: points.join(" ") }), svg("line", { x1: first, x2: last, y1: floor, y2: floor }));
  const track = element("div", "track", picture);
  details.set(track, (pointer) => {
    const box = track.getBoundingClientRect();
    const time = hours.start + ((pointer.clientX - box.left) / box.width) * hours.length;
    const [when, level] = bus.levels.reduce((a, b) => (Math.abs(b[0] - time) < Math.abs(a[0] - time) ? b : a));
    return [element("b", "", `Block ${bus.name}`), facts([[clock(when), `${number(level)}%`]])];
  });
  track.onclick = () => showCard(bus);
  return track;
}

// Each charge goes to the first charger of its place that is free.
function chargerLanes(section, charges) {
  return [...grouped(charges, (charge) => charge.from)].flatMap(([place, own]) => {
    const lanes = [];
    for (const charge of own) {
      let lane = lanes.find((each) => each.end <= charge.start);
      if (!lane) {
        lane = { name: `${place} ${lanes.length + 1}`, label: "Charger", key: "charger", events: [], faults: [] };
        lanes.push(Object.assign(lane, { section, start: charge.start }));
      }
      lane.events.push(charge);
      lane.end = charge.end;
    }
    return lanes;
  });
}

function powerChart(charges, hours) {
  const series = [...grouped(charges, (charge) => charge.from)].map(([label, own], at) => {
    const counts = new Int32Array(hours.length + 1);
    for (const { start, end, kw } of own) {
      for (let minute = start; minute < end; minute++) counts[minute - hours.start] += Math.round(kw);
    }
    return { look: "power", label, counts, colour: ROUTE_COLOURS[at % ROUTE_COLOURS.length] };
  });
  const chart = stepChart("Power drawn, in kW: each charge at its mean", series, hours);
  chart.dataset.chart = "power";
  return element("div", "pair", chart);
}
