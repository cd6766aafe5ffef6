// The start of a new plan: its input, its week, its depot and relief points, and its rules.
import { NATURAL, byId, counted, element, fill, inputOf, number } from "./dom.js";
import { RouteMap } from "./map.js";
import { DURATIONS } from "./optimising.js";
import { editRules } from "./rules.js";
import { ask, request, tell } from "./server.js";
import { order, store } from "./store.js";

/** @type {{input: number | string, week: string | null, encoding: string | null}} What the survey in view is of. */
let surveyed = { input: "", week: null, encoding: null };
/** @type {number | string} The input that was chosen last, which may not have been readable. */
let chosen = "";
/** @type {Record<string, string>} */
let changes = {};
/** @type {RouteMap | undefined} */
export let map;

/** @param {File[]} files */
async function upload(files) {
  if (!files.length) return;
  const batch = Date.now();
  fill(byId("reading"), "Reading…");
  try {
    for (const file of files)
      await request(`upload/${batch}?name=${encodeURIComponent(file.name)}`, "PUT", file);
  } finally {
    fill(byId("reading"));
  }
  await survey(batch, null);
}

/** @type {(input: number | string, week: string | null) => Promise<void>} */
async function survey(input, week) {
  chosen = input;
  const choices = { input, week, encoding: inputOf("encoding").value || null };
  fill(byId("reading"), "Reading…");
  /** @type {Survey} */
  const found = await ask("survey", { choices }).finally(() => fill(byId("reading")));
  const earlier = input === surveyed.input ? map : undefined;
  surveyed = { ...choices, week: found.week };
  tell("");
  byId("start").classList.add("surveyed");
  inputOf("week").value = found.week;
  fill(byId("input-name"), found.name);
  fill(
    byId("service-days"),
    found.days.map(([name, trips]) => `${name}: ${counted(trips, "trip")}`).join(" · "),
  );
  fill(byId("out"), `The plan goes to ${found.out}`);
  if (!byId("rule-set").children.length)
    fill(
      byId("rule-set"),
      found.ruleSets.map((name) => new Option(name, name, false, name === "city")),
    );
  const terminals = found.terminals.toSorted((a, b) => NATURAL.compare(a.name, b.name));
  fill(
    byId("terminal-names"),
    terminals.map(({ id, name }) => new Option(name, id)),
  );
  if (!earlier) inputOf("depot").value = "";
  map = new RouteMap(/** @type {HTMLCanvasElement} */ (byId("map")), found, clickOnMap);
  map.reliefs = earlier?.reliefs ?? map.reliefs;
  showPlaces();
}

/** @type {(stop: Point | undefined, position: Point | null) => void} */
function clickOnMap(stop, position) {
  if (inputOf("places-depot").checked)
    inputOf("depot").value = (position ?? stop)?.id ?? inputOf("depot").value;
  else if (stop) toggleRelief(stop);
  showPlaces();
}

/** @param {Point} stop */
function toggleRelief(stop) {
  if (!map?.reliefs.delete(stop.id)) map?.reliefs.set(stop.id, stop);
}

function showPlaces() {
  if (!map) return;
  const { survey: found, reliefs } = map;
  const typed = inputOf("depot").value.trim();
  const [lat, lon] = typed.split(",").map(Number);
  const depot = found.terminals.find(({ id, name }) => [id, name].includes(typed)) ?? {
    id: typed,
    name: typed,
    lat,
    lon,
  };
  map.depots = typed ? [depot] : found.depots;
  const assumed = `${found.namesDepots ? "The input gives" : "runcut assumes"} ${counted(found.depots.length, "depot")}`;
  inputOf("depot").placeholder = assumed;
  const stops = [
    ...new Map([
      ...found.terminals.map((stop) => /** @type {const} */ ([stop.id, stop])),
      ...reliefs,
    ]).values(),
  ];
  const boxes = stops
    .sort((a, b) => NATURAL.compare(a.name, b.name))
    .map((stop) => {
      const onchange = () => {
        toggleRelief(stop);
        showReliefs();
      };
      return element(
        "label",
        "",
        element("input", { type: "checkbox", checked: reliefs.has(stop.id), onchange }),
        stop.name,
      );
    });
  fill(byId("reliefs"), boxes);
  showReliefs();
}

function showReliefs() {
  const count = map?.reliefs.size;
  fill(
    byId("relief-count"),
    count ? `Only at the depot and ${counted(count, "stop")}` : "At any terminal, unless you tick some",
  );
  map?.paint();
}

async function adjustRules() {
  /** @param {Record<string, string>} own */
  const apply = (own) => {
    changes = own;
    const count = Object.keys(own).length;
    fill(byId("adjust"), count ? `Adjust… (${number(count)} changed)` : "Adjust…");
  };
  editRules(await ask("rules", { name: inputOf("rule-set").value }), apply, changes);
}

function make() {
  const places = { depot: inputOf("depot").value.trim() || null, reliefs: [...(map?.reliefs.keys() ?? [])] };
  const rules = { rules: inputOf("rule-set").value, changes };
  return order("make", {
    choices: { ...surveyed, ...places, ...rules, seconds: Number(inputOf("seconds").value) },
  });
}

export function setUpStart() {
  const files = inputOf("files");
  files.onchange = () => upload([...(files.files ?? [])]).finally(() => (files.value = ""));
  byId("choose").onclick = () => files.click();
  byId("sample").onclick = () => survey("sample:town", null);
  byId("week").onchange = () =>
    inputOf("week").value >= "1900" && survey(surveyed.input, inputOf("week").value);
  byId("encoding").onchange = () =>
    chosen !== "" && survey(chosen, chosen === surveyed.input ? surveyed.week : null);
  byId("depot").oninput = showPlaces;
  byId("adjust").onclick = adjustRules;
  byId("make").onclick = make;
  fill(
    byId("seconds"),
    DURATIONS.map(([value, label]) => new Option(label, value, false, value === "120")),
  );
  addEventListener("resize", () => map?.paint());
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    if (!store.state.title) upload([...(event.dataTransfer?.files ?? [])]);
  });
}
