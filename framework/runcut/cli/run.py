"""`runcut run`."""

import datetime
import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from runcut.cli.options import Data, Plugins, Processes, Scheduler
from runcut.cli.terminal import Status, columns, number, say
from runcut.errors import InputError
from runcut.messages import counted

if TYPE_CHECKING:
    from runcut.experiment.runs import Row, Run

_MOST_LINES = 200


def run(
    experiment: Annotated[Path, typer.Argument(metavar="EXPERIMENT.yaml", help="What to run.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write or resume.")] = None,
    data: Data = None,
    workers: Processes = 1,
    scheduler: Scheduler = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the runs and the expected time.")] = False,
    report: Annotated[bool, typer.Option(help="Write the summaries and report.html.")] = True,
    plugins: Plugins = None,
    brief: Annotated[
        bool, typer.Option("--brief", help="Try it out: one seed, and half a second a run.")
    ] = False,
) -> None:
    """Run instances x methods x grid x seeds. The same command again resumes."""
    from runcut.experiment.plan import plan_runs
    from runcut.experiment.runner import perform_runs
    from runcut.experiment.store import Store

    if dry_run:
        return _preview(plan_runs(experiment, data, brief), out, workers)
    if out is None:
        raise InputError("give --out DIR, or --dry-run")
    runs = plan_runs(experiment, data, brief)
    with Store(out) as store:
        pending = store.expect(runs)
        if store.rows:
            say(f"{len(store.rows):,} of {len(runs):,} runs are already finished.")
        perform_runs(store, pending, workers, scheduler, _announce)
        if report:
            _write_reports(out)
    rows = store.table()
    legal = sum(row.legal for row in rows)
    failed = sum(bool(row.error) for row in rows)
    illegal = len(rows) - legal - failed
    say(f"{counted(len(rows), 'run')}: {legal:,} legal, {illegal:,} illegal, {failed:,} failed.")
    say(f"Wrote runs.csv{', the summaries, report.html' if report else ''} and a folder a run to {out}")
    raise typer.Exit(Status.ILLEGAL if failed or (illegal and not brief) else Status.LEGAL)


def _write_reports(out: Path) -> None:
    from runcut.report import write_reports
    from runcut.report.formats import as_plain

    say("", as_plain(write_reports(out)), "")


def _announce(row: "Row", done: int, total: int) -> None:
    """Of a long experiment, a sample of the runs and all that went wrong."""
    if row.legal and done % max(total // _MOST_LINES, 1) and done < total:
        return
    state = f"{'cost' if row.legal else 'NOT LEGAL, cost'} {number(row.cost)} in {row.seconds:.1f} s"
    say(f"[{done}/{total}] {row.instance}, {row.method}, seed {row.seed}: {row.error or state}")


def _preview(runs: "list[Run]", out: Path | None, workers: int) -> None:
    from runcut.experiment.forecast import forecast
    from runcut.experiment.receipts import finished_rows

    finished = finished_rows(out, runs) if out else {}
    pending = [run for run in runs if run.folder not in finished]
    table = [("instance", "method", "seeds to run")]
    for names, group in itertools.groupby(pending, lambda run: (run.input.name, run.setup.name)):
        seeds = [str(run.seed) for run in group]
        shown = seeds if len(seeds) <= 10 else [*seeds[:3], "...", f"{seeds[-1]} ({len(seeds):,})"]
        table.append((*names, " ".join(shown)))
    say(*columns(table, left=3), "")
    say(f"{counted(len(runs), 'run')}: {len(finished):,} finished, {len(pending):,} to do.")
    seconds, basis = forecast(pending, workers)
    length = "unknown" if seconds is None else datetime.timedelta(seconds=round(min(seconds, 1e13)))
    say(f"Expected time with --workers {workers}: {length} ({basis}).")
