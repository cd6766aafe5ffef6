"""Blocks for several depots and bus types, from flows that each have one kind of bus or relax them all."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from runcut_kernels import Chains, KindedChain
from runcut_vehicle_crew.blocks.flow.links import Flags, Links, Pair, Scope
from runcut_vehicle_crew.blocks.flow.multipliers import lagrangian_bound
from runcut_vehicle_crew.blocks.flow.solve import exact_blocks
from runcut_vehicle_crew.blocks.flow.tours import kinds_for, tours_of
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.model.instance import Instance

_ROUNDS = 8
Blocks = Sequence[Sequence[int]]


class FleetFlows:
    """As `exact_blocks`, for any fleet. Batteries are left out, so `bound` holds with them too.

    In the first flow each connection has the kind of bus that suits it best, which gives a bound. Then, in
    turn, the blocks' tours get kinds within the fleet's counts, and each kind's trips get their cheapest
    blocks.
    """

    def __init__(
        self,
        instance: Instance,
        should_stop: Callable[[], bool] = lambda: False,
        frozen: Blocks = (),
        preferred: Mapping[Pair, float] | None = None,
        crew_minute: float = 0,
    ) -> None:
        self._instance = instance
        self._stop = should_stop
        self._frozen = frozen
        self._preferred = preferred or {}
        self._rules = BlockRules(instance, crew_minute=crew_minute)
        self._free = np.ones(len(instance.start), dtype=bool)
        self._free[[trip for block in frozen for trip in block]] = len(instance.kinds) == 1
        self._scopes = [
            Scope(kinds, trips, crew_minute)
            for kinds in _sharing_kinds(instance)
            if (trips := self._free & instance.allowed[:, kinds].any(axis=1)).any()
        ]
        self._relaxed = [self._flow(scope) for scope in self._scopes]
        self._bounds = [
            -math.inf if bound is None else bound + _least_for_trips(instance, scope.trips)
            for scope, (_, bound) in zip(self._scopes, self._relaxed, strict=True)
        ]

    @property
    def bound(self) -> float:
        """Proved unless blocks are frozen or links preferred. Minus infinity if there is none."""
        return sum(self._bounds)

    def blocks(self) -> Blocks | None:
        """The best that it finds, frozen ones included. None if those exceed the cap on depot stays."""
        rules = self._rules
        free = self._free
        best = None
        if rules.kinds == 1:
            return self._relaxed[0][0] if self._relaxed else []
        blocks: Blocks = [block for own, _ in self._relaxed for block in own or ()]
        taken = np.bincount([getattr(block, "kind", 0) for block in self._frozen], minlength=rules.kinds)
        for _ in range(_ROUNDS if blocks else 0):
            tours = list(tours_of(rules, blocks))
            kinds = np.full(len(free), -1)
            kinds[np.concatenate(tours)] = np.repeat(
                kinds_for(rules, tours, taken, self._stop), list(map(len, tours))
            )
            scopes = [
                Scope([kind], kinds == kind, rules.crew_minute) for kind in np.unique(kinds[free]).tolist()
            ]
            blocks = [
                KindedChain(own, scope.kinds[0]) for scope in scopes for own in self._flow(scope)[0] or ()
            ]
            found = Chains(rules, [*self._frozen, *blocks])
            if best and (round(found.violation, 6), found.cost) >= (
                round(best.violation, 6),
                best.cost - 1e-6,
            ):
                break
            best = found
            if self._stop():
                break
        return list(best or self._frozen)

    def tighten(self, blocks: Blocks) -> None:
        """Raise the bound by multipliers, where trips have a choice of kinds.

        It aims for these legal blocks' cost.
        """
        for at, scope in enumerate(self._scopes):
            if len(scope.kinds) > 1 and not self._stop():
                own = [block for block in blocks if getattr(block, "kind", 0) in scope.kinds]
                cost = Chains(self._rules, own).cost
                self._bounds[at] = max(
                    self._bounds[at], lagrangian_bound(Links(self._instance, scope=scope), cost, self._stop)
                )

    def _flow(self, scope: Scope) -> tuple[list[list[int]] | None, float | None]:
        assert scope.trips is not None
        wanted = {
            pair: bonus
            for pair, bonus in self._preferred.items()
            if scope.trips[pair[0]] and scope.trips[pair[1]]
        }
        frozen = self._frozen if self._rules.kinds == 1 else ()
        return exact_blocks(
            self._instance, should_stop=self._stop, frozen=frozen, preferred=wanted, scope=scope
        )


def _least_for_trips(instance: Instance, trips: Flags | None) -> float:
    if not any(prices := [kind.km_cost for kind in instance.kinds]):
        return 0
    lengths = np.array([trip.km or 0 for trip in instance.timetable.trips])
    return float(lengths[trips] @ np.where(instance.allowed, prices, np.inf).min(axis=1)[trips])


def _sharing_kinds(instance: Instance) -> list[list[int]]:
    """The groups of kinds between which no trip can pass."""
    groups: list[set[int]] = []
    for row in np.unique(instance.allowed, axis=0):
        own = set(np.flatnonzero(row).tolist())
        groups = [group for group in groups if not group & own] + [
            own.union(*(group for group in groups if group & own))
        ]
    return [sorted(group) for group in groups]
