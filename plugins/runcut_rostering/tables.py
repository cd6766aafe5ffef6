"""A roster as people read it, and the history that the next one starts from."""

import math
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from runcut import Row, Tables
from runcut.tables import Record, clock
from runcut_rostering.encoding import OFF, EncodedInstance
from runcut_rostering.native.roster import Roster
from runcut_rostering.pay import pay_rows
from runcut_rostering.picking import picked
from runcut_rostering.readers.crews import Crew
from runcut_rostering.readers.duties import Duty
from runcut_rostering.search.rotas import join_rotas, rotas_of
from runcut_transit import DAY

Work = dict[int, Duty]


def tabulate(instance: EncodedInstance, roster: Roster) -> Tables:
    """The tables `roster`, `grid` and `next_history`.

    With a fixed list, `open` has the duties of the crews that it lacks.
    """
    if instance.rules.cycle == "rotate":
        join_rotas(roster := roster.clone())
    lines, missing, places = _lines(instance, roster)
    picks: list[dict[str, Any]] = []
    if instance.posted or any(crew.picks for crew in instance.crews.values()):
        offered = instance.posted or {str(at): work for at, work in enumerate(_worked(lines, missing), 1)}
        lines, missing, picks = picked(instance, offered)
    tables = _tables_of(instance, lines, places)
    if picks:
        tables["picks"] = picks
    if missing:
        rows = _Rows(instance)
        cells = [{**rows.cell(*cell), "missing_crew": at} for at, work in missing for cell in work.items()]
        tables["open"] = sorted(cells, key=lambda row: row["day"])
    return tables


def renewed(instance: EncodedInstance, roster: Sequence[Row]) -> Tables:
    """The tables of a roster as it is given, in which no crew has two duties on a day."""
    works: dict[str, Work] = {name: {} for name in instance.crews}
    places = {}
    pinned = set()
    for row in (Record.of(row, "roster.csv") for row in roster if row["crew"] and row["duty"]):
        day = row.parse("day", instance.horizon.parse)
        works.setdefault(row["crew"], {})[day] = instance.duties[day][row["duty"]]
        if row.get("rota"):
            places[row["crew"]] = {"rota": row["rota"], "line": row.integer("line")}
        if row.get("pinned") and row.flag("pinned", False):
            pinned.add((row["crew"], day + 1))
    lines = [
        (instance.crews.get(name) or Crew(name), dict(sorted(work.items()))) for name, work in works.items()
    ]
    tables = _tables_of(
        instance, lines, {id(work): places[crew.name] for crew, work in lines if crew.name in places}
    )
    for cell in tables["roster"] if pinned else ():
        cell["pinned"] = 1 if (cell["crew"], cell["day"]) in pinned else ""
    return tables


def _tables_of(
    instance: EncodedInstance, lines: list[tuple[Crew, Work]], places: Mapping[int, Mapping[str, Any]]
) -> dict[str, Any]:
    rows = _Rows(instance)
    headings = [instance.horizon.heading(day) for day in range(instance.rules.days)]
    tables = {
        "roster": [
            {"crew": crew.name, **places.get(id(work), {}), **rows.cell(*cell)}
            for crew, work in lines
            for cell in work.items()
        ],
        "grid": [
            {"crew": crew.name, **places.get(id(work), {})} | rows.grid(crew, work, headings)
            for crew, work in lines
        ],
        "next_history": [rows.history(crew, work) for crew, work in lines],
    }
    if pay := list(pay_rows(instance, {crew.name: work for crew, work in lines})):
        tables["pay"] = pay
    return tables


def _lines(
    instance: EncodedInstance, roster: Roster
) -> tuple[list[tuple[Crew, Work]], list[tuple[int, Work]], dict[int, dict[str, int]]]:
    """The crews' lines, those of missing crews, and by the `id` of each line its place in a rota."""
    duties = instance.encoding.duties
    named = {}
    others = []
    works = [
        {day: duties[duty] for day, duty in enumerate(row) if duty != OFF} for row in roster.grid.tolist()
    ]
    rotas = [[works[row] for row in rota if works[row]] for rota in rotas_of(roster.after.tolist())] * (
        instance.rules.cycle == "rotate"
    )
    rotas = sorted(filter(None, rotas), key=lambda rota: (_family(rota[0]), -len(rota)))
    places = {
        id(work): {"rota": number, "line": at}
        for number, rota in enumerate(rotas, 1)
        for at, work in enumerate(rota, 1)
    }
    for who, work in zip(roster.who.tolist(), works, strict=True):
        if who < len(instance.crews):
            named[who] = work
        elif work:
            others.append(work)
    others.sort(
        key=lambda work: (_family(work), *places.get(id(work), {}).values(), _weekday_group(instance, work))
    )
    lines = [(crew, named.get(at, {})) for at, crew in enumerate(instance.crews.values())]
    if instance.fixed:
        return lines, list(enumerate(others, 1)), places
    names = (name for name in map(str, count(1)) if name not in instance.crews)
    return lines + [(Crew(next(names)), work) for work in others], [], places


def _worked(lines: list[tuple[Crew, Work]], missing: list[tuple[int, Work]]) -> list[Work]:
    return [work for _, work in (*lines, *missing) if work]


def _family(work: Work) -> tuple[str, bool, str]:
    return next(iter(work.values())).family


def _weekday_group(instance: EncodedInstance, work: Work) -> tuple[int, str]:
    groups = ((duty.shift, duty.kind) for day, duty in work.items() if instance.horizon.days[day].is_weekday)
    return next(groups, (instance.rules.shifts + 1, ""))


class _Rows:
    def __init__(self, instance: EncodedInstance) -> None:
        self._instance = instance
        self.rules = instance.rules
        self.horizon = instance.horizon
        self.days = instance.horizon.days
        self.dates = [
            {"day": day + 1} | ({"date": self.horizon.date(day)} if self.horizon.start else {})
            for day in range(len(self.days))
        ]
        self.duties = {
            id(duty): {
                "duty": duty.name,
                "day_type": duty.day_type,
                "start": clock(duty.start),
                "end": clock(duty.end),
                "worked": duty.worked,
                "shift": duty.shift,
                "kind": duty.kind,
            }
            | ({"depot": duty.depot} if any(depot for depot, *_ in instance.encoding.families) else {})
            for duty in instance.encoding.duties
        }

    def cell(self, day: int, duty: Duty) -> dict[str, Any]:
        return self.dates[day] | self.duties[id(duty)]

    def grid(self, crew: Crew, work: Work, headings: list[str]) -> dict[str, Any]:
        return {
            "crew": crew.name,
            **{heading: work[day].name if day in work else "" for day, heading in enumerate(headings)},
            "duties": len(work),
            "days_off": len(self.days) - len(work),
            "sundays_off": sum(day.is_sunday and at not in work for at, day in enumerate(self.days)),
            "worked": sum(duty.worked for duty in work.values()),
            "carried": 0 if self.rules.normal_week else crew.history.balance,
            "balance": self._over_weeks(crew, work) if self.rules.normal_week else self._balance(crew, work),
        }

    def history(self, crew: Crew, work: Work) -> dict[str, Any]:
        past = crew.history
        length = len(self.days)
        last = max(work, default=past.last_day)
        run = next((back for back in range(length) if length - 1 - back not in work), None)
        sundays = [at for at, day in enumerate(self.days) if day.is_sunday and at not in work]
        sunday = -1 - self.horizon.offset if past.last_sunday_off is None else past.last_sunday_off
        weekdays = [day for day in work if self.days[day].is_weekday]
        split = max((day for day in weekdays if work[day].kind == "split"), default=past.last_split)
        week = (length + self.horizon.offset) // 7  # in which the next roster starts
        groups = [(work[day].shift, work[day].kind) for day in weekdays if self.days[day].week == week]
        shift, kind = groups[-1] if groups else (week == 0 and past.week_group) or ("", "")
        return {
            "crew": crew.name,
            "last_day": self._past(last),
            "last_end": "" if last is None else clock(work[last].end if work else past.last_end),
            "days_in_a_row": length + past.days_in_a_row if run is None else run,
            "balance": self._balance(crew, work),
            "last_sunday_off": self._past(max(sundays, default=sunday)),
            "last_split": self._past(split),
            "week_shift": shift,
            "week_kind": kind,
        } | self._working_week(crew, work, week)

    def _working_week(self, crew: Crew, work: Work, week: int) -> dict[str, Any]:
        past = crew.history
        last = work[max(work)] if work else None
        rested = past.rest_ended
        ended = None if past.last_day is None else past.last_day * DAY + past.last_end
        for day, duty in work.items():
            if ended is None or day * DAY + duty.start - ended >= (self.rules.weekly_rest or DAY):
                rested = day * DAY + duty.start
            ended = day * DAY + duty.end
        this, before = (
            [duty for day, duty in work.items() if self.days[day].week == at] for at in (week, week - 1)
        )
        long_day = self.rules.long_day or math.inf
        start = last.start if last else past.last_start
        return {
            "last_start": "" if start is None else clock(start),
            "last_duty": last.name if last else past.last_duty,
            "rested": "" if ended is None else max(len(self.days) * DAY - rested, 0),
            "week_days": len(this) + past.week_days * (week == 0),
            "week_worked": sum(duty.worked for duty in this) + past.week_worked * (week == 0),
            "week_driving": sum(duty.driving for duty in this) + past.week_driving * (week == 0),
            "last_week_driving": sum(duty.driving for duty in before)
            + {0: past.last_week_driving, 1: past.week_driving}.get(week, 0),
            "last_worked": last.worked if last else past.last_worked,
            "last_driving": last.driving if last else past.last_driving,
            "week_long": int(any(duty.worked > long_day for duty in this) or (week == 0 and past.week_long)),
            "weekends_worked": self._weekends_worked(crew, work),
        }

    def _weekends_worked(self, crew: Crew, work: Work) -> int:
        run = crew.history.weekends_worked
        for days in self._instance.weeks:
            weekend = [day for day in days if self.days[day].of_week >= 5]
            if weekend and not (weekend == [0] and crew.history.last_day == -1):
                is_open = self.days[weekend[-1]].of_week == 5  # Its Sunday is in the next roster.
                run = run + 1 if not work.keys().isdisjoint(weekend) else run * is_open
        return run

    def _over_weeks(self, crew: Crew, work: Work) -> int:
        normals = (
            [self._instance.normal(crew, days, _family(work)[1]) for days in self._instance.weeks]
            if work
            else [None]
        )
        return (
            0 if None in normals else sum(duty.worked for duty in work.values()) - sum(filter(None, normals))
        )

    def _balance(self, crew: Crew, work: Work) -> int:
        if self.rules.normal_week:
            return crew.history.balance
        return crew.history.balance + sum(duty.worked - self.rules.normal_day for duty in work.values())

    def _past(self, day: int | None) -> int | str:
        """A date, or the day's number as the next roster counts."""
        return "" if day is None else self.horizon.date(day) or day + 1 - len(self.days)
