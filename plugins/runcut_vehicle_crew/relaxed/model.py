"""An LP over relaxed duties, and how fine its times can be within a budget."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from runcut.colgen import OpenMaster
from runcut_kernels import Random, Search
from runcut_vehicle_crew.duties import lookups
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.penalties import duty_unit
from runcut_vehicle_crew.relaxed.pricing import NEVER, Duties, Floats, Ints, RelaxedPricing

_GRAINS = (1, 2, 3, 4, 6, 8)  # minutes
_EVALUATIONS_PER_SECOND = 3e6  # at the pace of annealing
_MOST_SECONDS = 3  # of a round, which also limits the memory
_TRIAL_ROUNDS = 4
_CLOSE = 2e-4  # of the LP's cost


class Model:
    """An LP by column generation. After each `round`, `bound` is proved for solutions below `upper`.

    `prices` are the first ones of further counters, each of which adds up to at most 0.
    """

    def __init__(
        self,
        instance: Instance,
        pricing: RelaxedPricing,
        duals: Floats,
        prices: Floats,
        weight: float,
        random: Random,
    ) -> None:
        self.unit, self._caps = (
            weight * duty_unit(instance.rules),
            np.reshape(lookups.caps(instance), (-1, 2)),
        )
        self._pricing, self._cheapest = pricing, weight * hours_costs(instance).min()
        self._limits = np.r_[self._caps[:, 0] + 1, np.zeros(len(prices))]  # a cap is rounded up
        prices = np.r_[np.zeros(len(self._caps)), prices]
        self.master = OpenMaster(duals, self._limits.tolist(), prices, self.unit, random)
        self.bound, self.gain = -math.inf, math.inf

    def round(self, upper: float) -> None:
        """Price once, and solve the master."""
        raise NotImplementedError

    @property
    def is_solved(self) -> bool:
        """Whether more rounds would hardly raise the bound."""
        objective = self.master.objective
        return self.gain < 0.002 * self.unit and abs(objective - self.bound) < _CLOSE * abs(objective)

    def _price(self, own: Floats, leaving: Floats, entering: Floats, most: int) -> tuple[Duties, Floats]:
        """The duties, and what each counts towards the caps on splits."""
        prices, shares = self.master.prices[: len(self._caps)], self._caps[:, 1]
        duties = self._pricing.price(own, leaving, entering, -prices @ shares, prices.sum(), most)
        self.gain = -duties.lowest
        return duties, duties.splits[:, None] - shares

    def _prove(self, base: float, lowest: float, upper: float) -> None:
        """Lagrange's bound. No duty's reduced cost is below `lowest`, which is in single precision."""
        most = min(upper / self._cheapest if self._cheapest > 0 else math.inf, len(self.master.duals))
        base -= self.master.prices @ self._limits
        self.bound = max(self.bound, base + most * min(lowest - 1e-4 * self.unit, 0))


class Size(NamedTuple):
    """What the effort of a model depends on."""

    trips: int
    nodes: int
    timelines: int
    """Places times families of links."""

    @property
    def rounds(self) -> float:
        """About how many the LP takes."""
        return 12 * self.trips**0.3

    def seconds(self, grain: int) -> float:
        """About how long a round takes: for the master, the sweeps and the joining."""
        return 1e-3 + self.nodes * (1e-5 + self.timelines * (1e-7 + 6e-7 / grain) + 5e-5 / grain**2)

    def evaluations(self, grain: int) -> int:
        """What a round counts as."""
        return int(self.seconds(grain) * _EVALUATIONS_PER_SECOND)


M = TypeVar("M", bound=Model)


def solved(
    make: Callable[[int], M], size: Size, upper: float, search: Search, share: float = 1
) -> tuple[M, int] | None:
    """The model at the finest grain that a share of the budget allows, and that grain. None if none fits."""
    grain = _finest(size, search, share, 1)
    if grain is None:
        return None
    model, began = make(grain), search.control.seconds
    for done in range(int(3 * size.rounds)):
        if model.is_solved or search.stopped() or (share < 1 and search.progress > 1.2 * share):
            break
        if done == _TRIAL_ROUNDS and search.evaluations_left is None:
            slowness = (search.control.seconds - began) / done / size.seconds(grain)
            if (coarser := _finest(size, search, share, slowness) or _GRAINS[-1]) > grain:
                model, grain = make(coarser), coarser
        model.round(upper)
        search.spend(size.evaluations(grain))
    return model, grain


def _finest(size: Size, search: Search, share: float, slowness: float) -> int | None:
    left, seconds = search.evaluations_left, search.seconds_left
    budget = left / _EVALUATIONS_PER_SECOND if left is not None else math.inf if seconds is None else seconds
    most = min(share * budget / slowness / size.rounds, _MOST_SECONDS)
    return next((grain for grain in _GRAINS if size.seconds(grain) <= most), None)


def hours_costs(instance: Instance, idle: float = 0) -> Floats:
    """The cost of a duty by its worked minutes, with each paid one at a further price."""
    rules = instance.rules
    costs = lookups.hours_costs(rules, min(rules.max_worked, rules.max_spread))
    return costs + idle * np.maximum(np.arange(len(costs)), rules.normal)


def handovers(instance: Instance) -> Ints:
    """The minutes that a crew needs from place to place."""
    far = instance.place_group[:, None] != instance.place_group
    return np.where(far, np.where(instance.travel < 0, NEVER, instance.travel), 0)
