"""Judges `blocks.csv` from the benchmarks' statements alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from runcut import Row, Verdict, Violation
from runcut.tables import Record
from runcut_fleet_benchmarks.instances import Electric, MultiDepot, Network

_BUS = 10_000
_TOLERANCE = 1e-4


def check_multi_depot(data: MultiDepot, rows: Sequence[Row]) -> Verdict:
    """Every arc exists, and no depot sends out more buses than it has."""
    tours = _tours(data, rows)
    faults = list(_cover(data, tours))
    cost = 0.0
    for block, tour in tours.items():
        for here, there in pairwise(tour):
            cost += max(data.matrix[here, there], 0)
            if data.matrix[here, there] < 0:
                faults.append(
                    Violation("arc", f"block {block}", 1, f"no arc leads from node {here} to {there}")
                )
    for depot, used in Counter(tour[0] for tour in tours.values()).items():
        if used > (has := data.buses[depot]):
            faults.append(
                Violation("buses", f"depot {depot}", used - has, f"it needs {used} buses, and has {has}")
            )
    return Verdict(float(cost), faults, {"vehicles": len(tours)})


def check_electric(data: Electric, rows: Sequence[Row]) -> Verdict:
    """Every trip is reached in time, and no battery runs out."""
    tours = _tours(data, rows)
    faults = list(_cover(data, tours))
    for block, tour in tours.items():
        faults += [Violation(rule, f"block {block}", by, text) for rule, by, text in _drive(data, tour)]
    distance = sum(data.matrix[arc] for tour in tours.values() for arc in pairwise(tour))
    charges = sum(node in data.stations for tour in tours.values() for node in tour)
    return Verdict(float(distance + _BUS * len(tours)), faults, {"vehicles": len(tours), "charges": charges})


def _drive(data: Electric, tour: list[int]) -> Iterator[tuple[str, float, str]]:
    left = data.battery
    clock = data.start[tour[0]]
    for at in range(1, len(tour)):
        node = tour[at]
        way = data.matrix[tour[at - 1], tour[at]]
        left = left - way
        clock = clock + way
        if left < -_TOLERANCE:
            yield "battery", -left, f"it lacks {-left:.2f} units of energy to reach node {node}"
        if node in data.stations:
            onward = tour[at + 1]
            if onward in data.stations:
                yield "stations", 1, f"it goes from station {node} straight to another"
            due = data.end[onward] if onward < data.depots else data.start[onward]
            left = min(left + max(due - data.matrix[node, onward] - clock, 0) / data.pace, data.battery)
        elif node >= data.depots:
            if at > 1 and (late := clock - data.start[node]) > _TOLERANCE:
                yield "time", late, f"it reaches node {node} {late:.2f} minutes late"
            left = left - data.energy[node]
            clock = data.end[node]


def _tours(data: Network, rows: Sequence[Row]) -> dict[str, list[int]]:
    """Each block's nodes, from its depot and back to it."""
    tours: dict[str, list[int]] = {}
    for record in map(Record.of, rows):
        depot = record.integer("depot")
        node = record.integer("node")
        if not 0 <= depot < data.depots or not data.depots <= node < len(data.matrix):
            raise record.error(
                f"depots run from 0 to {data.depots - 1}, and nodes on to {len(data.matrix) - 1}"
            )
        tour = tours.setdefault(record.text("block"), [depot])
        if tour[0] != depot:
            raise record.error(f"block {record['block']} is of depot {tour[0]} in an earlier row")
        tour.append(node)
    return {block: [*tour, tour[0]] for block, tour in tours.items()}


def _cover(data: Network, tours: dict[str, list[int]]) -> Iterator[Violation]:
    driven = Counter(node for tour in tours.values() for node in tour)
    for node in sorted(data.trips):
        if driven[node] != 1:
            yield Violation(
                "cover", f"node {node}", abs(driven[node] - 1), f"it is driven {driven[node]} times"
            )
