// Only the chosen instance and the ticked methods are drawn, so the page's speed does not depend on the runs.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const styles = new Map(data.methods.map((method, position) => [method.name, styleOf(position)]));
const ticked = new Set(data.methods.slice(0, COLOURS.length).map((method) => method.name));
const instance = () => data.instances[byId("instance").selectedIndex];
const shown = (methods) =>
  methods.filter(({ name }) => ticked.has(name)).map((method) => ({ ...method, style: styles.get(method.name) }));

function offer(id, things) {
  const [select, before] = [byId(id), byId(id).value];
  select.replaceChildren(...things.map(({ name }) => new Option(name, name, false, name === before)));
}

function tickBox(name) {
  const box = element("input", { type: "checkbox", checked: ticked.has(name) });
  box.style.accentColor = styles.get(name).color;
  box.onchange = () => {
    box.checked ? ticked.add(name) : ticked.delete(name);
    showOverall();
    showInstance();
  };
  return element("label", {}, box, " ", name);
}

function showMethods() {
  const rows = data.methods.map((method) => [
    method.name,
    number(method.rank, 2),
    number(method.medianGap, 2),
    ...[method.runs, method.illegal, method.failed].map((count) => number(count)),
  ]);
  table("methods", ["method", "mean rank", "median gap %", "runs", "illegal", "failed"], rows, { first: tickBox });
}

function showTests(id, tests) {
  const chance = (p) => (p < 0.001 ? p.toExponential(1) : p.toFixed(3));
  const rows = tests.map(([one, other, wins, ties, losses, p, corrected]) => [
    one, other, number(wins), number(ties), number(losses), chance(p), chance(corrected),
    corrected < 0.05 ? "better" : "undecided",
  ]);
  const headings = ["method", "against", "wins", "ties", "losses", "p", "corrected p", "at 5%"];
  table(id, headings, rows, { texts: [0, 1, 7], empty: "There is only one method." });
}

function showOverall() {
  const [methods, gap] = [shown(data.methods), "gap to the best known, %"];
  return Promise.all([
    drawProfile("by-gap", methods, "byGap", { title: gap }),
    drawProfile("by-time", methods, "byTime", { title: "seconds", ...logarithmic }),
    drawBoxes("gaps", methods, "gaps", gap),
  ]);
}

function showInstance() {
  const { methods, known, tests } = instance();
  showTests("seed-tests", tests);
  offer("method", methods);
  return Promise.all([
    drawConvergence(shown(methods), byId("axis").value, byId("log").checked, known),
    drawBoxes("costs", shown(methods), "costs", "cost"),
    showNeighborhoods(),
  ]);
}

function showNeighborhoods() {
  const { neighborhoods, weights } = instance().methods[byId("method").selectedIndex];
  const ranked = neighborhoods.toSorted((a, b) => b[1][2] - a[1][2]);
  const rows = ranked.map(([name, [tries, accepted, gain, seconds]]) =>
    [name, number(tries), number(accepted), number(gain), number(seconds, 2), number(gain / seconds)]);
  const headings = ["neighbourhood", "tries", "accepted", "gain", "seconds", "gain a second"];
  table("neighborhoods", headings, rows, { empty: "This method counted no neighbourhood." });
  byId("adapted").hidden = !weights.length;
  return Promise.all([drawEarnings(ranked), weights.length && drawWeights(weights)]);
}

offer("instance", data.instances);
for (const id of ["instance", "axis", "log"]) byId(id).onchange = showInstance;
byId("method").onchange = showNeighborhoods;
showMethods();
showTests("tests", data.tests);
table("summary", data.headings, data.lines, { texts: [0, 1] });
table("troubles", ["instance", "method", "seed", "state", "cause"], data.troubles, { texts: [0, 1, 3, 4] });
Promise.all([showOverall(), showInstance()]).then(() => (document.body.dataset.drawn = "yes"));
