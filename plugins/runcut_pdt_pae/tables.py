"""A plan as tables and sentences."""

from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import Any

from runcut import Row, Tables
from runcut.messages import counted, some
from runcut.tables import clock
from runcut_pdt_pae.instance import Duty, Instance
from runcut_pdt_pae.plan import Plan
from runcut_pdt_pae.staffing import assign
from runcut_transit import DAY
from runcut_transit.readers import Driver


def tabulate(plan: Plan) -> Tables:
    """The table `duties`, and with named drivers tomorrow's `drivers`."""
    instance = plan.instance
    duties = plan.duties
    drivers = _drivers(plan)
    rows = _duty_rows(instance, duties, drivers)
    if instance.drivers is None:
        return {"duties": rows}
    ends = {driver.name: duty[-1].end for duty, driver in zip(duties, drivers, strict=True) if driver}
    tomorrow = [_tomorrow(driver, ends.get(driver.name), instance.rules.rest) for driver in instance.drivers]
    return {"duties": rows} | ({"drivers": tomorrow} if tomorrow else {})


def explain(plan: Plan) -> list[str]:
    """Why the plan is illegal, with remedies."""
    instance = plan.instance
    sentences = []
    if long := [instance.trips[trip] for trip in instance.too_long]:
        names = some((f"{trip.id} ({trip.end - trip.start} minutes)" for trip in long), 8)
        sentences.append(
            f"No piece may drive over {instance.rules.max_piece} minutes, so none can hold {names}. "
            "Divide such trips, or raise max_piece."
        )
    missing, time = instance.shortage(plan.duties)
    if missing:
        unstaffed = [duty for duty, driver in zip(plan.duties, _drivers(plan), strict=True) if not driver]
        work = (
            f"{clock(duty[0].start)}-{clock(duty[-1].end)} from trip {instance.trips[duty[0].trips[0]].id}"
            for duty in unstaffed
        )
        sentences.append(
            f"These duties need {counted(missing, 'more driver')}: too few are free and rested by "
            f"{clock(time)}. Open, with a blank driver in duties.csv: {some(work, 8)}."
        )
    return sentences


def _drivers(plan: Plan) -> list[Driver | None]:
    instance = plan.instance
    duties = plan.duties
    if instance.drivers is None or instance.ready is None:
        return [None] * len(duties)
    numbers = {driver.name: number for number, driver in enumerate(instance.drivers)}
    claims = Counter[tuple[int, int]]()  # a driver's earlier trips in a duty; pinned ones outweigh all others
    fixed = set(plan.fixed)
    for at, duty in enumerate(duties):
        for trip in (trip for piece in duty for trip in piece.trips):
            if (name := plan.earlier_drivers.get(trip, "")) in numbers:
                claims[at, numbers[name]] += len(instance.trips) if duty in fixed else 1
    wished: list[int | None] = [None] * len(duties)
    for (at, driver), _ in claims.most_common():
        if wished[at] is None and driver not in wished:
            wished[at] = driver
    chosen = assign([duty[0].start for duty in duties], instance.ready, wished)
    return [None if number is None else instance.drivers[number] for number in chosen]


def _duty_rows(instance: Instance, duties: Sequence[Duty], drivers: Sequence[Driver | None]) -> list[Row]:
    rows: list[Row] = []
    pieces = count(1)
    has_days = any(trip.day for trip in instance.trips)
    for number, (duty, driver) in enumerate(zip(duties, drivers, strict=True), 1):
        for piece, name in zip(duty, pieces, strict=False):
            for trip in (instance.trips[trip] for trip in piece.trips):
                row: dict[str, Any] = {"duty": number, "piece": name, "trip": trip.id}
                if instance.drivers is not None:
                    row["driver"] = driver.name if driver else ""
                if has_days:
                    row["day"] = trip.day
                row |= {"start": clock(trip.start), "end": clock(trip.end), "from": trip.origin}
                rows.append(row | {"to": trip.destination, "route": trip.route, "block": trip.block})
    return rows


def _tomorrow(driver: Driver, end: int | None, rest: int) -> Row:
    if end is None and driver.previous_end is not None and driver.ready(rest) > DAY:
        end = driver.previous_end - DAY  # still resting tomorrow
    return {**driver.row, "previous_end": "" if end is None else clock(end)}
