"""Invented timetables for property tests, and the named rule sets."""

from functools import cache, partial
from importlib.resources import files
from random import Random

import yaml

from runcut.config import load_rules
from runcut.tables import Record
from runcut_kernels import Random as Stream
from runcut_transit import Place, Timetable, Trip
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.problems import Crews, VehicleCrew, Vehicles

RULE_SETS = ["tasks", "bh-integrated", "bh-partition"]


@cache
def rule_file(name):
    return yaml.safe_load((files("runcut_configs") / f"rules/blocks-and-duties/{name}.yaml").read_text())


def named_rules(name, **changes):
    """`tasks` is `standard` with duties of whole tasks."""
    if name == "tasks":
        return named_rules("standard", **{"whole_tasks": True} | changes)
    return load_rules(Crews(), {"extends": name, **changes})


def as_text(tables):
    return {name: [Record.of(row, f"{name}.csv") for row in rows] for name, rows in tables.items()}


def judged(problem, timetable, rules, tables):
    return problem().check(Instance(timetable, rules, problem is Crews), as_text(tables))


check_vehicles = partial(judged, Vehicles)
check_crews = partial(judged, Crews)
check_vehicle_crew = partial(judged, VehicleCrew)


def first_duties(instance):
    return Crews().construct(Instance(instance.timetable, instance.rules, True), Stream(1))


def make_timetable(trips, deadheads=None, places=(), route_groups=None, usual=10):
    """The depot is `depot`. A deadhead takes `usual` minutes unless given; None makes it impossible."""
    given = {place.id: place for place in places}
    ids = sorted({"depot", *given, *(end for trip in trips for end in (trip.origin, trip.destination))})
    times = [[0 if a == b else (deadheads or {}).get((a, b), usual) for b in ids] for a in ids]
    return Timetable(
        trips=tuple(sorted(trips, key=lambda trip: (trip.start, trip.end, trip.id))),
        places={name: given.get(name, Place(name, name, group=name)) for name in ids},
        depot="depot",
        route_groups=route_groups or {},
        _minutes=tuple(tuple(-1 if time is None else time for time in row) for row in times),
    )


def random_timetable(seed, trips, *, places=4, routes=3, buses=None, awkward=True, rules=None):
    """A town whose own blocks are legal under `rules` (by default, under all the named sets).

    Deadheads are asymmetric and ignore the triangle inequality. An `awkward` town also has trips of no
    length unless tasks are whole, impossible deadheads, and places without reliefs or breaks. Legal duties
    need not exist.
    """
    random, rules = Random(seed), rules or named_rules("tasks")
    odds = 0.15 if awkward else 0
    stops = [f"P{number}" for number in range(places)]
    deadheads = {
        (a, b): None if "depot" not in (a, b) and random.random() < odds else _deadhead(random)
        for a in [*stops, "depot"]
        for b in [*stops, "depot"]
    } | {(stop, stop): 0 for stop in stops}
    lines = [f"R{number}" for number in range(routes)]
    buses = min(trips, buses or random.randint(1 + trips // 9, 1 + trips // 3))
    made = []
    for bus in range(buses):
        time, here, route = random.randrange(270, 660, 5), None, random.choice(lines)
        for _ in range(bus, trips, buses):
            origin = here if here and random.random() < 0.7 else random.choice(stops)
            if here:
                origin = here if deadheads[here, origin] is None else origin
                time += _gap(random, rules, deadheads, here, origin)
            length = (
                0
                if random.random() < odds / 2 and not rules.whole_tasks
                else random.choice([15, 30, 45, 60, 90, random.randint(5, 110)])
            )
            here, route = random.choice(stops), random.choice([route] * 8 + lines)
            made.append(Trip(f"T{len(made):05d}", route, time, time + length, origin, here, f"B{bus}"))
            time += length
    terminals = [
        Place(
            stop,
            stop,
            None,
            None,
            random.choice([stop, stop, "centre"]),
            *(random.random() >= odds for _ in "rb"),
        )
        for stop in stops
    ]
    return make_timetable(made, deadheads, terminals, {line: random.choice("xxy") for line in lines})


def _deadhead(random):
    return random.choice([0, 5, 10, 15, random.randint(1, 30), random.randint(1, 75)])


def _gap(random, rules, deadheads, here, there):
    """Often on the very edge of a rule."""
    edge = rules.max_layover
    waits = [
        0,
        0,
        1,
        2,
        5,
        5,
        10,
        10,
        29,
        30,
        35,
        random.randint(0, 60),
        edge,
        edge + 1,
        random.randint(120, 300),
    ]
    wait = max(random.choice(waits), rules.min_layover)
    detour = deadheads[here, "depot"] + deadheads["depot", there] if wait > edge else 0
    return max(deadheads[here, there] + wait, detour)


def rows(timetable, column, groups):
    """A solution's table from lists of trip numbers."""
    return [
        {column: str(number), "trip": timetable.trips[trip].id}
        for number, group in enumerate(groups, 1)
        for trip in group
    ]
