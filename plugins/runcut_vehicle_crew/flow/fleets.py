"""Blocks for several depots and bus types, from flows that each have one kind of bus or relax them all."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Chains, KindedChain
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.flow.links import Pair, Scope
from runcut_vehicle_crew.flow.solve import exact_blocks
from runcut_vehicle_crew.instance import Instance

_ROUNDS = 8
_DEAR = 1e3  # times the dearest block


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
    turn, the blocks get kinds within the fleet's counts, and each kind's trips get their cheapest blocks.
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
    best = _with_kinds(
        rules,
        [part for blocks, _ in relaxed for block in blocks for part in _runnable(instance, block)],
        frozen,
    )
    for at in range(_ROUNDS):
        kinds = np.full(len(free), -1)
        for block in best:
            kinds[block] = block.kind
        if should_stop():
            break
        found = _with_kinds(
            rules,
            [b for kind in np.unique(kinds[free]).tolist() for b in flow([kind], kinds == kind)[0]],
            frozen,
        )
        new, old = (Chains(rules, [*frozen, *blocks]) for blocks in (found, best))
        if (round(new.violation, 6), new.cost) >= (round(old.violation, 6), old.cost - 1e-6) and at:
            break
        best = found
    return [*map(list, frozen), *best], bound  # type: ignore[list-item]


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


def _runnable(instance: Instance, block: list[int]) -> Iterator[list[int]]:
    """The block, cut wherever no one kind may run it further."""
    first, kinds = 0, instance.allowed[block[0]]
    for at, trip in enumerate(block):
        if not (kinds := kinds & instance.allowed[trip]).any():
            yield block[first:at]
            first, kinds = at, instance.allowed[trip]
    yield block[first:]


def _with_kinds(
    rules: BlockRules, blocks: list[list[int]], frozen: Sequence[Sequence[int]]
) -> list[KindedChain]:
    """The cheapest assignment. Where the fleet is too small, blocks are left with their cheapest kind."""
    from scipy.optimize import linear_sum_assignment

    instance, costs = rules.instance, np.zeros((len(blocks), rules.kinds))
    if not blocks:
        return []
    before, after = (
        np.concatenate([[-1] * side + block + [-1] * (1 - side) for block in blocks]) for side in (1, 0)
    )
    firsts, lengths = (
        np.flatnonzero(before < 0),
        np.array([*(trip.km or 0 for trip in instance.timetable.trips), 0]),
    )
    lacks = np.zeros_like(costs)
    for kind in range(rules.kinds):
        joints = rules.joints(before, after, kind)
        costs[:, kind] = np.add.reduceat(
            joints["cost"] + instance.kinds[kind].km_cost * lengths[after], firsts
        )
        lacks[:, kind] = np.add.reduceat(joints["lack"], firsts) > 0
    dearest = max(costs.max(), 1)
    costs += (
        _DEAR
        * dearest
        * (lacks + _DEAR * ~np.array([instance.allowed[block].all(axis=0) for block in blocks]))
    )
    chosen, taken = (
        costs.argmin(axis=1),
        np.bincount([getattr(block, "kind", 0) for block in frozen], minlength=rules.kinds),
    )
    room = np.array(
        [
            len(blocks) if kind.count is None else max(kind.count - n, 0)
            for kind, n in zip(instance.kinds, taken, strict=True)
        ]
    )
    if (np.bincount(chosen, minlength=rules.kinds) > room).any():
        is_limited = room < len(blocks)
        beyond = costs + 10 * _DEAR * dearest * is_limited  # of a block that gets none of the counted buses
        buses = np.repeat(np.flatnonzero(is_limited), room[is_limited])
        rows, columns = linear_sum_assignment(
            gains := np.minimum(costs[:, buses] - beyond.min(axis=1)[:, None], 0)
        )
        chosen, useful = beyond.argmin(axis=1), gains[rows, columns] < 0
        chosen[rows[useful]] = buses[columns[useful]]
    return [KindedChain(block, kind) for block, kind in zip(blocks, chosen.tolist(), strict=True)]
