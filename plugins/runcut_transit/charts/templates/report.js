// Puts the page together: a tab for each section, and the search over the one in view.

function chartsOf(section, sections) {
  const { blocks, duties, grids } = section;
  const hours = hoursOf([...blocks, ...duties]);
  const dutyOf = (cell) => {
    const day = sections.find(({ name }) => name && name.toLowerCase() === cell.day_type?.toLowerCase());
    return day && prepared(day).duties.find((duty) => duty.name === cell.duty);
  };
  const lists = grids.map((grid) => rosterGrid(grid, dutyOf));
  if (duties.length) lists.unshift(gantt("Duties", ["duty", "duties"], duties, hours));
  const carded =
    duties.length || !grids.length ? lists[0] : lists[grids.findIndex((grid) => grid.key === "crew")];
  if (blocks.length) lists.unshift(gantt("Blocks", ["block"], blocks, hours));
  const energy = energyCharts(section, hours);
  lists.push(...energy.lists);
  const pair = [
    section.trips.length > 0 && loadChart(section, hours),
    section.costs.length > 1 && costChart(section),
  ];
  const nodes = [headlines(section), element("div", "pair", pair), ...lists.map((list) => list.node)];
  nodes.push(...energy.nodes, ...latenessTable(section));
  return { lists, nodes, carded: carded ?? lists[0] };
}

function start(sections) {
  const search = byId("search");
  let current = null;

  function holds(section) {
    const { lanes } = prepared(section);
    return lanes.some(searchFor(search.value, lanes).lane);
  }

  function filter() {
    const { lists, carded } = current.charts;
    const test = searchFor(search.value, current.lanes);
    for (const list of lists) list.filter(test);
    const missing = test && !lists.some((list) => list.shown().length);
    tabs.forEach((tab, at) => tab.classList.toggle("found", Boolean(missing) && holds(sections[at])));
    const cards = carded?.shown() ?? [];
    byId("print").textContent =
      `Print ${counted(cards.length, cards.length ? `${cards[0].key} card` : "card")}`;
    byId("print").disabled = !cards.length;
    byId("print").onclick = () => printSheets(cards.map(card));
    offerPaperwork(current, sections);
  }

  function show(section) {
    current = prepared(section);
    current.charts ??= chartsOf(section, sections);
    byId("view").replaceChildren(...current.charts.nodes);
    tabs.forEach((tab, at) => (tab.ariaPressed = sections[at] === section));
    filter();
  }

  function reveal() {
    const found = current.charts.lists.find((list) => list.shown().length);
    if (search.value && found?.node.getBoundingClientRect().top > innerHeight - 200)
      found.node.scrollIntoView();
  }

  const tabs = sections.map((each) =>
    button([capital(each.name), element("small", "", each.dates)], () => show(each)),
  );
  if (sections.some((section) => section.name)) byId("tabs").append(...tabs);
  showViolations(sections, (section, subject) => {
    search.value = subject;
    show(section);
    reveal();
  });
  if (!sections.length) return;
  search.oninput = () => {
    filter();
    reveal();
  };
  document.addEventListener("pointermove", showTip);
  document.addEventListener("scroll", () => (byId("tip").hidden = true), true);
  show(sections[0]);
  showAskedPaperwork(sections);
}

unpack(byId("data").textContent).then(start);
