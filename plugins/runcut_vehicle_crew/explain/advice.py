"""Which rule or assumption costs many buses or duties, by quick schedules with and without it."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from runcut import InputError
from runcut.messages import Note, counted
from runcut_transit import Timetable
from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.start import first_operation

_MANY_BUSES = 0.05
_MANY_DUTIES = 0.1
_TRIPS_A_SECOND = 3000  # in a quick schedule of duties
_DUTY_RULES: list[tuple[str, Any, str]] = [
    ("breaks", (), "[]"),
    ("unattended", None, "null"),
    ("report_at_depot", False, "false"),
    ("split_at_depot", False, "false"),
    ("require", {}, "{}"),
]
_QUICK_TRIPS = 3000  # up to which buses are compared whatever the time


class _Easing(NamedTuple):
    what: str
    remedy: str
    rules: dict[str, Any]
    timetable: Callable[[Timetable], Timetable] = lambda timetable: timetable


def costly_rules(instance: Instance, with_duties: bool, seconds: float) -> list[str]:
    """A line for each. Duties are compared only as far as about so many seconds allow."""
    deadline = time.monotonic() + seconds
    trips = len(instance.start)
    notes: list[str] = []
    if not instance.blocks_are_given and (trips <= _QUICK_TRIPS or seconds * _TRIPS_A_SECOND * 10 > trips):
        notes += _compared(instance, _of_buses(instance), _buses, ("bus", "buses"), _MANY_BUSES, lambda: True)
    if with_duties and seconds * _TRIPS_A_SECOND > max(4 * trips, 1000):
        easings = _of_duties(instance)
        notes += _compared(
            instance, easings, _duties, ("duty", "duties"), _MANY_DUTIES, lambda: time.monotonic() < deadline
        )
    return notes


def _compared(
    instance: Instance,
    easings: Iterator[_Easing],
    count: Callable[[Instance], int],
    nouns: tuple[str, str],
    many: float,
    has_time: Callable[[], bool],
) -> Iterator[str]:
    before = 0
    for easing in easings:
        if not has_time():
            return
        before = before or count(instance)
        rules = instance.rules.model_copy(update=easing.rules)
        try:
            saved = before - count(
                Instance(easing.timetable(instance.timetable), rules, instance.blocks_are_given)
            )
        except InputError:
            continue
        if saved >= max(many * before, 1 if nouns[0] == "bus" else 2):
            fact = f"{easing.what} costs about {counted(saved, *nouns)} of {before:,}, in a quick schedule."
            yield Note(fact, easing.remedy, kind=f"advice-{easing.what}", weight=1)


def _buses(instance: Instance) -> int:
    unlimited = replace(
        instance.timetable, fleet=tuple(replace(kind, cost=None) for kind in instance.timetable.fleet)
    )
    return len(cheapest_blocks(BlockRules(Instance(unlimited, instance.rules.counting_buses()))))


def _duties(instance: Instance) -> int:
    blocks = instance.given_blocks() if instance.blocks_are_given else cheapest_blocks(BlockRules(instance))
    return len(first_operation(instance, blocks).duties or ())


def _of_buses(instance: Instance) -> Iterator[_Easing]:
    rules = instance.rules
    timetable = instance.timetable
    if instance.recovery.any():
        setting = "layover_share" if rules.layover_share and not rules.min_layover else "min_layover"
        remedy = f"--set {setting}=0 drops it, and layovers.csv sets it by route and place."
        yield _Easing(
            f"Recovery time ({setting})", remedy, {"min_layover": 0, "layover_share": 0}, _without_recovery
        )
    if rules.interline != "any":
        yield _Easing(f"interline: {rules.interline}", "--set interline=any drops it.", {"interline": "any"})
    if not rules.detours:
        yield _Easing("detours: false", "--set detours=true lets a bus go out again.", {"detours": True})
    if rules.trip_shift == 0 and not instance.has_shifts:
        yield _Easing(
            "Keeping every trip to the minute", "--set trip_shift=1 lets trips move.", {}, _a_minute_shorter
        )
    if len(timetable.measured) < len(timetable.places) * (len(timetable.places) - 1):
        remedy = "Measured times in deadheads.csv, or --roads, would settle it."
        yield _Easing(
            "A margin of a third in the estimate of empty runs", remedy, {}, _with_quicker_estimates
        )


def _of_duties(instance: Instance) -> Iterator[_Easing]:
    rules = instance.rules
    for name, off, typed in _DUTY_RULES:
        if getattr(rules, name) != off:
            yield _Easing(f"The rule {name}", f"--set '{name}={typed}' drops it.", {name: off})


def _without_recovery(timetable: Timetable) -> Timetable:
    return replace(timetable, trips=tuple(replace(trip, recovery=0) for trip in timetable.trips))


def _a_minute_shorter(timetable: Timetable) -> Timetable:
    trips = (replace(trip, end=max(trip.end - 1, trip.start), reliefs=()) for trip in timetable.trips)
    return replace(timetable, trips=tuple(trips))


def _with_quicker_estimates(timetable: Timetable) -> Timetable:
    moves = ((a, b) for a in timetable.places for b in timetable.places if (a, b) not in timetable.measured)
    return timetable.with_deadheads(
        {move: -(-3 * minutes // 4) for move in moves if (minutes := timetable.deadhead(*move))}
    )
