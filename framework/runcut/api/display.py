"""What a notebook shows of results."""

from collections.abc import Iterable, Sequence
from html import escape

_MOST_LINES = 10


def html_table(rows: Iterable[Sequence[object]], headings: Sequence[str] = ()) -> str:
    """A table whose cells stay text."""
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(_shown(cell))}</td>" for cell in row) + "</tr>" for row in rows
    )
    return f"<table>{head and f'<tr>{head}</tr>'}{body}</table>"


def html_list(title: str, lines: Sequence[object]) -> str:
    """The first few lines under a title, or nothing if there are none."""
    more = [f"and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)
    items = "".join(f"<li>{escape(str(line))}</li>" for line in [*lines[:_MOST_LINES], *more])
    return f"<p>{escape(title)}</p><ul>{items}</ul>" if lines else ""


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.2f}".removesuffix(".00")
    return "" if cell is None else str(cell)
