"""A live line on standard error while a search runs, if that is a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from runcut.cli.terminal import number

if TYPE_CHECKING:
    from rich.console import RenderableType

    from runcut import Progress


@contextmanager
def showing(progress: "Progress") -> Iterator[None]:
    """Within it, a terminal shows a live line of this progress."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.live import Live

    with Live(
        console=Console(stderr=True),
        get_renderable=lambda: _line(progress),
        refresh_per_second=4,
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ):
        yield


def _line(progress: "Progress") -> "RenderableType":
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    line = Table.grid(padding=(0, 1))
    bar = ProgressBar(total=1, completed=_spent(progress), width=20)
    line.add_row(bar, Text(_describe(progress), no_wrap=True))
    return line


def _spent(progress: "Progress") -> float:
    budget = progress.budget
    search = progress.search
    by_time = progress.seconds / budget.seconds if budget and budget.seconds else 0
    by_count = search.evaluations / budget.evaluations if search and budget and budget.evaluations else 0
    return min(max(by_time, by_count), 1)


def _describe(progress: "Progress") -> str:
    search = progress.search
    words = [
        f"{progress.seconds:.0f} s",
        "stopping" if search and search.control.interrupted else progress.stage,
    ]
    # The trace is safe to read from this thread; the incumbent is not.
    for _, _, cost, violation in search.control.trace[-1:] if search else []:
        words.append(f"best {number(cost)}" + (" (not legal yet)" if violation else ""))
    if search and search.bound > -float("inf"):
        words.append(f"bound {number(search.bound)}")
    return "  ".join(words)
