"""`runcut edit` in a process of its own, and a hand on its page."""

import subprocess
import sys
from contextlib import contextmanager

_SPOT = """async ([kind, name, at, edge]) => {
    const board = (await import("./boards.js")).boards[kind];
    const row = board.rows.find((own) => own.name === name);
    const bar = row.bars.filter((own) => own.value !== null).at(at);
    board.reveal(row, bar?.start ?? null);
    board.paint();
    const lane = board.laneOf(row);
    const box = board.canvas.getBoundingClientRect();
    const x = edge === "name" ? 20 : bar ? lane.xOf(edge ? bar[edge] - 1 : (bar.start + bar.end) / 2) : 300;
    return [box.left + x, box.top + lane.top + lane.height / 3];
}"""


@contextmanager
def served(*arguments, cwd=None):
    """Gives the process and the page's address. The process is killed at the end."""
    command = [sys.executable, "-m", "runcut", "edit", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=cwd) as process:
        try:
            yield process, process.stdout.readline().split()[-1]
        finally:
            process.kill()


def spot(page, kind, name, at=0, edge=None):
    """Where a row's bar is on the screen, once it is scrolled into view. `edge` is "end" or "name"."""
    return page.evaluate(_SPOT, [kind, name, at, edge])


def lift(page, kind, name, at=0):
    """Begins to drag a bar, and waits until the legal rows are lit."""
    x, y = spot(page, kind, name, at)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 8, y)
    page.wait_for_selector("#places :is(.list, .hint)")


def drop(page, kind, name):
    """Lets go over a row."""
    page.mouse.move(*spot(page, kind, name), steps=3)
    page.mouse.up()


def figure(page, name):
    """One of the figures at the top, once all are up to date."""
    page.wait_for_selector("#figures[aria-busy=false]")
    return float(page.inner_text(f"[data-figure='{name}']").replace(",", ""))
