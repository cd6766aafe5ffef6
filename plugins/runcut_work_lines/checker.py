"""Judges lines and rosters from the rules alone. It shares no code with the search."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, pairwise, product
from statistics import pvariance
from typing import Any

from runcut import Tables, Verdict, Violation, find_discrepancies
from runcut.tables import Record, clock
from runcut_transit import DAY, Timetable, Trip, kilometres
from runcut_work_lines.rules import Rules

Work = list[tuple[int, Trip]]
"""Days and their trips, in order."""


class Checker:
    """Judges one solution on a timetable."""

    def __init__(self, timetable: Timetable, rules: Rules) -> None:
        self._places = timetable.places
        self._rules = rules
        self._trips = {trip.id: trip for trip in timetable.trips}
        minutes = sum(trip.end - trip.start for trip in timetable.trips)
        self._ideal = rules.ideal or rules.days * minutes / len(timetable.trips)
        self._days = range(1, rules.days + 1)
        self._faults: list[Violation] = []

    def judge(self, tables: Tables) -> Verdict:
        """Judge the tables `lines` and `roster`, and verify their times and the grid."""
        lines = self._read(tables, "lines", "line")
        crews = self._read(tables, "roster", "crew")
        whole = not self._faults
        line_of = {(day, trip.id): name for name, work in lines.items() for day, trip in work}
        metrics = {"lines": len(lines), "uneven_lines": 0, "crews": len(crews)}
        metrics |= {"line_changes": 0, "repositionings": 0, "empty_runs": 0}
        cost = 0.0
        for name, work in lines.items():
            own_cost, even = self._line(f"line {name}", work)
            empty = (
                sum(a.destination != b.origin for (_, a), (_, b) in pairwise(work)) * self._rules.empty_runs
            )
            cost += own_cost + empty * self._rules.empty_run_cost
            metrics["uneven_lines"] += not even
            metrics["empty_runs"] += empty
        for name, work in crews.items():
            self._crew(f"crew {name}", work)
            for (day, a), (later, b) in pairwise(work):
                if later == day + 1:
                    metrics["line_changes"] += line_of.get((day, a.id)) != line_of.get((later, b.id))
                else:
                    metrics["repositionings"] += a.destination != b.origin
        return Verdict(
            cost if whole else None, self._faults, metrics, list(self._wrong_cells(tables, lines, crews))
        )

    def _wrong_cells(
        self, tables: Tables, lines: dict[str, Work], crews: dict[str, Work]
    ) -> Iterator[Violation]:
        cells: dict[Any, Any] = defaultdict(dict)
        for column, owners in (("line", lines), ("crew", crews)):
            for name, work in owners.items():
                for day, trip in work:
                    times = {
                        "start": clock(trip.start),
                        "end": clock(trip.end),
                        "minutes": trip.end - trip.start,
                    }
                    cells[str(day), trip.id] |= {column: name, **times}
        for table in ("lines", "roster"):
            yield from find_discrepancies(table, tables[table], ["day", "trip"], dict(cells))
        totals: dict[Any, Any] = {
            (name,): {"days worked": len(work), "minutes": sum(trip.end - trip.start for _, trip in work)}
            for name, work in crews.items()
        }
        if "grid" in tables:
            yield from find_discrepancies("grid", tables["grid"], ["crew"], totals, whole=True)

    def _fault(self, rule: str, item: str, amount: float, message: str) -> None:
        self._faults.append(Violation(rule, item, amount, message))

    def _read(self, tables: Tables, table: str, owner: str) -> dict[str, Work]:
        found: dict[str, Work] = defaultdict(list)
        for row in tables[table]:
            record = Record.of(row, f"{table}.csv")
            name = record.text(owner)
            day = record.integer("day")
            trip = record.text("trip")
            if trip in self._trips and day in self._days:
                found[name].append((day, self._trips[trip]))
            else:
                self._fault("cover", f"{owner} {name}", 1, f"there is no trip {trip} on day {day}")
        counts = Counter((day, trip.id) for work in found.values() for day, trip in work)
        for day, trip in product(self._days, self._trips):
            if (count := counts[day, trip]) != 1:
                message = f"has {count} rows in {table}.csv, not one"
                self._fault("cover", f"trip {trip} on day {day}", abs(count - 1), message)
        return {name: sorted(work, key=lambda entry: entry[0]) for name, work in found.items()}

    def _line(self, item: str, work: Work) -> tuple[float, bool]:
        """Its cost without empty runs, and whether it is even."""
        rules = self._rules
        ideal = self._ideal
        counts = Counter(day for day, _ in work)
        if wrong := [str(day) for day in self._days if counts[day] != 1]:
            self._fault("days", item, len(wrong), f"has no trip or several on day {', '.join(wrong)}")
        self._links(item, work)
        lengths = [Fraction(trip.end - trip.start) for _, trip in work]
        total = int(sum(lengths))
        variance = pvariance(lengths)
        low = (1 - rules.tolerance) * ideal
        high = (1 + rules.tolerance) * ideal
        if not low < total < high:
            message = f"takes {total} minutes, and must take more than {low:.1f} and less than {high:.1f}"
            self._fault("tolerance", item, max(low - total, total - high, 1), message)
        near = sum((length - Fraction(total, len(work))) ** 2 <= variance for length in lengths)
        return abs(ideal - total) * math.sqrt(variance) / ideal, near >= rules.even_share * len(work) - 1e-9

    def _crew(self, item: str, work: Work) -> None:
        rules = self._rules
        days = {day for day, _ in work}
        if extra := len(work) - len(days):
            self._fault("days", item, extra, "has more than one trip on a day")
        self._links(item, work)
        for working, run in groupby(self._days, days.__contains__):
            first, *others = run
            if working and (excess := len(others) + 1 - rules.max_days_in_a_row) > 0:
                message = f"works {len(others) + 1} days in a row from day {first}"
                self._fault("max_days_in_a_row", item, excess, message)
        off = rules.days - len(days)
        if rules.max_days_off is not None and off > rules.max_days_off:
            self._fault("max_days_off", item, off - rules.max_days_off, f"has {off} days off")

    def _links(self, item: str, work: Work) -> None:
        for (day, a), (later, b) in pairwise(work):
            rest = b.start + (later - day) * DAY - a.end
            if later == day + 1 and a.destination != b.origin:
                if self._rules.empty_runs:
                    rest -= self._empty_minutes(a.destination, b.origin)
                else:
                    here, there = (self._places[place].name for place in (a.destination, b.origin))
                    message = f"trip {a.id} ends in {here}, but on day {later} trip {b.id} leaves {there}"
                    self._fault("city", item, 1, message)
            if later > day and rest < self._rules.rest:
                message = f"rests {rest} minutes between trip {a.id} and trip {b.id} on day {later}"
                self._fault("rest", item, self._rules.rest - rest, message)

    def _empty_minutes(self, a: str, b: str) -> int:
        distance = kilometres([self._places[a], self._places[b]])[0, 1]
        rules = self._rules
        estimate = (
            rules.empty_minutes if math.isnan(distance) else math.ceil(60 * distance / rules.empty_speed)
        )
        direct = [t.end - t.start for t in self._trips.values() if (t.origin, t.destination) == (a, b)]
        return min([estimate, *direct])
