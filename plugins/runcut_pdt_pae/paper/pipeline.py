"""The methods `greedy` and `mip`. Both make all free duties anew."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from runcut import Context
from runcut.exact import IntegerModel
from runcut_kernels import Algorithm, Search
from runcut_pdt_pae.instance import Duty, Instance, Piece
from runcut_pdt_pae.pairing import match
from runcut_pdt_pae.paper.greedy import greedy_pieces, merged
from runcut_pdt_pae.paper.pae import DutyModel
from runcut_pdt_pae.paper.pdt import PieceModel
from runcut_pdt_pae.paper.regions import components, regions
from runcut_pdt_pae.paper.slots import TooLarge
from runcut_pdt_pae.paper.successors import SuccessorModel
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
    pieces: str
    duties: str


def tasks_of(instance: Instance, trips: Sequence[int], merge: Merge | None) -> list[Piece]:
    """The trips as the smallest pieces that the methods handle."""
    return merged(instance, trips, *merge) if merge else [instance.piece([trip]) for trip in trips]


class Greedy(Algorithm):
    """The dissertation's Algorithm 1 for the pieces, and an exact matching for the duties."""

    def __init__(self, merge: Merge | None, notes: list[str]) -> None:
        self._merge = merge
        self._notes = notes

    def run(self, plan: Plan, search: Search) -> None:
        """Make all free duties anew."""
        pieces = greedy_pieces(plan.instance, tasks_of(plan.instance, plan.free_trips, self._merge))
        plan.take(match(plan.instance, pieces, plan.fixed, search, self._notes))
        search.offer(plan)


class Compact(Algorithm):
    """The dissertation's two compact models in SCIP, part by part.

    Small parts leave their time to large ones. The result of `greedy` stays unless the models' is as good.
    """

    def __init__(self, merge: Merge | None, settings: ModelSettings, context: Context) -> None:
        self._merge = merge
        self._settings = settings
        self._context = context
        self._instance = context.data

    def run(self, plan: Plan, search: Search) -> None:
        """Solve each part's model of pieces, and then those of duties."""
        if not plan.free:
            return
        self._search = search
        self._totals = dict[str, np.ndarray]()
        metrics = self._context.metrics
        notes = self._context.notes
        metrics.setdefault("unsolved_models", 0)  # a study's mean would leave out the runs that lack it
        Greedy(self._merge, notes).run(plan, search)
        modelled = plan.clone()
        modelled.take(self._all_duties(plan, self._all_pieces(plan)))
        for name, (cost, bound) in self._totals.items():
            metrics[f"{name}_model_cost"] = float(cost)
            metrics[f"{name}_model_bound"] = round(float(bound), 2)
        if search.prefers(search.best, modelled):
            notes.append(
                f"The models' duties cost {modelled.cost:,.10g}. Those of `greedy`, or of the start, are "
                "better and are written, so there is no gap."
            )
            return
        plan.assign(modelled)
        search.best.assign(modelled)  # at an equal cost too, so that the gaps are those of what is written
        search.offer(plan)
        for name, (cost, bound) in self._totals.items():
            metrics[f"{name}_model_gap"] = round(float(1 - bound / cost), 4) if cost else 0

    def _all_pieces(self, plan: Plan) -> list[list[Piece]]:
        parts = components(plan.instance, plan.free_trips)
        if self._settings.regions:
            parts = sorted(parts[:-1] + regions(plan.instance, parts[-1], self._context.notes), key=len)
        left = len(plan.free_trips) / (_PIECE_SHARE if self._settings.duties == "model" else 1)
        groups = []
        for trips in parts:
            groups.append(self._pieces(trips, min(len(trips) / left, 1)))
            left -= len(trips)
        return groups

    def _all_duties(self, plan: Plan, groups: list[list[Piece]]) -> list[Duty]:
        ready = plan.instance.ready
        if ready is not None:  # the parts share the drivers
            groups = [sorted(piece for group in groups for piece in group)]
            taken = set(assign([duty[0].start for duty in plan.fixed], ready))
            ready = [time for driver, time in enumerate(ready) if driver not in taken]
        left = sum(map(len, groups))
        duties = []
        for pieces in groups:
            first = match(plan.instance, pieces, plan.fixed, self._search, self._context.notes)
            modelled = self._settings.duties == "model"
            duties += self._duties(pieces, first, ready, len(pieces) / left) if modelled else first
            left -= len(pieces)
        return duties

    def _pieces(self, trips: list[int], share: float) -> list[Piece]:
        instance = self._instance
        given = self._settings
        tasks = tasks_of(instance, trips, self._merge)
        first = greedy_pieces(instance, tasks)
        if given.pieces == "greedy":
            return first
        try:
            pdt = (
                SuccessorModel(instance, tasks)
                if given.pieces == "constraints"
                else PieceModel(instance, tasks, first, given.slack, given.valid_inequalities, self._room())
            )
        except TooLarge:
            values, bound = self._give_up("piece", built=False)
        else:
            values, bound = self._solve(
                "piece", pdt.model, pdt.values(first), share, given.pieces == "constraints"
            )
        pieces = first if values is None else pdt.pieces(values)
        self._record(
            "piece", sum(instance.price(own.driving, instance.rules.ideal_piece) for own in pieces), bound
        )
        return pieces

    def _duties(
        self, pieces: list[Piece], first: list[Duty], ready: list[int] | None, share: float
    ) -> list[Duty]:
        try:
            pae = DutyModel(self._instance, pieces, first, ready, self._settings.slack, self._room())
        except TooLarge:
            values, bound = self._give_up("duty", built=False)
        else:
            values, bound = self._solve("duty", pae.model, pae.values(first), share)
        duties = first if values is None else pae.duties(values)
        self._record("duty", sum(map(self._instance.duty_cost, duties)), bound)
        return duties

    def _room(self) -> int:
        return 0 if self._search.stopped() else self._settings.most_entries

    def _solve(
        self, name: str, model: IntegerModel, start: np.ndarray, share: float, without_lp: bool = False
    ) -> tuple[np.ndarray | None, float]:
        """The model's best values, and its bound. An evaluation is a node that SCIP may use."""
        search = self._search
        if self._settings.warm_start:
            model.warm_start(start)
        seconds = search.seconds_left
        evaluations = search.evaluations_left
        nodes = None if evaluations is None else max(int(share * evaluations), 1)
        found = model.solve(
            seconds=share * seconds if seconds and not nodes else seconds,
            nodes=nodes,
            gap=self._settings.gap,
            seed=search.random.below(2**30),
            should_stop=lambda: search.control.stopping,
            without_lp=without_lp,
        )
        search.spend(nodes or 1)
        if found.objective is None:
            return self._give_up(name, built=True)
        return found.values, max(found.bound or 0, 0)

    def _record(self, name: str, cost: float, bound: float) -> None:
        """With named drivers, the model of duties also prices those who are missing."""
        self._totals[name] = self._totals.get(name, 0) + np.array([cost, min(bound, cost)])

    def _give_up(self, name: str, built: bool) -> tuple[None, float]:
        why = "was not solved before the budget ran out"
        if not built and self._room():
            why = f"would have over {self._settings.most_entries:,} coefficients (most_entries)"
        self._context.notes.append(
            f"A {name} model {why}, so its part keeps the greedy start. Use --method two-stage or best."
        )
        self._context.metrics["unsolved_models"] += 1
        return None, 0
