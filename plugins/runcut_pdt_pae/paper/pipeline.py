"""The methods `greedy` and `mip`. Both make all free duties anew."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from runcut import Context
from runcut.exact import IntegerModel
from runcut_kernels import Algorithm, Search
from runcut_pdt_pae.instance import Duty, Instance, Piece
from runcut_pdt_pae.pairing import duties_of, extra_costs, greedy_pairs, legal_pairs, match
from runcut_pdt_pae.paper.greedy import greedy_pieces, merged
from runcut_pdt_pae.paper.pae import DutyModel
from runcut_pdt_pae.paper.pdt import PieceModel
from runcut_pdt_pae.paper.regions import components, regions
from runcut_pdt_pae.paper.slots import TooLarge
from runcut_pdt_pae.plan import Plan
from runcut_pdt_pae.staffing import assign

_PIECE_SHARE = 0.7  # of the budget; the duties' models get what is left


class Merge(NamedTuple):
    """Back-to-back trips are joined. A run over `longest_run` minutes is cut into parts of `longest_part`."""

    longest_run: int
    longest_part: int


class ModelSettings(NamedTuple):
    """The settings of the part `compact-models`, which describes them."""

    regions: bool
    slack: float
    valid_inequalities: bool
    warm_start: bool
    gap: float
    most_entries: int


def tasks_of(instance: Instance, trips: Sequence[int], merge: Merge | None) -> list[Piece]:
    """The trips as the smallest pieces that the methods handle."""
    return merged(instance, trips, *merge) if merge else [instance.piece([trip]) for trip in trips]


class Greedy(Algorithm):
    """The dissertation's Algorithm 1 for the pieces, and an exact matching for the duties."""

    def __init__(self, merge: Merge | None, notes: list[str]) -> None:
        self._merge, self._notes = merge, notes

    def run(self, plan: Plan, search: Search) -> None:
        """Make all free duties anew."""
        pieces = greedy_pieces(plan.instance, tasks_of(plan.instance, plan.free_trips, self._merge))
        plan.take(match(plan.instance, pieces, plan.fixed, search, self._notes))
        search.offer(plan)


class Compact(Algorithm):
    """The dissertation's two compact models in SCIP, part by part.

    Small parts leave their time to large ones.
    """

    def __init__(self, merge: Merge | None, settings: ModelSettings, context: Context) -> None:
        self._merge = merge
        self._settings, self._context, self._instance = settings, context, context.data

    def run(self, plan: Plan, search: Search) -> None:
        """Solve each part's model of pieces, and then those of duties."""
        if not plan.free:
            return
        self._search, self._totals = search, dict[str, np.ndarray]()
        parts = components(plan.instance, plan.free_trips)
        if self._settings.regions:
            parts = sorted(parts[:-1] + regions(plan.instance, parts[-1], self._context.notes), key=len)
        left, groups = len(plan.free_trips) / _PIECE_SHARE, []
        for trips in parts:
            groups.append(self._pieces(trips, len(trips) / left))
            left -= len(trips)
        ready = plan.instance.ready
        if ready is not None:  # the parts share the drivers
            groups = [sorted(piece for group in groups for piece in group)]
            taken = set(assign([duty[0].start for duty in plan.fixed], ready))
            ready = [time for driver, time in enumerate(ready) if driver not in taken]
        left, duties = sum(map(len, groups)), []
        for pieces in groups:
            duties += self._duties(pieces, ready, len(pieces) / left)
            left -= len(pieces)
        for name, (cost, bound) in self._totals.items():
            self._context.metrics[f"{name}_model_gap"] = round(float(1 - bound / cost), 4) if cost else 0
        plan.take(duties)
        search.offer(plan)

    def _pieces(self, trips: list[int], share: float) -> list[Piece]:
        instance, given = self._instance, self._settings
        tasks = tasks_of(instance, trips, self._merge)
        first = greedy_pieces(instance, tasks)
        cost = sum(instance.price(piece.driving, instance.rules.ideal_piece) for piece in first)
        try:
            pdt = PieceModel(instance, tasks, first, given.slack, given.valid_inequalities, self._room())
        except TooLarge:
            self._give_up("piece", cost, built=False)
            return first
        values = self._solve("piece", pdt.model, pdt.values(first), cost, share)
        return first if values is None else pdt.pieces(values)

    def _duties(self, pieces: list[Piece], ready: list[int] | None, share: float) -> list[Duty]:
        instance, pairs = self._instance, legal_pairs(self._instance, pieces)
        first = duties_of(pieces, greedy_pairs(pairs, extra_costs(instance, pieces, pairs)))
        cost = sum(map(instance.duty_cost, first))
        try:
            pae = DutyModel(instance, pieces, first, ready, self._settings.slack, self._room())
        except TooLarge:
            self._give_up("duty", cost, built=False)
            return first
        values = self._solve("duty", pae.model, pae.values(first), cost, share)
        return first if values is None else pae.duties(values)

    def _room(self) -> int:
        return 0 if self._search.stopped() else self._settings.most_entries

    def _solve(
        self, name: str, model: IntegerModel, start: np.ndarray, cost: float, share: float
    ) -> np.ndarray | None:
        """An evaluation is a node that SCIP may use."""
        search = self._search
        if self._settings.warm_start:
            model.warm_start(start)
        seconds, evaluations = search.seconds_left, search.evaluations_left
        nodes = None if evaluations is None else max(int(share * evaluations), 1)
        found = model.solve(
            seconds=share * seconds if seconds and not nodes else seconds,
            nodes=nodes,
            gap=self._settings.gap,
            seed=search.random.below(2**30),
            should_stop=lambda: search.control.stopping,
        )
        search.spend(nodes or 1)
        if found.objective is None:
            self._give_up(name, cost, built=True)
        else:
            self._record(name, found.objective, max(found.bound or 0, 0))
        return found.values

    def _record(self, name: str, cost: float, bound: float) -> None:
        self._totals[name] = self._totals.get(name, 0) + np.array([cost, bound])

    def _give_up(self, name: str, cost: float, built: bool) -> None:
        why = "was not solved before the budget ran out"
        if not built and self._room():
            why = f"would have over {self._settings.most_entries:,} coefficients (most_entries)"
        self._context.notes.append(
            f"A {name} model {why}, so its part keeps the greedy start. Use --method two-stage or best."
        )
        self._context.metrics["unsolved_models"] = self._context.metrics.get("unsolved_models", 0) + 1
        self._record(name, cost, 0)
