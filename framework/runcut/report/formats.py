"""The summary as text. Each format has its own way to keep a user's names from being read as markup."""

import re
from collections.abc import Callable
from dataclasses import asdict

from rich.cells import cell_len

from runcut.report.figures import Figures, Line
from runcut.tables import csv_text

HEADINGS = (
    *("instance", "method", "runs", "illegal", "failed", "best known", "best", "mean", "st. dev."),
    *("best gap %", "mean gap %", "on target", "to target s"),
)
NAMES = 2  # the columns of text, which come first
MOST_PRINTED = 200

_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*`"}  # `\\` would take a following [ or * as its own
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def cells(line: Line) -> list[str]:
    """A line's figures as text, under `HEADINGS`."""

    def of_legal(text: str) -> str:
        return f"({text})" if line.legal < line.runs and text != "-" else text

    found_here = line.best_known is not None and not line.best_known_given
    return [
        *(line.instance, line.method, str(line.runs), str(line.illegal), str(line.failed)),
        _cost(line.best_known) + "*" * found_here,
        _cost(line.best),
        of_legal(_cost(line.mean)),
        of_legal(_cost(line.stdev)),
        _fixed(line.best_gap),
        of_legal(_fixed(line.mean_gap)),
        str(line.on_target),
        _fixed(line.seconds_to_target, 3),
    ]


def as_csv(summary: Figures) -> str:
    """The text of summary.csv."""
    return csv_text([asdict(line) for line in summary.lines], inert=True)


def as_plain(summary: Figures) -> str:
    """A block for each instance, so that long names leave room for the figures."""
    lines = summary.lines[:MOST_PRINTED]
    rows = [[_printable(cell) for cell in row] for row in (HEADINGS, *map(cells, lines))]
    heading, *figures = _aligned([row[1:5] + row[6:] for row in rows], left=1)
    text, instance = ["  " + "  ".join(heading)], None
    for row, shown in zip(rows[1:], figures, strict=True):
        if row[0] != instance:
            instance = row[0]
            text.append(f"{instance} (best known {row[5]})")
        text.append("  " + "  ".join(shown))
    if rest := summary.lines[MOST_PRINTED:]:
        illegal, failed = sum(line.illegal for line in rest), sum(line.failed for line in rest)
        text.append(f"summary.csv has {len(rest):,} more lines: {illegal:,} illegal runs, {failed:,} failed.")
    return "\n".join([*text, "", *summary.notes])


def as_markdown(summary: Figures) -> str:
    """The text of summary.md."""
    heading, *rows = _escaped(summary, _markdown)
    rule = [":--" if column < NAMES else "--:" for column in range(len(HEADINGS))]
    table = [f"| {' | '.join(row)} |" for row in (heading, rule, *rows)]
    return "\n".join([*table, "", *map(_markdown, summary.notes), ""])


def as_latex(summary: Figures) -> str:
    """The text of summary.tex."""
    heading, *rows = [" & ".join(row) + r" \\" for row in _escaped(summary, _latex)]
    notes = " ".join(map(_latex, summary.notes))
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,longtable}",
            r"{\footnotesize\setlength{\tabcolsep}{3pt}",
            rf"\begin{{longtable}}{{{'l' * NAMES}{'r' * (len(HEADINGS) - NAMES)}}}",
            *(r"\toprule", heading, r"\midrule", r"\endhead", *rows, r"\bottomrule", r"\end{longtable}"),
            rf"\noindent {notes}\par}}",
            "",
        ]
    )


def _escaped(summary: Figures, escape: Callable[[str], str]) -> list[list[str]]:
    rows = [[escape(cell) for cell in row] for row in (HEADINGS, *map(cells, summary.lines))]
    return _aligned(rows, NAMES)


def _aligned(rows: list[list[str]], left: int) -> list[list[str]]:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        space = " " * (widths[column] - cell_len(cell))
        return cell + space if column < left else space + cell

    return [[padded(column, cell) for column, cell in enumerate(row)] for row in rows]


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]", " ", text)


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|~&$@:]", r"\\\g<0>", _printable(text))


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", _printable(text).translate(_LATEX))


def _cost(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.3g}" if abs(value) < 1 else f"{value:,.2f}".removesuffix(".00")


def _fixed(value: float | None, places: int = 2) -> str:
    return "-" if value is None else f"{value:z,.{places}f}"
