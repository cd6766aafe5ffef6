"""The summary as text. Each format has its own way to keep a user's names from being read as markup."""

import re
from collections.abc import Callable
from dataclasses import asdict

from tabulate import tabulate

from runcut.report.figures import Figures, Line
from runcut.tables import csv_text

HEADINGS = (
    *("instance", "method", "runs", "illegal", "failed", "best known", "best", "mean", "st. dev."),
    *("best gap %", "mean gap %", "on target", "to target s", "primal integral"),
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
        _fixed(line.primal_integral, 3),
    ]


def as_csv(summary: Figures) -> str:
    """The text of summary.csv."""
    return csv_text([asdict(line) for line in summary.lines])


def as_plain(summary: Figures) -> str:
    """A block for each instance, so that long names leave room for the figures."""
    lines = summary.lines[:MOST_PRINTED]
    rows = [[_printable(cell) for cell in row] for row in (HEADINGS, *map(cells, lines))]
    heading, *figures = _tabulated([row[1:5] + row[6:] for row in rows], "plain", names=1).splitlines()
    text = [f"  {heading}"]
    instance = None
    for row, shown in zip(rows[1:], figures, strict=True):
        if row[0] != instance:
            instance = row[0]
            text.append(f"{instance} (best known {row[5]})")
        text.append(f"  {shown}")
    if rest := summary.lines[MOST_PRINTED:]:
        illegal = sum(line.illegal for line in rest)
        failed = sum(line.failed for line in rest)
        text.append(f"summary.csv has {len(rest):,} more lines: {illegal:,} illegal runs, {failed:,} failed.")
    return "\n".join([*text, "", *summary.notes])


def as_markdown(summary: Figures) -> str:
    """The text of summary.md."""
    table = _tabulated(_escaped(summary, _markdown), "pipe")
    return "\n".join([table, "", *map(_markdown, summary.notes), ""])


def as_latex(summary: Figures) -> str:
    """The text of summary.tex. tabulate's own escaping would let brackets and stars through."""
    table = _tabulated(_escaped(summary, _latex), "latex_raw").replace("{tabular}", "{longtable}")
    for rule in ("\\toprule", "\\midrule\n\\endhead", "\\bottomrule"):
        table = table.replace("\\hline", rule, 1)
    notes = " ".join(map(_latex, summary.notes))
    opening = ["% Needs \\usepackage{booktabs,longtable}", r"{\footnotesize\setlength{\tabcolsep}{3pt}"]
    return "\n".join([*opening, table, rf"\noindent {notes}\par}}", ""])


def _escaped(summary: Figures, escape: Callable[[str], str]) -> list[list[str]]:
    return [[escape(cell) for cell in row] for row in (HEADINGS, *map(cells, summary.lines))]


def _tabulated(rows: list[list[str]], style: str, names: int = NAMES) -> str:
    alignments = ["left"] * names + ["right"] * (len(rows[0]) - names)
    return tabulate(
        rows[1:], rows[0], style, disable_numparse=True, colalign=alignments if rows[1:] else None
    )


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
