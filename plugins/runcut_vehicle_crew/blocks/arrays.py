"""An instance's trips, fleet and empty runs, laid out as the structs of rules.pxd."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut_vehicle_crew.model.instance import Floats, Instance, Ints


def struct(*groups: tuple[str, str]) -> np.dtype[np.void]:
    """The layout of a struct, from a type code and the names of its fields for each group of them."""
    return np.dtype([(name, code) for code, names in groups for name in names.split()], align=True)


TRIP = struct(
    ("i4", "number start end origin destination route recovery next previous line"),
    ("i4", "shift least_shift most_shift leader trailer unused"),
    ("u8", "kinds"),
    ("f8", "km"),
)
KIND = struct(
    ("f8", "vehicle km_cost battery reserve per_km idle most_power knee slow_power"), ("i4", "depot unused")
)
RUN = struct(("i4", "leaves minutes"), ("f8", "km"))
CONNECTION = struct(
    ("f8", "cost"), ("i4", "lack stays pulls_in via arrives leaves there back"), ("f8", "km_there km_back")
)


def trip_table(instance: Instance) -> NDArray[np.void]:
    """Each trip as the timetable has it."""
    table = np.zeros(len(instance.start), dtype=TRIP)
    table["number"] = np.arange(len(table))
    for name in ("start", "end", "origin", "destination", "route", "recovery", "next", "km"):
        table[name] = getattr(instance, name)
    table["previous"] = _inverse(instance.next)
    table["line"] = instance.route_classes(instance.rules.interline)[instance.route]
    table["least_shift"] = -instance.earlier
    table["most_shift"] = instance.later
    table["trailer"] = _next_departures(instance)
    table["leader"] = _inverse(table["trailer"])
    table["kinds"] = instance.allowed @ (1 << np.arange(len(instance.kinds), dtype=np.uint64))
    return table


def vehicle_costs(instance: Instance) -> Floats:
    """The cost of a bus of each kind."""
    costs = [instance.rules.vehicle if kind.cost is None else kind.cost for kind in instance.kinds]
    return np.array(costs, dtype=np.float64)


def kind_table(instance: Instance, vehicles: Floats, weight: float) -> NDArray[np.void]:
    """Each row of the fleet, with these costs of a bus and its distance costs scaled by `weight`."""
    table = np.zeros(len(instance.kinds), dtype=KIND)
    for row, kind in zip(table, instance.kinds, strict=True):
        row["km_cost"] = weight * kind.km_cost
        row["battery"] = kind.battery_kwh
        row["reserve"] = kind.reserve * kind.battery_kwh
        row["per_km"] = kind.kwh_per_km
        row["idle"] = kind.idle_kw / 60
        row["most_power"] = (kind.charge_kw or np.inf) / 60
        row["knee"] = kind.slow_above * kind.battery_kwh
        row["slow_power"] = np.inf if kind.slow_kw is None else kind.slow_kw / 60
    table["vehicle"] = vehicles
    table["depot"] = instance.depots
    return table


def hour_tables(instance: Instance) -> tuple[Ints, NDArray[np.void]]:
    """For each pair of places, where its runs begin among all that change by the hour; and those runs."""
    timetable = instance.timetable
    counts = np.zeros(instance.travel.shape, dtype=np.int32)
    runs: list[Any] = []
    for here, there in sorted(timetable.hourly, key=lambda pair: [instance.place_numbers[at] for at in pair]):
        own = timetable.hourly[here, there]
        counts[instance.place_numbers[here], instance.place_numbers[there]] = len(own)
        runs += [
            (run.after, run.minutes, np.nan_to_num(timetable.deadhead_km(here, there, run.after)))
            for run in own
        ]
    return np.r_[0, counts.cumsum()], np.array(runs, dtype=RUN)


def least_runs(instance: Instance) -> Floats:
    """From place to place, the minutes of the quickest way: straight, or by a depot or a charger."""
    runs = np.where(instance.fastest_travel < 0, np.inf, instance.fastest_travel)
    chargers = [at for at, place in enumerate(instance.timetable.places.values()) if place.charger_kw]
    least = runs.copy()
    for place in {*instance.depots.tolist(), *chargers}:
        np.minimum(least, runs[:, [place]] + runs[place], out=least)
    return least


def comfort(instance: Instance) -> Ints:
    """How well a bus stands at each place: best with no driver, then with a relief, then with a break."""
    needs_no_driver = instance.park * (instance.rules.unattended is not None)
    return 4 * needs_no_driver * instance.relief + 2 * instance.relief + instance.breaks


def _next_departures(instance: Instance) -> Ints:
    """The next trip of the same route from the same place, if headways are limited."""
    following = np.full(len(instance.start), -1, dtype=np.int32)
    if instance.has_shifts and instance.rules.headway_change is not None:
        keys = instance.route.astype(np.int64) * len(instance.travel) + instance.origin
        order = np.argsort(keys, kind="stable")
        goes_on = np.diff(keys[order]) == 0
        following[order[:-1][goes_on]] = order[1:][goes_on]
    return following


def _inverse(following: Ints) -> Ints:
    preceding = np.full(len(following), -1, dtype=np.int32)
    linked = np.flatnonzero(following >= 0)
    preceding[following[linked]] = linked
    return preceding
