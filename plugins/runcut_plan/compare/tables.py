"""A comparison as rows, which the terminal and the page both show."""

from collections import Counter
from typing import NamedTuple

from tabulate import tabulate

from runcut.tables import clock
from runcut_vehicle_crew import Comparison


class Band(NamedTuple):
    """How many pieces or duties of each side have a measure in some range."""

    label: str
    a: int
    b: int


def figure_rows(comparison: Comparison) -> list[tuple[str, str, str, str]]:
    """Each figure's name, its value on both sides, and its change."""
    a, b = comparison.figures
    rows = []
    for name in a | b:
        digits = 3 if name == "paid to platform" else int(name.endswith("hours") or name in ("cost", "km"))
        first, second = (f"{own[name]:,.{digits}f}" if name in own else "" for own in (a, b))
        differs = first and second and first != second
        rows.append((name, first, second, f"{b[name] - a[name]:+,.{digits}f}" if differs else ""))
    return rows


def histograms(comparison: Comparison) -> dict[str, list[Band]]:
    """The bands of each measure that both sides have."""
    found = {}
    for name in (name for name in comparison.spreads[0] if name in comparison.spreads[1]):
        _, step, is_time = comparison.spreads[0][name]
        a, b = (Counter(int(value // step) for value in side[name].values) for side in comparison.spreads)
        bands = range(min(a + b, default=0), max(a + b, default=-1) + 1)
        labels = (
            f"{clock(at * step)} to {clock((at + 1) * step - 1)}" if is_time else str(at) for at in bands
        )
        found[name] = [Band(label, a[at], b[at]) for label, at in zip(labels, bands, strict=True)]
    return found


def comparison_lines(comparison: Comparison) -> list[str]:
    """The comparison for the terminal."""
    rows: list[tuple[str, ...]] = [("", "A", "B", "change"), *figure_rows(comparison)]
    for name, bands in histograms(comparison).items():
        rows += [("",) * 4, (name, "", "", "")]
        rows += [(f"  {label}", f"{a:,}", f"{b:,}", f"{b - a:+,}" if a != b else "") for label, a, b in bands]
    alignment = ("left", "right", "right", "right")
    table = tabulate(
        rows, tablefmt="plain", colalign=alignment, disable_numparse=True, preserve_whitespace=True
    )
    return [*table.splitlines(), "", *comparison.changes]
