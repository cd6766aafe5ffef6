"""A roster, as it is being edited."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Self

import runcut
from runcut import Instance, Row
from runcut.io import fingerprint_files
from runcut.tables import Record, csv_text
from runcut_rostering import DayDuty, RosterInput, Rules

People = Mapping[str, Sequence[Row]]
"""The tables about crews, such as `leave`, by name."""


class Line(NamedTuple):
    """A crew's work. `duties` has one name for each day, and "" for a day off.

    In a roster that rotates, `place` orders the lines of one `rota`.
    """

    duties: tuple[str, ...]
    rota: str = ""
    place: int = 0
    pinned: bool = False


@dataclass(frozen=True, eq=False)
class RosterDraft:
    """Who works which duty on each day.

    Attributes:
        opened: The instance of `rostering` as it was opened. It gives the calendar.
        rules: The rules, fitted to that calendar.
        lines: Each crew's work, by its name.
        people: A plan's own tables about crews. A solution has None, since its input is not ours to change.
    """

    opened: Instance
    rules: Rules
    lines: Mapping[str, Line]
    people: People | None

    @classmethod
    def of(cls, instance: Instance, rows: Sequence[Row], people: People | None) -> Self:
        """From the table `roster`. A duty that the days lack, or a crew's second of a day, is an error."""
        data = instance.data
        free = Line(("",) * data.rules.days)
        lines = dict.fromkeys(data.crews, free)
        for row in (Record.of(row, "roster.csv") for row in rows if row["crew"] and row["duty"]):
            day = row.parse("day", data.horizon.parse)
            line = lines.get(row["crew"], free)
            if not 0 <= day < data.rules.days or row["duty"] not in data.duties[day]:
                raise row.error(f"there is no duty '{row['duty']}' on day {day + 1}. Remove the row")
            if line.duties[day]:
                raise row.error(f"crew {row['crew']} has another duty on day {day + 1}. Remove one")
            is_pinned = any(key.lower() == "pinned" and row.flag(key, False) for key in row)
            lines[row["crew"]] = Line(
                duties=(*line.duties[:day], row["duty"], *line.duties[day + 1 :]),
                rota=row.get("rota", ""),
                place=row.integer("line") if row.get("rota") else 0,
                pinned=line.pinned or is_pinned,
            )
        rules: Any = instance.rules
        return cls(instance, rules, lines, people)

    @property
    def day_types(self) -> list[str]:
        """The service day of each of its days, or "" where nothing runs."""
        return [day.type for day in self.opened.data.horizon.days]

    def rows(self, crews: Collection[str] | None = None) -> list[Row]:
        """The table `roster`, for all crews or some. The lines of each rota are numbered from 1."""
        working = [(name, line) for name, line in self.lines.items() if any(line.duties)]
        lengths = Counter[str]()
        numbers = {}
        for name, line in sorted(working, key=lambda own: own[1].place):
            lengths[line.rota] += 1
            numbers[name] = lengths[line.rota]
        rows: list[Row] = []
        for name, line in (own for own in working if crews is None or own[0] in crews):
            cells = {"rota": line.rota, "line": str(numbers[name])} if line.rota else {}
            cells["pinned"] = "1" * line.pinned
            worked = [(day, duty) for day, duty in enumerate(line.duties, 1) if duty]
            rows += [{"crew": name, "day": str(day), "duty": duty, **cells} for day, duty in worked]
        return rows

    def without_duties(self, day_type: str, names: Collection[str]) -> Self:
        """With days off in place of duties that a service day no longer has."""
        types = self.day_types

        def kept(duties: tuple[str, ...]) -> tuple[str, ...]:
            days = zip(types, duties, strict=True)
            return tuple("" if own == day_type and duty in names else duty for own, duty in days)

        lines = {name: line._replace(duties=kept(line.duties)) for name, line in self.lines.items()}
        return replace(self, lines=lines)

    def loaded(
        self, duties: Sequence[DayDuty], wishes: Sequence[Row] = (), pins: Sequence[Row] = ()
    ) -> tuple[Instance, dict[str, str]]:
        """A plan's instance of `rostering` with these duties, and the files of its input."""
        old = self.opened
        with self._folder_of_people(duties) as folder:
            given = RosterInput(duties, folder, wishes, pins)
            files = given.files()
            source = runcut.InMemory(given, old.input, fingerprint_files(files))
            instance = runcut.load(old.problem, source, rules=self.rules, date=old.date)
        return replace(instance, rules_name=old.rules_name), files

    @contextmanager
    def _folder_of_people(self, duties: Sequence[DayDuty]) -> Iterator[Path | None]:
        """The pin of a duty that is gone goes too."""
        tables = dict(self.people or {})
        known = {(duty.day, duty.duty) for duty in duties}
        types = self.day_types
        parse = self.opened.data.horizon.parse
        pins = tables.get("pins", ())
        tables["pins"] = [row for row in pins if (types[parse(row["day"])], row["duty"]) in known]
        with TemporaryDirectory(prefix="runcut-") as folder:
            for name, rows in (own for own in tables.items() if own[1]):
                blank = dict.fromkeys((column for row in rows for column in row), "")
                text = csv_text([blank | dict(row) for row in rows])
                Path(folder, f"{name}.csv").write_bytes(text.encode())
            yield Path(folder) if any(tables.values()) else None
