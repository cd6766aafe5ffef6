"""The points of a curve as a table and as a chart."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

import plotly.graph_objects as go
from tabulate import tabulate

from runcut.tables import csv_text
from runcut_plan.lateness.curve import FILES, Curve, Point

_HEADINGS = ("schedule", "cost", "late minutes", "trips over 5 min late", "buses", "duties", "")
_OBSERVED = "The figures are means over the observed days. The search saw those days, so others may be later."
_ASSUMED = "The running times are assumed. Give observed ones in delays.csv."


def curve_lines(curve: Curve) -> list[str]:
    """The table for the terminal."""
    rows = [
        (
            point.name,
            f"{point.cost:,.0f}",
            f"{point.late_minutes:,.0f}",
            f"{point.late_share:.1%}",
            f"{point.buses:,}",
            "" if point.duties is None else f"{point.duties:,}",
            "" if point.legal else "NOT LEGAL",
        )
        for point in curve.points
    ]
    alignment = ["left", *["right"] * (len(_HEADINGS) - 1)] if rows else None
    table = tabulate(rows, _HEADINGS, tablefmt="plain", colalign=alignment, disable_numparse=True)
    return [*table.splitlines(), "", _OBSERVED if curve.is_observed else _ASSUMED]


def write_curve(curve: Curve) -> Path:
    """Write the table and the page, and return the page's path."""
    searched = [point for point in curve.points if point.price is not None]
    given = [point for point in curve.points if point.price is None]
    figure = go.Figure(
        [_trace(searched, "lines+markers+text", "#1f66b3"), _trace(given, "markers+text", "#b3541f")]
    )
    figure.update_layout(
        title={
            "text": "Cost against lateness",
            "subtitle": {"text": _OBSERVED if curve.is_observed else _ASSUMED},
        },
        xaxis={"title": "Minutes by which a day's trips leave late", "rangemode": "tozero"},
        yaxis={"title": "Cost", "tickformat": ",.0f"},
        template="plotly_white",
        showlegend=False,
    )
    rows = [point._asdict() for point in curve.points]
    page = figure.to_html(config={"displaylogo": False}, div_id="curve")
    curve.folder.write(dict(zip(FILES, [csv_text(rows, Point._fields), page], strict=True)))
    return curve.folder.path / FILES[1]


def _trace(points: Sequence[Point], mode: str, colour: str) -> go.Scatter:
    return go.Scatter(
        x=[point.late_minutes for point in points],
        y=[point.cost for point in points],
        text=[escape(point.name, quote=False) + ("" if point.legal else " (not legal)") for point in points],
        mode=mode,
        textposition="top right",
        cliponaxis=False,
        marker={"size": 10, "color": colour},
        hovertemplate="%{text}<br>cost %{y:,.0f}<br>%{x:,.0f} late minutes<extra></extra>",
    )
