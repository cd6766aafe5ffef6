"""The duties of each day type: one table of them, or a solution folder for each type."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple

from runcut import InputError
from runcut.io import is_solution
from runcut.tables import Record, Table, clock, find_table, fold, read_named, read_table
from runcut_rostering.rules import Rules
from runcut_transit import DAY
from runcut_transit.readers import by_name

PAY_ITEMS = ("worked", "guarantee", "overtime", "spread", "night", "allowances")
_OPTIONAL = [
    "day",
    "start",
    "end",
    "sign_on",
    "sign_off",
    "unpaid_gap",
    "driving",
    "type",
    "depot",
    "buses",
    "bus",
    "paid",
]
_OPTIONAL += [f"pay_{item}" for item in PAY_ITEMS]
SPARE = "spare"


@dataclass(frozen=True)
class Duty:
    """A duty of a day type. Times are minutes, and `kind` is straight, night or split."""

    name: str
    day_type: str
    start: int
    end: int
    worked: int
    kind: str
    shift: int
    """From 1."""
    driving: int = 0
    depot: str = ""
    buses: frozenset[str] = frozenset()
    part_time: bool = False
    band: str = ""
    """With the rule `late_from`: early, late or split."""
    pay: tuple[tuple[str, float], ...] = ()
    """Its minutes of pay by item, where those are known."""
    is_night_work: bool = False
    """Whether it starts at night, or works past midnight."""

    @property
    def family(self) -> tuple[str, bool, str]:
        """A line, and a rota, has the duties of one family."""
        return self.depot, self.part_time, self.band


class DayDuty(NamedTuple):
    """A duty as a day's schedule gives it. `day` is its day type, and the numbers are minutes.

    Without `driving`, all worked time counts as such. `buses` are its bus types, with spaces between.
    """

    duty: str
    day: str
    start: int
    end: int
    worked: int
    unpaid_gap: int
    driving: int | None = None
    type: str = ""
    depot: str = ""
    buses: str = ""
    pay: tuple[tuple[str, float], ...] = ()


def duties_of(given: Iterable[DayDuty], rules: Rules) -> dict[str, dict[str, Duty]]:
    """As `read_duties`, for duties that are objects already."""
    duties: dict[str, dict[str, Duty]] = {}
    for duty in given:
        try:
            duties.setdefault(fold(duty.day), {})[duty.duty] = _classified(duty, rules)
        except ValueError as error:
            raise InputError(str(error)) from None
    return _with_spares(duties, rules)


def _with_spares(duties: dict[str, dict[str, Duty]], rules: Rules) -> dict[str, dict[str, Duty]]:
    """Each depot's stand-by duties have the hours of full-time ones, at even steps through the day."""
    for own in duties.values():
        models = sorted(
            (duty for duty in own.values() if not duty.part_time),
            key=lambda duty: (duty.depot, duty.start, duty.name),
        )
        names = (name for number in count(1) if (name := f"{SPARE} {number}") not in own)
        for depot, same in ((depot, list(same)) for depot, same in groupby(models, lambda duty: duty.depot)):
            wanted = math.ceil(rules.spare_share * sum(duty.depot == depot for duty in own.values()) - 1e-9)
            for at, name in zip(range(wanted), names, strict=False):
                own[name] = replace(
                    same[(2 * at + 1) * len(same) // (2 * wanted)], name=name, buses=frozenset()
                )
    return {day_type: by_name(own) for day_type, own in sorted(duties.items())}


def read_duties(place: Path, rules: Rules, notes: list[str]) -> dict[str, dict[str, Duty]]:
    """The duties of a table or folder, by folded day type and then by name."""
    duties: dict[str, dict[str, Duty]] = {}
    for table, folder in _tables(place):
        rows = read_table(
            table.path,
            ["duty", "worked"],
            _OPTIONAL,
            aliases={"day": ["day_type"]},
            sheet=table.sheet,
            others=is_solution(table.path.parent),
        )
        if is_solution(table.path.parent):
            rows += (
                read_named(
                    table.path.parent,
                    "tripless_duties",
                    ["duty", "worked"],
                    _OPTIONAL,
                    others=True,
                )
                or []
            )
        if rows and not folder and not any(row["day"] for row in rows):
            raise InputError(
                "gives no duty a 'day'. Add that column, or put each day type's solution into a folder "
                "named after the type, such as weekday/, and give the folder that holds those",
                table.path,
            )
        if (
            rows
            and not any(row.get("driving") for row in rows)
            and (rules.max_week_driving or rules.max_fortnight_driving)
        ):
            notes.append(f"{table.path} has no column 'driving', so all worked time counts as driving.")
        buses = defaultdict[tuple[str, str], set[str]](set)
        for row in rows:
            buses[row["day"], row["duty"]].update(row["buses"].split(), row["bus"].split())
        for row in rows:
            duty = _duty(
                row,
                folder or row.text("day"),
                " ".join(buses[row["day"], row["duty"]]),
                rules,
                notes,
            )
            own = duties.setdefault(fold(duty.day_type), {})
            earlier = own.setdefault(duty.name, duty)
            if earlier is not duty and not (row["sign_on"] and earlier == duty):  # a row for each trip
                raise row.error(f"duty '{duty.name}' of '{duty.day_type}' is there twice")
    if not duties:
        raise InputError("has no duties", place)
    return _with_spares(duties, rules)


def _tables(place: Path) -> list[tuple[Table, str]]:
    if not place.exists():
        raise InputError("there is no such file or folder", place)
    if table := find_table(place, "duties"):
        return [(table, "")]
    if not place.is_dir():
        return [(Table(place), "")]
    folders = [folder for folder in sorted(place.iterdir()) if folder.is_dir() and fold(folder.name)]
    found = [(find_table(folder, "duties"), folder.name) for folder in folders if folder.name[0] != "."]
    if tables := [(table, name) for table, name in found if table]:
        return tables
    raise InputError("has no duties.csv, and no folder with one for each day type", place)


def _duty(row: Record, day_type: str, buses: str, rules: Rules, notes: list[str]) -> Duty:
    if not fold(day_type):
        raise row.error(f"the day type '{day_type}' has no letter or digit")
    columns = ("sign_on", "sign_off") if row["sign_on"] or row["sign_off"] else ("start", "end")
    start, end = map(row.clock, columns)
    if 0 <= end < start < DAY:
        end += DAY
        if (note := "A duty that ends before it starts is taken to end on the next day.") not in notes:
            notes.append(note)
    worked = row.minutes("worked")
    if row["worked"].isdecimal() and 0 < 60 * worked <= end - start + 60 and 20 * worked < end - start:
        cause = (
            f"'worked' would be {worked} minutes. Write {worked}:00 for hours, or {clock(worked)} for minutes"
        )
        raise row.error(cause)
    unpaid = row.minutes("unpaid_gap", end - start - worked)
    driving = row.minutes("driving", worked)
    duty = DayDuty(
        row.text("duty"), day_type, start, end, worked, unpaid, driving, row["type"], row["depot"], buses
    )
    duty = duty._replace(pay=_pay(row))
    try:
        return _classified(duty, rules)
    except ValueError as error:
        raise row.error(str(error)) from None


def _pay(row: Record) -> tuple[tuple[str, float], ...]:
    """Where only the whole is given, what exceeds the worked time is an allowance."""
    if any(row[f"pay_{item}"] for item in PAY_ITEMS):
        return tuple((item, row.number(f"pay_{item}", 0, low=0)) for item in PAY_ITEMS)
    if not row["paid"]:
        return ()
    paid = row.minutes("paid") if ":" in row["paid"] else row.number("paid", low=0)
    return ("worked", min(row.minutes("worked"), paid)), ("allowances", max(paid - row.minutes("worked"), 0))


def _classified(duty: DayDuty, rules: Rules) -> Duty:
    name, day_type, start, end, worked, unpaid = duty[:6]
    if (driving := worked if duty.driving is None else duty.driving) > worked:
        raise ValueError(f"{clock(driving)} of driving is more than its {clock(worked)} of work")
    if not -DAY < start < 2 * DAY or not start <= end <= start + 2 * DAY:
        raise ValueError(
            f"a duty cannot run from {clock(start)} to {clock(end)}. It starts within a day of its own, "
            "and lasts up to 48 hours"
        )
    if not 0 <= worked <= end - start:
        raise ValueError(f"{clock(worked)} of work does not fit between {clock(start)} and {clock(end)}")
    if rules.split_gap is not None and unpaid >= rules.split_gap:
        kind = "split"
    elif rules.is_night(start):
        kind = "night"
    else:
        kind = "straight"
    shift = (start - rules.first_shift) % DAY // rules.shift_length + 1
    part_time = worked <= (rules.part_time_day or -1) or fold(duty.type) in map(fold, rules.part_time_types)
    band = ""
    if rules.late_from is not None:
        band = "split" if kind == "split" else "late" if start >= rules.late_from else "early"
    return Duty(
        name,
        day_type,
        start,
        end,
        worked,
        kind,
        shift,
        driving,
        duty.depot,
        frozenset(duty.buses.split()),
        part_time,
        band,
        duty.pay,
        rules.is_night(start) or end > DAY,
    )
