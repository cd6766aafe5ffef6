"""What it costs for one bus to run a trip and then another, in whole numbers so that ties are exact."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.model.instance import Instance

Longs = NDArray[np.int64]
Flags = NDArray[np.bool_]
Pair = tuple[int, int]

NONE = -1
"""In `successors`, which holds the next trip of each trip's bus: the block ends here."""

NEVER = 2**30
_PROHIBITIVE = 2**59


class Scope(NamedTuple):
    """Which trips a flow runs, and with which kinds of bus. `crew_minute` is as for `BlockRules`.

    With several kinds, each connection has the one that suits it best, so the flow is only a relaxation.
    """

    kinds: Sequence[int] = (0,)
    trips: Flags | None = None
    crew_minute: float = 0


class Links:
    """The costs of linking trips, and which links are fixed or preferred.

    Costs are in units of 1 / `scale`, rounded down, so that a bound on them holds for the true costs.
    """

    def __init__(
        self,
        instance: Instance,
        fixed: Iterable[Pair] = (),
        frozen: Iterable[Sequence[int]] = (),
        preferred: Mapping[Pair, float] | None = None,
        scope: Scope | None = None,
    ) -> None:
        preferred = preferred or {}
        rules = instance.rules
        self.scope = scope or Scope()
        self.instance = instance
        self.count = len(instance.start)
        self.active = np.ones(self.count, dtype=bool) if self.scope.trips is None else self.scope.trips
        kinds = [instance.kinds[kind] for kind in self.scope.kinds]
        minute = self.scope.crew_minute
        self._vehicles = [rules.vehicle if kind.cost is None else kind.cost for kind in kinds]
        dearest = max(self._vehicles) + rules.block_route_change + 2 * instance.deadhead_costs.max()
        dearest += minute * (2 * instance.travel.max() + rules.max_layover) + 1000 * max(
            k.km_cost for k in kinds
        )
        dearest = max(dearest + instance.layover_costs.max() + max(preferred.values(), default=0), 1)
        self.scale = 10.0 ** math.floor(math.log10(min(2**40, 2**56 / (self.count + 1)) / dearest))
        self.rules = BlockRules(instance, self.scale, rounds=True, kinds=self.scope.kinds, crew_minute=minute)
        self.vehicle = int(self._scaled(max(self._vehicles)))
        self.vehicles = self._scaled(self._vehicles)
        self.route_change = int(self._scaled(rules.block_route_change))
        self.deadhead = self._scaled(
            instance.deadhead_costs + minute * np.arange(len(instance.deadhead_costs))
        )
        self.layover = self._scaled(instance.layover_costs)
        self._price_depot_runs()
        self._prefer(preferred)
        linked = np.flatnonzero((instance.next >= 0) & self.active)
        fixed = [*fixed, *zip(linked.tolist(), instance.next[linked].tolist(), strict=True)]
        self._fix(fixed, [sorted(block) for block in frozen if len(block)])

    def _price_depot_runs(self) -> None:
        """Each is the least over the kinds. `opening` includes the bus."""
        instance = self.instance
        trips = np.arange(self.count)
        found = []
        for kind, vehicle in zip(self.scope.kinds, self._scaled(self._vehicles), strict=True):
            out = self.rules.connections(-1, trips, kind)
            back = self.rules.connections(trips, -1, kind)
            leads = instance.start - out["leaves"]
            trails = back["arrives"] - instance.end
            figures = np.array([out["cost"], out["cost"] - vehicle, leads, back["cost"], trails])
            depot = instance.depots[kind]
            allowed = instance.allowed[:, kind] & self.active
            figures[:3, ~allowed | (instance.travel[depot, instance.origin] < 0)] = np.inf
            figures[3:, ~allowed | (instance.travel[instance.destination, depot] < 0)] = np.inf
            found.append(figures)
        least = np.nan_to_num(np.min(found, axis=0), posinf=0).astype(np.int64)
        self.opening, self.out_cost, out, self.back_cost, back = least
        self.out_time = (instance.start - out).astype(np.int32)
        self.back_time = (instance.end + back).astype(np.int32)
        """When a bus would leave the depot for each trip, and be back there after it."""

    def price(self, first: Longs, second: Longs) -> tuple[Flags, Longs, Flags]:
        """For pairs of trips: whether a bus can link them, at what cost, and whether with a depot stay."""
        connections = self.rules.connections(first, second)
        cost = connections["cost"].astype(np.int64)
        if self.preferred.size:
            codes = first * self.count + second
            at = np.searchsorted(self.preferred, codes).clip(max=self.preferred.size - 1)
            cost -= self.bonuses[at] * (self.preferred[at] == codes)
        return (first < second) & (connections["lack"] == 0), cost, connections["stays"] > 0

    def move_and_wait(self, first: Longs, second: Longs) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """For pairs of trips: the minutes of the deadhead, and of the wait after it."""
        move = self.instance.travel[self.instance.destination[first], self.instance.origin[second]]
        return move, self.instance.start[second] - self.instance.end[first] - move

    def savings(self, first: Longs, second: Longs) -> Longs:
        """Of linking the trips, against ending one block and beginning another."""
        return self.back_cost[first] + self.opening[second] - self.price(first, second)[1]

    def total(self, successors: Longs) -> int:
        """The cost of the blocks that each trip's next trip makes."""
        first = np.flatnonzero(successors != NONE)
        apart = int(self.opening.sum() + self.back_cost.sum())
        return apart - int(self.savings(first, successors[first]).sum())

    def stays(self, successors: Longs) -> Longs:
        """The trips after which the bus stays at the depot."""
        first = np.flatnonzero(successors != NONE)
        return first[self.price(first, successors[first])[2]]

    def hiding_fixed(self, potentials: Longs) -> Longs:
        """The trips' potentials, with those of fixed ends set so that no link to them looks cheap."""
        giving = potentials[: self.count]
        taking = potentials[self.count : 2 * self.count]
        return np.concatenate(
            [np.where(self.gives, giving, _PROHIBITIVE), np.where(self.takes, taking, -_PROHIBITIVE)]
        )

    def rounded_up(self, bound: int) -> int:
        """Every total is a multiple of the costs' greatest common divisor."""
        if any(self.instance.kinds[kind].km_cost for kind in self.scope.kinds) or self.scope.crew_minute:
            return bound
        costs = np.r_[
            self._scaled(self._vehicles), self.route_change, self.deadhead, self.layover, self.bonuses
        ]
        step = int(np.gcd.reduce(costs)) or 1
        return -(-bound // step) * step

    def depot_ready(self, shortest_visit: int) -> Longs:
        """For each trip, the time from which its bus can leave the depot for any trip at all."""
        instance = self.instance
        travel = self.instance.travel
        visited = np.maximum(
            self.back_time + np.maximum(instance.recovery, shortest_visit), instance.start + 1
        )
        if instance.timetable.hourly:  # Any pull-out may be the slowest.
            visited = visited + (instance.travel - instance.fastest_travel).max()
        if instance.detours:
            return visited.astype(np.int64)
        origins = np.unique(instance.origin)
        moves = travel[:, origins].astype(np.int64)
        fastest_pull_outs = instance.fastest_travel[instance.depots[self.scope.kinds[0]], origins]
        # The wait must exceed max_layover, or the bus would not have gone to the depot.
        lead = np.where(moves < 0, NEVER, moves - fastest_pull_outs).max(axis=1)
        ready = instance.end + lead[instance.destination] + instance.rules.max_layover + 1
        return np.maximum(ready, self.back_time + shortest_visit if instance.rules.whole_tasks else visited)

    def shortest_runs(self) -> tuple[NDArray[np.int32], int]:
        """The fewest empty minutes from place to place, chargers included; and the most that one can add."""
        instance = self.instance
        slack = int((instance.travel - instance.fastest_travel).max())
        least = np.where(instance.travel < 0, NEVER // 2, instance.fastest_travel)
        direct = least.copy()
        places = enumerate(instance.timetable.places.values())
        if instance.detours and any(instance.kinds[kind].battery_kwh for kind in self.scope.kinds):
            ways = [direct, *(direct[:, [at]] + direct[at] for at, place in places if place.charger_kw)]
            least = np.min(ways, axis=0)
            slack = 2 * slack + max(int((way - least)[way < NEVER // 2].max(initial=0)) for way in ways)
        return np.where(least < NEVER // 2, least, -1).astype(np.int32), slack

    def _prefer(self, preferred: Mapping[Pair, float]) -> None:
        if not all(bonus >= 0 for bonus in preferred.values()):
            raise ValueError("a preferred link needs a bonus of at least 0")
        first, second = self._pairs(list(preferred))
        order = np.argsort(first * self.count + second)
        self.preferred = (first * self.count + second)[order]
        self.bonuses = -self._scaled([-bonus for bonus in preferred.values()])[order]

    def _fix(self, fixed: list[Pair], frozen: list[list[int]]) -> None:
        first, second = self._pairs(sorted({*fixed, *(pair for block in frozen for pair in pairwise(block))}))
        if not self.price(first, second)[0].all():
            raise ValueError("a bus cannot run one of the fixed links")
        firsts, lasts = self._pairs(sorted({(block[0], block[-1]) for block in frozen}))
        given = np.bincount(np.concatenate([first, lasts]), minlength=self.count)
        taken = np.bincount(np.concatenate([second, firsts]), minlength=self.count)
        if max(given.max(), taken.max()) > 1:
            raise ValueError("the fixed links and frozen blocks contradict each other")
        self.gives = (given == 0) & self.active
        self.takes = (taken == 0) & self.active
        """Whether what follows each trip, and what precedes it, is left to choose."""
        self.fixed = np.full(self.count, NONE)
        self.fixed[first] = second

    def _pairs(self, pairs: list[Pair]) -> tuple[Longs, Longs]:
        ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        if ((ends < 0) | (ends >= self.count)).any():
            raise ValueError("a link or block names a trip that does not exist")
        return ends[:, 0], ends[:, 1]

    def _scaled(self, costs: Any) -> Longs:
        return np.floor(np.asarray(costs) * self.scale + 1e-3).astype(np.int64)  # 0.29 x 100 is 29, not 28


class Departures:
    """Trips in order of a key and then of a time, to find the first with a given key at or after a time."""

    def __init__(self, keys: NDArray[Any], times: NDArray[Any]) -> None:
        self.trips = np.argsort(self._code(keys, times), kind="stable")
        self.keys = keys[self.trips]
        self.codes = self._code(keys, times)[self.trips]

    def find(self, keys: NDArray[Any], times: NDArray[Any], skip: int = 0) -> tuple[Longs, Longs]:
        """The queries that have such a departure, with `skip` more before it, and its position for each."""
        position = np.searchsorted(self.codes, self._code(keys, times)) + skip
        found = np.flatnonzero(position < len(self.codes))
        found = found[self.keys[position[found]] == keys[found]]
        return found, position[found]

    @staticmethod
    def _code(keys: NDArray[Any], times: NDArray[Any]) -> Longs:
        return keys.astype(np.int64) * (4 * NEVER) + times
