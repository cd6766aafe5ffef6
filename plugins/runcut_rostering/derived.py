"""The checker's view of the cells that follow from who works what: hours, days off and the next history."""

import math
from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import Any

from runcut import Tables, Violation, find_discrepancies
from runcut.tables import clock
from runcut_rostering.instance import Instance
from runcut_rostering.pay import pay_rows
from runcut_rostering.readers.crews import Crew
from runcut_rostering.readers.duties import Duty
from runcut_rostering.working_week import deviations
from runcut_transit import DAY

Work = Mapping[int, Duty]


def wrong_cells(instance: Instance, tables: Tables, work: Mapping[str, Work]) -> Iterator[Violation]:
    """Where the tables differ from what each crew's duties, by day, come to."""
    cells: dict[Any, Any] = {
        (name, str(day + 1)): {
            "start": clock(duty.start),
            "end": clock(duty.end),
            "worked": str(duty.worked),
            "shift": duty.shift,
            "kind": duty.kind,
            "day_type": duty.day_type,
            "depot": duty.depot,
        }
        | ({"date": instance.horizon.date(day)} if instance.horizon.start else {})
        for name, own in work.items()
        for day, duty in own.items()
    }
    yield from find_discrepancies("roster", tables["roster"], ["crew", "day"], cells)
    if "pay" in tables:
        pay = {(row["crew"], str(row["week"])): row for row in pay_rows(instance, work)}
        yield from find_discrepancies("pay", tables["pay"], ["crew", "week"], pay, whole=True)
    crews = [instance.crews.get(name) or Crew(name) for name in {**instance.crews, **work}]
    for table, figures in (("grid", _grid), ("next_history", _history)):
        if table in tables:
            right: dict[Any, Any] = {
                (crew.name,): figures(instance, crew, work.get(crew.name, {})) for crew in crews
            }
            yield from find_discrepancies(table, tables[table], ["crew"], right, whole=True)


def _balance(instance: Instance, crew: Crew, work: Work) -> int:
    if instance.rules.normal_week:
        return crew.history.balance
    return (
        crew.history.balance
        + sum(duty.worked for duty in work.values())
        - len(work) * instance.rules.normal_day
    )


def _grid(instance: Instance, crew: Crew, work: Work) -> dict[str, Any]:
    horizon = instance.horizon
    off = [day for day in range(instance.rules.days) if day not in work]
    return {
        **{
            horizon.heading(day).lower(): work[day].name if day in work else ""
            for day in range(instance.rules.days)
        },
        "duties": len(work),
        "days_off": len(off),
        "sundays_off": sum(horizon.days[day].is_sunday for day in off),
        "worked": sum(duty.worked for duty in work.values()),
        "carried": 0 if instance.rules.normal_week else crew.history.balance,
        "balance": sum(deviations(instance, crew, work))
        if instance.rules.normal_week
        else _balance(instance, crew, work),
    }


def _history(instance: Instance, crew: Crew, work: Work) -> dict[str, Any]:
    days = instance.rules.days
    horizon = instance.horizon
    run = len(list(takewhile(work.__contains__, reversed(range(days)))))
    right: dict[str, Any] = {
        "balance": _balance(instance, crew, work),
        "days_in_a_row": run + crew.history.days_in_a_row * (run == days),
    }
    latest = {
        "last_day": list(work),
        "last_sunday_off": [day for day in range(days) if horizon.days[day].is_sunday and day not in work],
        "last_split": [day for day in work if work[day].kind == "split" and horizon.days[day].is_weekday],
    }
    right |= {key: horizon.date(max(own)) or max(own) + 1 - days for key, own in latest.items() if own}
    if work:
        last = work[max(work)]
        right |= {"last_end": clock(last.end), "last_start": clock(last.start), "last_duty": last.name}
        right |= {"last_worked": last.worked, "last_driving": last.driving}
    return right | _working_week(instance, crew, work)


def _working_week(instance: Instance, crew: Crew, work: Work) -> dict[str, Any]:
    past = crew.history
    days = instance.rules.days
    monday = days - (days + instance.horizon.offset) % 7  # of the week in which the next roster starts
    this, last = (
        [duty for day, duty in work.items() if first <= day < first + 7] for first in (monday, monday - 7)
    )
    is_first = monday <= 0
    is_second = 0 < monday <= 7
    right = {
        "week_days": len(this) + is_first * past.week_days,
        "week_worked": sum(duty.worked for duty in this) + is_first * past.week_worked,
        "week_driving": sum(duty.driving for duty in this) + is_first * past.week_driving,
        "last_week_driving": sum(duty.driving for duty in last)
        + is_first * past.last_week_driving
        + is_second * past.week_driving,
    }
    is_long = any(duty.worked > (instance.rules.long_day or math.inf) for duty in this)
    right["week_long"] = int(is_long or (is_first and past.week_long))
    saturdays = range(5 - instance.horizon.offset, days, 7)
    if instance.horizon.offset < 6:
        worked = [day in work or day + 1 in work for day in saturdays]
        if saturdays and saturdays[-1] == days - 1 and not worked[-1]:
            worked.pop()  # Its Sunday is in the next roster.
        right["weekends_worked"] = (
            len(list(takewhile(bool, reversed(worked)))) + all(worked) * past.weekends_worked
        )
    ends = [
        -math.inf if past.last_day is None else past.last_day * DAY + past.last_end,
        *(day * DAY + duty.end for day, duty in work.items()),
    ]
    starts = [day * DAY + duty.start for day, duty in work.items()]
    rests = [
        start
        for end, start in zip(ends, starts, strict=False)
        if start - end >= (instance.rules.weekly_rest or DAY)
    ]
    return right | ({"rested": max(days * DAY - max(rests, default=past.rest_ended), 0)} if work else {})
