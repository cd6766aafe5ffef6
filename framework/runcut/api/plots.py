"""Plotly figures of a search and of a solution."""

import datetime
from collections.abc import Sequence
from html import escape
from typing import Any

from plotly.graph_objects import Bar, Figure, Scatter

from runcut.errors import InputError
from runcut.schemes import Weights
from runcut.tables import parse_seconds
from runcut.tables.rows import Row

_LAYOUT = {"template": "plotly_white", "margin": {"l": 60, "r": 20, "t": 30, "b": 50}}


def convergence(trace: Sequence[tuple[float, int, float, float]], bound: float | None) -> Figure:
    """The best legal cost against time, with the bound as a line."""
    legal = [(seconds, cost) for seconds, _, cost, violation in trace if not violation]
    x = [seconds for seconds, _ in legal]
    y = [cost for _, cost in legal]
    figure = Figure(Scatter(x=x, y=y, mode="lines+markers", line_shape="hv", marker_size=4, name="cost"))
    if bound is not None:
        figure.add_hline(bound, line_dash="dot", annotation_text="bound")
    return figure.update_layout(_LAYOUT, xaxis_title="seconds", yaxis_title="best legal cost", height=360)


def weights(histories: Sequence[Weights]) -> Figure:
    """Each operator's share against time. Of lists with the same names, as on threads, the first is shown."""
    figure = Figure()
    shown = set()
    for history in histories:
        if (key := (history.kind, *history.names)) not in shown:
            shown.add(key)
            for name, shares in zip(history.names, zip(*history.shares, strict=True), strict=True):
                figure.add_scatter(x=history.seconds, y=shares, name=escape(f"{history.kind}: {name}"))
    layout = {"xaxis_title": "seconds", "yaxis_title": "share", "yaxis_tickformat": ".0%", "height": 360}
    return figure.update_layout(_LAYOUT, **layout)


def schedule(rows: Sequence[Row], lane: str, label: str) -> Figure:
    """A bar from each row's `start` to its `end`, in a lane for each value of a column, and by `day`."""
    timed = [row for row in rows if row.get("start") and row.get("end")]
    if not timed:
        raise InputError("this table has no `start` and `end` to plot")
    days = _days(timed)
    starts, ends = ([parse_seconds(str(row[end])) / 3600 for row in timed] for end in ("start", "end"))
    lanes = {name: at for at, name in enumerate(dict.fromkeys(str(row[lane]) for row in timed))}
    bars = Bar(
        base=[24 * day + start for day, start in zip(days, starts, strict=True)],
        x=[end - start for start, end in zip(starts, ends, strict=True)],
        y=[lanes[str(row[lane])] for row in timed],
        orientation="h",
        hovertext=[
            escape(f"{row[lane]}: {row.get(label, '')} {row['start']} to {row['end']}") for row in timed
        ],
        hoverinfo="text",
        marker={"color": "#0072b2", "line": {"color": "white", "width": 0.5}},
    )
    rows_axis = {"tickvals": [*lanes.values()], "ticktext": [*map(escape, lanes)], "autorange": "reversed"}
    hours = {"title": "hours since the first midnight", "dtick": 24 if max(days) else 2}
    layout = {"barmode": "overlay", "height": 120 + 16 * len(lanes)}
    return Figure(bars).update_layout(_LAYOUT, xaxis=hours, yaxis=rows_axis | {"title": lane}, **layout)


def _days(rows: Sequence[Row]) -> list[int]:
    """Days that are numbers or dates count from the first; others in the order in which they come."""
    given: list[Any] = [str(row.get("day", "")) for row in rows]
    try:
        numbers = [
            int(day) if day.isdecimal() else datetime.date.fromisoformat(day).toordinal() for day in given
        ]
    except ValueError:
        order = {day: at for at, day in enumerate(dict.fromkeys(given))}
        numbers = [order[day] for day in given]
    first = min(numbers)
    return [number - first for number in numbers]
