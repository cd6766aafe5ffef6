"""The engine's algorithms on a plan, which they see as plain chains: of pieces, or of whole duties."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from runcut import Context
from runcut_kernels import Algorithm, Chains, Search
from runcut_pdt_pae.instance import Duty, Instance
from runcut_pdt_pae.pairing import match
from runcut_pdt_pae.plan import Plan
from runcut_pdt_pae.work import WorkRules

_BEFORE_MATCHING = 0.93  # shares of the budget
_BEFORE_STAFFING = 0.5
_STAFFING_ROUNDS = 8


class OnPieces(Algorithm):
    """Runs an algorithm on the pieces alone, and then pairs them."""

    def __init__(self, algorithm: Algorithm, context: Context) -> None:
        self._algorithm = algorithm
        self._context = context

    def run(self, plan: Plan, search: Search) -> None:
        """Replace the free duties by the best pairing of the best pieces."""
        instance = plan.instance
        pieces = plan.free_pieces
        if not pieces:
            return
        chains = _free_chains(WorkRules(instance, False), [piece.trips for piece in pieces], plan)

        def pair(fork: Search) -> None:
            if math.isfinite(fork.bound) and not plan.fixed:
                self._context.metrics["piece_bound"] = fork.bound
            pieces = sorted(map(instance.piece, fork.best))
            plan.take(match(instance, pieces, plan.fixed, search, self._context.notes))
            search.offer(plan)

        search.subsearch(self._algorithm, chains, share=_BEFORE_MATCHING, then=pair)


class OnDuties(Algorithm):
    """Runs an algorithm on whole duties.

    Chains know nothing of drivers. Where those run short, duties that start too early get a surcharge.
    """

    def __init__(self, algorithm: Algorithm, staffing: Algorithm) -> None:
        self._algorithm = algorithm
        self._staffing = staffing

    def run(self, plan: Plan, search: Search) -> None:
        """Improve the duties, and then with named drivers raise the surcharges until all are staffed."""
        instance = plan.instance
        if not plan.free:
            return
        surcharges = np.zeros(len(instance.trips))
        _improve(plan, search, self._algorithm, 1 if instance.ready is None else _BEFORE_STAFFING, surcharges)
        step = plan.unit / 4 or 1
        for left in range(0 if instance.ready is None else _STAFFING_ROUNDS, 0, -1):
            if search.stopped():
                break
            missing, time = instance.shortage(plan.duties)
            if missing:
                relieved = min((ready for ready in instance.ready or [] if ready > time), default=math.inf)
                surcharges += step * (instance.legs[:, 0] < relieved)
                step *= 2
            else:
                surcharges *= 0.7
            _improve(plan, search, self._staffing, 1 / left if surcharges.any() else 0.5, surcharges)
        plan.assign(search.best)


def cut(instance: Instance, rules: WorkRules, trips: list[int]) -> Duty:
    """A duty's trips as its one or two pieces."""
    return tuple(map(instance.piece, rules.pieces(trips)))


def _improve(plan: Plan, search: Search, algorithm: Algorithm, share: float, surcharges: np.ndarray) -> None:
    instance = plan.instance
    rules = WorkRules(plan.instance, True, surcharges)
    chains = _free_chains(rules, map(_trips, plan.free), plan)
    alike = instance.ready is None and not plan.fixed  # so the chains' costs may enter the trace

    def keep(fork: Search) -> None:
        if math.isfinite(fork.bound) and not plan.fixed and not surcharges.any():
            search.prove(fork.bound)
        plan.take(cut(instance, rules, trips) for trips in fork.best)
        search.offer(plan)

    search.subsearch(algorithm, chains, share=share, offset=0 if alike else None, then=keep)


def _trips(duty: Duty) -> list[int]:
    return [trip for piece in duty for trip in piece.trips]


def _free_chains(rules: WorkRules, free: Iterable[Sequence[int]], plan: Plan) -> Chains:
    chains = Chains(rules, [_trips(duty) for duty in plan.fixed])
    ids = chains.replace((), [list(trips) for trips in free])
    return chains.part(ids) if plan.fixed else chains
