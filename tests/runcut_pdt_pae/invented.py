"""Small invented timetables, and brute force on them by the checker alone."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from pathlib import Path

from runcut.tables import clock
from runcut_pdt_pae.checker import check
from runcut_pdt_pae.instance import Instance
from runcut_pdt_pae.rules import Rules
from runcut_transit import Place, Timetable, Trip
from runcut_transit.model.timetable import in_order


def small(seed: int, size: int = 8) -> Instance:
    """Two or three buses, under tight rules that vary, so that every limit binds somewhere."""
    draw, trips = random.Random(seed), []
    buses = [[draw.randint(300, 315), draw.choice("AB"), name] for name in ["x", "y", ""][: 2 + seed % 2]]
    for number in range(size):
        bus = draw.choice(buses)
        start = bus[0] + draw.choice([0, 0, 1, 3, 6, 14])
        end, to = start + draw.choice([0, 5, 10, 12, 20, 25]), draw.choice("AAB")
        trips.append(Trip(f"t{number}", "r", start, end, bus[1], to, bus[2]))
        bus[:2] = end, to
    rules = Rules(
        max_gap=draw.choice([4, 10, 20]),
        max_piece=draw.choice([25, 40, 60]),
        max_waiting=draw.choice([5, 12, 30]),
        ideal_piece=25,
        min_break=draw.choice([0, 5, 8]),
        max_break=draw.choice([10, 25, 40]),
        ideal_duty=50,
    )
    return Instance(Timetable(in_order(trips), {name: Place(name) for name in "AB"}), rules)


def subsets(items: Sequence[int]) -> Iterator[tuple[int, ...]]:
    for size in range(1, len(items) + 1):
        yield from combinations(items, size)


def judged(instance: Instance, pieces: Sequence[Sequence[int]], metric: str = "cost") -> float:
    """The cost of one duty with these pieces, or infinity if it is illegal."""
    trips = [instance.trips[trip] for trip in sorted(trip for piece in pieces for trip in piece)]
    rows = [
        {"duty": "1", "piece": str(number), "trip": instance.trips[trip].id}
        for number, piece in enumerate(pieces)
        for trip in piece
    ]
    verdict = check(trips, instance.rules, None, rows)
    return {**verdict.metrics, "cost": verdict.cost}[metric] if verdict.legal else math.inf


def chain_costs(instance: Instance, paired: bool) -> dict[tuple[int, ...], float]:
    """Every set of trips as a duty, with its best cut, or as a piece."""
    chains = subsets(range(len(instance.trips)))
    if paired:
        return {c: min(judged(instance, [c[:at], c[at:]]) for at in range(len(c))) for c in chains}
    return {chain: judged(instance, [chain], "piece_cost") for chain in chains}


def optimum(costs: dict[tuple[int, ...], float]) -> float:
    """The cheapest partition of all items."""
    legal = {frozenset(chain): cost for chain, cost in costs.items() if cost < math.inf}

    @cache
    def least(left: frozenset[int]) -> float:
        fitting = (chain for chain in legal if left and min(left) in chain and chain <= left)
        return min((legal[chain] + least(left - chain) for chain in fitting), default=math.inf if left else 0)

    return least(frozenset(item for chain in costs for item in chain))


def write(folder: Path, trips: Sequence[tuple], drivers: str | None = None) -> Path:
    """Each trip is (id, start, end, from, to, block), and may have a day."""
    folder.mkdir(exist_ok=True)
    lines = [",".join([name, clock(start), clock(end), *others]) for name, start, end, *others in trips]
    (folder / "trips.csv").write_text("\n".join(["trip,start,end,from,to,block,day", *lines]))
    if drivers is not None:
        (folder / "drivers.csv").write_text("driver,previous_end\n" + drivers)
    return folder
