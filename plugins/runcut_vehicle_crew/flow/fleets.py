"""Blocks for several depots and bus types, from flows that each have one kind of bus or relax them all."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Chains, KindedChain
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.flow.links import Pair, Scope
from runcut_vehicle_crew.flow.solve import exact_blocks
from runcut_vehicle_crew.flow.tours import kinds_for, tours_of
from runcut_vehicle_crew.instance import Instance

_ROUNDS = 8


def fleet_blocks(
    instance: Instance,
    *,
    should_stop: Callable[[], bool] = lambda: False,
    frozen: Sequence[Sequence[int]] = (),
    preferred: Mapping[Pair, float] | None = None,
    crew_minute: float = 0,
    bound_only: bool = False,
) -> tuple[list[list[int]] | None, float | None]:
    """As `exact_blocks`, for any fleet. Batteries are left out, so the bound holds with them too.

    In the first flow each joint has the kind of bus that suits it best, which gives the bound. Then, in
    turn, the blocks' tours get kinds within the fleet's counts, and each kind's trips get their cheapest blocks.
    """
    rules, free = BlockRules(instance, crew_minute=crew_minute), np.ones(len(instance.start), dtype=bool)
    if len(instance.kinds) == 1:
        blocks, bound = exact_blocks(
            instance,
            should_stop=should_stop,
            frozen=frozen,
            preferred=preferred,
            scope=Scope(crew_minute=crew_minute),
        )
        return blocks, None if bound is None else bound + _least_for_trips(instance)
    free[[trip for block in frozen for trip in block]] = False

    def flow(kinds: Sequence[int], trips: NDArray[np.bool_]) -> tuple[list[list[int]], float | None]:
        wanted = {
            pair: bonus for pair, bonus in (preferred or {}).items() if trips[pair[0]] and trips[pair[1]]
        }
        blocks, bound = exact_blocks(
            instance, should_stop=should_stop, preferred=wanted, scope=Scope(kinds, trips, crew_minute)
        )
        return blocks or [], bound

    relaxed = [
        flow(kinds, trips)
        for kinds in _sharing_kinds(instance)
        if (trips := free & instance.allowed[:, kinds].any(axis=1)).any()
    ]
    bound = (
        None
        if any(own is None for _, own in relaxed)
        else sum(own or 0 for _, own in relaxed) + _least_for_trips(instance)
    )
    if bound_only:
        return None, bound
    taken = np.bincount([getattr(block, "kind", 0) for block in frozen], minlength=rules.kinds)
    best, blocks = None, [block for own, _ in relaxed for block in own]
    for _ in range(_ROUNDS if blocks else 0):
        tours, kinds = list(tours_of(rules, blocks)), np.full(len(free), -1)
        kinds[np.concatenate(tours)] = np.repeat(kinds_for(rules, tours, taken, should_stop), list(map(len, tours)))
        blocks = [KindedChain(own, kind) for kind in np.unique(kinds[free]).tolist() for own in flow([kind], kinds == kind)[0]]
        found = Chains(rules, [*frozen, *blocks])
        if best and (round(found.violation, 6), found.cost) >= (round(best.violation, 6), best.cost - 1e-6):
            break
        best = found
        if should_stop():
            break
    return list(best or frozen), bound  # type: ignore[arg-type]


def _least_for_trips(instance: Instance) -> float:
    if not any(prices := [kind.km_cost for kind in instance.kinds]):
        return 0
    lengths = np.array([(trip.km or 0) for trip in instance.timetable.trips])
    return float(lengths @ np.where(instance.allowed, prices, np.inf).min(axis=1))


def _sharing_kinds(instance: Instance) -> list[list[int]]:
    """The groups of kinds between which no trip can pass."""
    groups: list[set[int]] = []
    for row in np.unique(instance.allowed, axis=0):
        own = set(np.flatnonzero(row).tolist())
        groups = [group for group in groups if not group & own] + [
            own.union(*(group for group in groups if group & own))
        ]
    return [sorted(group) for group in groups]
