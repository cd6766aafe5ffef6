"""The checker's view of the cells that follow from who works what: hours, days off and the next history."""

from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import Any

from runcut import Tables, Violation, find_discrepancies
from runcut.tables import clock
from runcut_rostering.instance import Instance
from runcut_rostering.readers.crews import Crew
from runcut_rostering.readers.duties import Duty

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
        }
        for name, own in work.items()
        for day, duty in own.items()
    }
    yield from find_discrepancies("roster", tables["roster"], ["crew", "day"], cells)
    crews = [instance.crews.get(name) or Crew(name) for name in {**instance.crews, **work}]
    for table, figures in (("grid", _grid), ("next_history", _history)):
        if table in tables:
            right: dict[Any, Any] = {
                (crew.name,): figures(instance, crew, work.get(crew.name, {})) for crew in crews
            }
            yield from find_discrepancies(table, tables[table], ["crew"], right, whole=True)


def _balance(instance: Instance, crew: Crew, work: Work) -> int:
    return (
        crew.history.balance
        + sum(duty.worked for duty in work.values())
        - len(work) * instance.rules.normal_day
    )


def _grid(instance: Instance, crew: Crew, work: Work) -> dict[str, Any]:
    horizon, off = instance.horizon, [day for day in range(instance.rules.days) if day not in work]
    return {
        **{
            horizon.heading(day).lower(): work[day].name if day in work else ""
            for day in range(instance.rules.days)
        },
        "duties": len(work),
        "days_off": len(off),
        "sundays_off": sum(horizon.days[day].is_sunday for day in off),
        "worked": sum(duty.worked for duty in work.values()),
        "carried": crew.history.balance,
        "balance": _balance(instance, crew, work),
    }


def _history(instance: Instance, crew: Crew, work: Work) -> dict[str, Any]:
    days, horizon = instance.rules.days, instance.horizon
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
    return right | ({"last_end": clock(work[max(work)].end)} if work else {})
