"""`runcut report`."""

from pathlib import Path
from typing import Annotated

import typer

from runcut.cli.terminal import say


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `runcut run` wrote.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write here instead.")] = None,
    target: Annotated[
        float, typer.Option(metavar="PERCENT", help="How far above the best known cost the target is.")
    ] = 1.0,
) -> None:
    """Write an experiment's summary and its HTML report."""
    from runcut.report import write_reports
    from runcut.report.files import FILES
    from runcut.report.formats import as_plain

    summary = write_reports(folder, out=out, target=target)
    say(as_plain(summary), "", f"Wrote {', '.join(FILES)} to {out or folder}")
