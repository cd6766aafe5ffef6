"""The schedules of one day at several prices of lateness."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import runcut
from runcut import InputError, Verdict
from runcut.io import OutputFolder

FILES = ("lateness.csv", "lateness.html")
_PROBLEMS = ("vehicles", "crews", "vehicle-crew")
_MOST_PRICES = 20


class Point(NamedTuple):
    """One schedule and its figures. One that was given, and not searched for, has no `price`."""

    name: str
    price: float | None
    legal: bool
    cost: float
    late_minutes: float
    late_share: float
    buses: int
    duties: int | None


def parse_prices(text: str) -> list[float]:
    """The different prices of a list such as "0,3,10", from the lowest."""
    try:
        prices = sorted({float(word) for word in text.replace(";", ",").replace(",", " ").split()})
    except ValueError:
        prices = []
    if not 1 <= len(prices) <= _MOST_PRICES or not all(0 <= price < math.inf for price in prices):
        raise InputError(f"--prices needs up to {_MOST_PRICES} numbers of 0 or more, as 0,3,10, not '{text}'")
    return prices


class Curve:
    """Collects the points. It refuses bad input, and an output folder that is in use, before any search.

    Args:
        problem: `vehicles`, `crews` or `vehicle-crew`.
        timetable: The input.
        prices: Those of a late minute.
        out: The folder that gets a subfolder for each price.
        changes: As for `--set`.
        reading: The `rules`, `date` and `options` of `runcut.solve`.
    """

    def __init__(
        self,
        problem: str,
        timetable: Path,
        prices: list[float],
        out: Path,
        changes: Mapping[str, str],
        reading: Mapping[str, Any],
    ) -> None:
        if problem not in _PROBLEMS:
            raise InputError(f"lateness is for {', '.join(_PROBLEMS)}, and not for '{problem}'")
        if "late_price" in changes:
            raise InputError("--set late_price would be replaced. Give the prices with --prices")
        self.prices = prices
        self.points: list[Point] = []
        self.folder = OutputFolder(out, FILES)
        self.folder.require_closed()
        for price in prices:
            OutputFolder(out / _name(price), ["result.json", "events.csv", "blocks.csv"]).require_closed()
        self._changes = changes
        self._reading = reading
        self._timetable = timetable
        of_rules = {key: value for key, value in changes.items() if key.partition(".")[0] != "search"}
        self._instance = runcut.load(problem, timetable, set=of_rules, **reading)

    @property
    def is_observed(self) -> bool:
        """Whether the input has observed running times. Otherwise they are assumed."""
        return bool(self._instance.data.timetable.delays)

    def add_schedule(self, place: Path) -> None:
        """Add a stored schedule, judged by the same rules and running times."""
        verdict = runcut.check(self._instance, solution=place)
        if verdict.cost is None:
            raise InputError(f"is no schedule of this timetable: {verdict.violations[0]}", place)
        self.points.append(_point(place.resolve().name, None, verdict))

    def solve_at(self, price: float, **budget: Any) -> None:
        """Solve at one price, and write the schedule. The `budget` is as for `runcut.solve`."""
        result = runcut.solve(
            self._instance.problem,
            self._timetable,
            set={**self._changes, "late_price": price},
            out=self.folder.path / _name(price),
            workbook=None,
            **self._reading,
            **budget,
        )
        self.points.append(_point(_name(price), price, result.verdict))


def _name(price: float) -> str:
    return f"price-{price:.10g}"


def _point(name: str, price: float | None, verdict: Verdict) -> Point:
    figures = verdict.metrics
    return Point(
        name,
        price,
        verdict.legal,
        verdict.cost or 0,
        figures.get("late_minutes", 0),
        figures.get("late_share", 0),
        int(figures["vehicles"]),
        int(figures["duties"]) if "duties" in figures else None,
    )
