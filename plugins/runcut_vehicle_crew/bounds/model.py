"""An LP over relaxed duties, and how fine its times can be within a budget."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from runcut.colgen import OpenMaster
from runcut_kernels import Random, Search
from runcut_vehicle_crew.bounds.network import Floats, Ints
from runcut_vehicle_crew.bounds.pricing import RelaxedPricing
from runcut_vehicle_crew.bounds.relaxation import kept_breaks
from runcut_vehicle_crew.model.costs import legal_hours_costs
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.penalties import duty_unit

_STEPS = (1, 2, 3, 4, 6, 8)  # minutes
_EVALUATIONS_PER_SECOND = 3e6  # at the pace of annealing
_MOST_SECONDS = 3  # of a round, which also limits the memory
_NEAR = 2e-3  # of the LP's cost: the distance to the bound from which a finer step may take over
_CLOSE = 2e-4
_WARM_ROUNDS = 60  # that a model needs if it starts from the duals of a coarser one
_LEAST_ROUNDS = 40  # that the budget must allow. Fewer give a weak bound.


class Model:
    """An LP by column generation. After each `round`, `bound` is proved.

    Args:
        instance: The timetable and its rules.
        pricings: One for each network of duties.
        duals: A first guess for each row.
        limits: The most that each of some further counters may add up to.
        prices: A first guess for each of those.
        weight: Scales the duties' costs.
        random: Orders the solver's sweeps.
    """

    def __init__(
        self,
        instance: Instance,
        pricings: Sequence[RelaxedPricing],
        duals: Floats,
        limits: Floats,
        prices: Floats,
        weight: float,
        random: Random,
    ) -> None:
        self.unit = weight * duty_unit(instance.rules)
        self._pricings = pricings
        self._own_counters = len(pricings[0].limits)
        self._cheapest = weight * legal_hours_costs(instance.rules, instance.rules.max_worked).min()
        self._limits = np.r_[pricings[0].limits, limits]
        self.master = OpenMaster(
            duals, self._limits.tolist(), np.r_[np.zeros(self._own_counters), prices], self.unit, random
        )
        self.bound = -math.inf
        self.gain = math.inf

    def round(self) -> None:
        """Price once, and solve the master."""
        raise NotImplementedError

    def start_from(self, coarser: "Model") -> None:
        """Take the duals and the bound of the same model at a coarser step."""
        self.master.start_from(coarser.master)
        self.bound = coarser.bound

    def is_within(self, share: float) -> bool:
        """Whether more rounds would raise the bound by about this share at most."""
        is_feasible = self.master.residual < 0.015 + 10 * share
        is_priced_out = self.gain < 10 * share * self.unit
        return (
            is_feasible and is_priced_out and abs(self.objective - self.bound) < share * abs(self.objective)
        )

    @property
    def objective(self) -> float:
        """About the least cost over the columns so far."""
        return self.master.objective

    def _add_duties(self, duals: Floats, counts: Sequence[Floats], most: int) -> None:
        """Price each network, whose nodes have these `counts` towards the further counters."""
        prices = self.master.prices
        self.gain = -math.inf
        for pricing, by_node in zip(self._pricings, counts, strict=True):
            rows = pricing.network.nodes["row"]
            own = by_node @ prices[self._own_counters :] - np.r_[duals, 0][rows]
            duties = pricing.price(own, prices[: self._own_counters], most // len(self._pricings))
            self.gain = max(self.gain, -duties.lowest)
            covered = rows[duties.nodes]
            starts = _sums((covered >= 0).astype(int), duties.starts, cumulative=True)
            all_counts = np.column_stack([duties.counts, _sums(by_node[duties.nodes], duties.starts)])
            self.master.add(starts, covered[covered >= 0], duties.costs, all_counts)

    def _prove(self, base: float, others: float) -> None:
        """Lagrange's bound, from the duals' total and the least that all but the duties cost.

        No duty's reduced cost is below minus `gain`, which is in single precision. Each costs at least
        `_cheapest`.
        """
        base -= self.master.prices @ self._limits
        loss = max(self.gain + 1e-4 * self.unit, 0)
        bound = base - 4 * loss * len(self.master.duals)
        if self._cheapest > 0:
            bound = max(bound, min(others + (base - others) / (1 + loss / self._cheapest), base))
        self.bound = max(self.bound, bound)


def _sums(values: Floats | Ints, starts: Ints, cumulative: bool = False) -> Floats:
    """The sum over each duty's values, or over all before each duty."""
    totals = np.concatenate([np.zeros((1, *values.shape[1:]), values.dtype), values.cumsum(axis=0)])[starts]
    return totals if cumulative else np.diff(totals, axis=0)


class Size(NamedTuple):
    """What the effort of a model depends on."""

    rows: int
    nodes: int
    places: int
    sweeps: int
    tables: int

    @classmethod
    def of(cls, instance: Instance, rows: int, nodes: int, places: int, cautious: bool = False) -> "Size":
        """The size of a model under an instance's rules."""
        rules = instance.rules
        breaks = kept_breaks(rules, cautious)
        ends = 2 if rules.report_at_depot != rules.split_at_depot else 1
        has_one_table = ends == 1 and breaks.unbroken_part == breaks.unbroken_whole
        return cls(rows, nodes, places, ends * (2 * len(breaks.bands) + 2), 1 if has_one_table else 3)

    @property
    def rounds(self) -> float:
        """About how many the LP takes."""
        return 9 * self.rows**0.3

    def seconds(self, step: int) -> float:
        """About how long a round takes: for the master, the sweeps and the joining."""
        sweeping = self.sweeps * (self.places + 10) * (1e-8 + 5e-8 / step)
        return 1e-3 + 1e-5 * self.rows + self.nodes * (sweeping + self.tables * 3e-5 / step**2)

    def evaluations(self, step: int) -> int:
        """What a round counts as."""
        return int(self.seconds(step) * _EVALUATIONS_PER_SECOND)


M = TypeVar("M", bound=Model)


def solved(make: Callable[[int], M], size: Size, search: Search, share: float = 1) -> tuple[M, int] | None:
    """The model at the finest step that a share of the budget allows, and that step. None if none fits.

    It begins at the coarsest step. Once that is nearly solved, its pace shows which finer one would fit.
    """
    step = _STEPS[-1]
    if size.seconds(step) > min(share * _seconds_left(search) / _LEAST_ROUNDS, _MOST_SECONDS):
        return None
    model = make(step)
    began = search.progress
    rounds = 0
    while not (search.stopped() or search.progress > 1.2 * share or rounds > 6 * size.rounds):
        model.round()
        search.spend(size.evaluations(step))
        rounds += 1
        if model.is_within(_NEAR):
            pace = (search.progress - began) / rounds / size.seconds(step)
            most = min((share - search.progress) / _WARM_ROUNDS / max(pace, 1e-12), _MOST_SECONDS)
            fitting = [own for own in _STEPS if 4 * own >= step and size.seconds(own) <= most]
            if (finer := min(fitting, default=step)) < step:
                coarser = model
                model = make(step := finer)
                model.start_from(coarser)
                began = search.progress
                rounds = 0
        if model.is_within(_CLOSE):
            break
    return model, step


def _seconds_left(search: Search) -> float:
    if search.evaluations_left is not None:
        return search.evaluations_left / _EVALUATIONS_PER_SECOND
    return math.inf if search.seconds_left is None else search.seconds_left
