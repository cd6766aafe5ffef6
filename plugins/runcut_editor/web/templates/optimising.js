// A search: asking for one, watching it, and accepting or rejecting its result.
import { comparison } from "./comparing.js";
import { openDialog } from "./dialogs.js";
import { button, byId, capital, counted, element, fill, labelled, number, select } from "./dom.js";
import { touchedRows } from "./selection.js";
import { on, order, store } from "./store.js";

/** @type {[string, string][]} */
export const DURATIONS = [
  ["5", "5 seconds"],
  ["15", "15 seconds"],
  ["60", "1 minute"],
  ["120", "2 minutes"],
  ["600", "10 minutes"],
  ["3600", "1 hour"],
];

export function askToOptimise() {
  const rows = touchedRows();
  /** @type {[string, string][]} */
  const scopes = [["all", "All that is not pinned"]];
  if (rows.length)
    scopes.unshift(["selection", `The ${counted(rows.length, "selected row")}, and any that break a rule`]);
  const scope = select(scopes);
  const seconds = select(DURATIONS, "15");
  const submit = () => {
    const chosen = scope.value === "all" ? [] : rows;
    const names = [...Map.groupBy(chosen, (row) => row.kind)].map(([kind, own]) => [
      kind,
      own.map((row) => row.name),
    ]);
    return order("optimise", {
      tab: store.state.tab,
      rows: Object.fromEntries(names),
      seconds: Number(seconds.value),
    });
  };
  const hint = element(
    "p",
    "hint",
    "You can stop it at any time. You then see what would change, and accept or reject that.",
  );
  openDialog(
    `Optimise: ${store.state.tab}`,
    [labelled("Search", scope), labelled("For at most", seconds), hint],
    { verb: "Start", submit },
  );
}

function showJob() {
  const { job, title } = store.state;
  const dialog = /** @type {HTMLDialogElement} */ (byId("job"));
  if (!job) return dialog.close();
  fill(byId("job-title"), job.title);
  /** @type {HTMLProgressElement} */ (byId("job-share")).value = job.share;
  const best =
    job.best !== null && !store.state.days && !job.stage.match(/roster|fewest/)
      ? ` · best cost so far ${number(Math.round(job.best))}`
      : "";
  fill(byId("job-stage"), capital(job.stage) + best);
  byId("job-stop").textContent = title ? "Stop" : "Finish now";
  if (!dialog.open) dialog.showModal();
}

/** @type {HTMLDialogElement | "coming" | null} */
let proposal = null;

async function showProposal() {
  if (!store.state.proposal && proposal instanceof HTMLElement) proposal.close();
  if (!store.state.proposal || proposal) return;
  proposal = "coming";
  const parts = await comparison(["present", "Now"], ["proposal", "Proposed"]).finally(
    () => (proposal = null),
  );
  const reject = () => order("decide", { accept: false });
  const choices = {
    verb: "Accept",
    submit: () => order("decide", { accept: true }),
    buttons: [button("Reject", reject)],
    isWide: true,
  };
  const nothing = element(
    "p",
    "",
    "The search found nothing better. Select more rows, unpin some, or give it longer.",
  );
  proposal = parts.length
    ? openDialog("What would change", parts, choices)
    : openDialog("Nothing would change", [nothing]);
  proposal.addEventListener("close", () => {
    proposal = null;
    if (store.state.proposal) (parts.length ? showProposal : reject)(); // Escape must not lose a search.
  });
}

export function setUpJobs() {
  byId("job-stop").onclick = () => order("stop");
  byId("job").oncancel = (event) => event.preventDefault();
  on(["state", "job"], showJob);
  on(["state"], showProposal);
}
