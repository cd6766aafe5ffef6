// What a depot posts besides the duty cards: running boards, sign-on sheets and the roster for the wall.

function signOnSheets(section, sections) {
  const rosters = sections.flatMap((each) => prepared(each).grids.filter((grid) => grid.key === "crew"));
  const crews = new Map(); // the day's heading -> duty -> crew
  for (const { lanes, days } of rosters) {
    const cells = lanes.flatMap((lane) => lane.events).filter((cell) => cell.day_type === section.name);
    for (const cell of cells.sort((a, b) => a.day - b.day)) {
      const heading = days[cell.day - 1];
      (crews.get(heading) ?? crews.set(heading, new Map()).get(heading)).set(cell.duty, cell.crew);
    }
  }
  const depots = grouped(section.duties, (duty) => duty.depot || "Depot");
  return [...(crews.size ? crews : [[section.dates, new Map()]])].flatMap(([day, crewOf]) =>
    [...depots].map(([depot, duties]) => {
      const rows = duties.toSorted((a, b) => a.start - b.start).map((duty) => {
        const [first] = duty.pieces;
        const takes = first ? [first.block, `${clock(first.start)} ${first.from}`] : ["", ""];
        const split = duty.events.find((event) => event.kind === "split");
        const again = split && `${clock(split.end)} ${split.to}`;
        return [clock(duty.start), duty.name, crewOf.get(duty.name), ...takes, again, clock(duty.end), ""];
      });
      const headings = ["Sign on", "Duty", "Crew", "Block", "Takes the bus", "Second report", "Sign off", "Signature"];
      return sheet("signing-on", `Sign-on, ${depot}`, [day], table(headings, rows));
    }),
  );
}

// One for each depot and week.
function wallRosters(section, sections) {
  const names = new Map(sections.flatMap((each) => each.depots ?? []));
  const grid = section.grids.find((each) => each.key === "crew");
  const rotates = grid.lanes.some((lane) => lane.events[0]?.rota);
  const place = (lane) => (rotates ? `${lane.events[0]?.rota} / ${lane.events[0]?.line}` : lane.name);
  const lanes = grid.lanes.filter((lane) => lane.events.length).sort((a, b) => NATURAL.compare(place(a), place(b)));
  const depots = grouped(lanes, (lane) => lane.events[0].depot || " ");
  const weeks = Array.from({ length: Math.ceil(grid.days.length / 7) }, (_, week) => week);
  return [...depots].flatMap(([depot, crews]) => weeks.map((week) => {
    const days = grid.days.slice(7 * week, 7 * week + 7);
    const rows = crews.map((lane) => {
      const own = days.map((_, at) => daysOf(lane).get(String(7 * week + at + 1)) ?? []);
      const cell = (work) =>
        work.length
          ? [element("b", "", cellText(work)), ` ${clock(work[0].start)}–${clock(work.at(-1).end)}`, work[0].kind === "split" && element("small", "", " split")]
          : element("small", "", "off");
      const worked = own.flat().reduce((sum, work) => sum + Number(work.worked ?? work.end - work.start), 0);
      return [element("b", "", lane.name), ...(rotates ? [place(lane)] : []), ...own.map(cell), clock(worked)];
    });
    const made = table(["Crew", ...(rotates ? ["Rota / line"] : []), ...days, "Worked"], rows);
    [...made.tHead.rows[0].cells].forEach((cell) => days.includes(cell.textContent) || (cell.style.width = "7%"));
    const title = ["Roster", names.get(depot) ?? depot.trim()].filter(Boolean).join(", ");
    return sheet("wall", title, [`${days[0]} to ${days.at(-1)}`], made);
  }));
}

// By its name in the page's address, as in report.html#boards: a label, whether a section has any, and the sheets.
const PAPERWORK = new Map([
  ["cards", ["Duty cards", (section) => section.duties.length, (section) => section.duties.map(card)]],
  ["boards", ["Running boards", (section) => section.blocks.length, (section) => section.blocks.map(card)]],
  ["sign-on", ["Sign-on sheets", (section) => section.duties[0]?.pieces.length, signOnSheets]],
  ["roster", ["Roster for the wall", (section) => section.grids.some((grid) => grid.key === "crew"), wallRosters]],
]);

function offerPaperwork(section, sections) {
  const offered = [...PAPERWORK].filter(([name, [, has]]) => name !== "cards" && has(section));
  const menu = byId("paperwork");
  menu.replaceChildren(new Option("Print other…", ""), ...offered.map(([name, [label]]) => new Option(label, name)));
  menu.hidden = !offered.length;
  menu.onchange = () => {
    printSheets(PAPERWORK.get(menu.value)[2](section, sections));
    menu.value = "";
  };
}

// With such a name, printing gives those sheets for every day, which lets a program make the PDF.
function showAskedPaperwork(sections) {
  const [, has, make] = PAPERWORK.get(location.hash.slice(1)) ?? [];
  if (!make) return;
  const sheets = sections.map(prepared).filter(has).flatMap((section) => make(section, sections));
  byId("sheets").replaceChildren(element("div", "", sheets));
}
