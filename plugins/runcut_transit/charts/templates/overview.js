// Violations, headline figures, the load through the day and the cost by component.

const VIOLATIONS_AT_ONCE = 200;

function showViolations(sections, find) {
  const all = sections.flatMap((section) => section.violations.map((fault) => [section, ...fault]));
  const verdict = byId("verdict");
  verdict.textContent = all.length ? counted(all.length, "violation") : "Legal";
  verdict.className = all.length ? "bad" : "good";
  if (!all.length) return;
  const list = element("ul");
  const more = button("Show more", () => {
    const next = all.slice(list.children.length, list.children.length + VIOLATIONS_AT_ONCE);
    for (const [section, item, message, rule] of next) {
      const subject = SEARCHED.includes(item.split(" ")[0]) && subjectOf(item);
      const name = subject ? button(item, () => find(section, subject), "link") : element("b", "", item);
      const where = section.name && `${capital(section.name)}, `;
      list.append(element("li", "", where, name, `: ${message} `, element("code", "", rule)));
    }
    more.hidden = list.children.length === all.length;
  });
  more.click();
  byId("violations").append(element("h2", "", counted(all.length, "violation")), list, more);
  byId("violations").hidden = false;
}

function headlines(section) {
  const tile = (label, value) => element("div", "", element("b", "", value), element("span", "", label));
  const tiles = section.headlines.map(([label, isMinutes, value]) =>
    tile(label, number(isMinutes ? Math.round(value / 6) / 10 : value)),
  );
  const trips = new Set(section.trips.map((trip) => `${trip.day} ${trip.trip}`)).size;
  if (trips) tiles.unshift(tile("Trips", number(trips)));
  tiles.push(tile("Cost", number(section.cost)));
  if (section.gap !== null && (section.bound > 0 || !section.gap))
    tiles.push(tile(`Gap to the bound of ${number(section.bound)}`, `${number(100 * section.gap)}%`));
  return element("div", "tiles", tiles);
}

function countByMinute(stretches, hours) {
  const counts = new Int32Array(hours.length + 1);
  for (const { start, end } of stretches) {
    counts[start - hours.start]++;
    counts[end - hours.start]--;
  }
  for (let at = 1; at < counts.length; at++) counts[at] += counts[at - 1];
  return counts;
}

// Where a timetable holds several days, the most that any of them has.
function mostByMinute(stretches, hours) {
  const days = [...grouped(stretches, ({ day }) => day || "only").values()];
  const counts = days.map((day) => countByMinute(day, hours));
  return counts.reduce((most, next) => most.map((count, at) => Math.max(count, next[at])));
}

function svg(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function loadChart(section, hours) {
  const series = [
    ["running", "Trips running", section.trips],
    ["buses", "Buses out", section.blocks.flatMap(spells)],
    ["crews", "Crews on duty", section.duties.flatMap(spells)],
  ]
    .filter(([, , stretches]) => stretches.length)
    .map(([look, label, stretches]) => ({ look, label, counts: mostByMinute(stretches, hours) }));
  const several = grouped(section.trips, (trip) => trip.day).size > 1;
  return stepChart(several ? "Through the day: the most of any day" : "Through the day", series, hours);
}

// Each series has a `look`, a `label` and `counts` by minute, and may have a `colour`.
function stepChart(title, series, hours) {
  for (const each of series) each.peak = each.counts.reduce((a, b) => Math.max(a, b));
  const peak = Math.max(1, ...series.map((each) => each.peak));
  const step = roundStep(peak / 4);
  const top = step * Math.ceil(peak / step);
  const picture = svg("svg", { viewBox: `0 0 ${hours.length} ${top}`, preserveAspectRatio: "none" });
  for (const { look, counts, colour } of series) {
    let path = `M0 ${top}`;
    counts.forEach((count, at) => count !== counts[at - 1] && (path += `H${at}V${top - count}`));
    picture.append(styled(svg("path", { d: path, class: look }), { stroke: colour }));
  }
  const levels = Array.from({ length: top / step + 1 }, (_, at) =>
    styled(element("div", "level", element("span", "", number(at * step))), {
      bottom: percent((at * step) / top),
    }),
  );
  const plot = element("div", "plot", levels, picture, hourMarks(hours, 12));
  details.set(plot, (pointer) => {
    const box = plot.getBoundingClientRect();
    const at = Math.round(Math.min(Math.max((pointer.clientX - box.left) / box.width, 0), 1) * hours.length);
    return [
      element("b", "", clock(hours.start + at)),
      facts(series.map((each) => [each.label, number(each.counts[at])])),
    ];
  });
  const legend = legendOf(series.map((each) => [each.look, `${each.label}, peak ${number(each.peak)}`]));
  series.forEach((each, at) => styled(legend.children[at].firstChild, { background: each.colour }));
  return element("section", "load", element("div", "heading", element("h2", "", title), legend), plot);
}

function costChart({ costs }) {
  const total = costs.reduce((sum, [, cost]) => sum + cost, 0);
  const largest = Math.max(...costs.map(([, cost]) => cost));
  const cells = costs.flatMap(([name, cost]) => [
    element("span", "", capital(name)),
    element("div", "", styled(element("i"), { width: percent(Math.max(cost, 0) / largest) })),
    element("b", "", number(cost)),
    element("small", "", total ? `${((100 * cost) / total).toFixed(1)}%` : ""),
  ]);
  const heading = element("div", "heading", element("h2", "", "Cost by component"));
  return element("section", "", heading, element("div", "costs", cells));
}

const LATE_ROWS = 15;

// The connections that break most often when trips run late.
function latenessTable(section) {
  const rows = parseCsv(section.late ?? "").slice(0, LATE_ROWS);
  if (!rows.length) return [];
  const title = `Where lateness spreads, with ${section.delays} running times`;
  const cell = (row, column) => (column === "share" ? `${Math.round(100 * row.share)}% of days` : row[column]);
  const columns = Object.keys(rows[0]);
  const made = table(columns.map(capital), rows.map((row) => columns.map((column) => cell(row, column))));
  return [element("section", "", element("div", "heading", element("h2", "", title)), made)];
}
