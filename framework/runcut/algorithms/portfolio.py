"""Several algorithms in turns, each with as much of the budget as it has lately earned."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from runcut.algorithms.helper import Helper
from runcut_kernels import Algorithm, Search, Solution

_FIRST_TURNS = 0.3  # of the budget, for one turn each of four members or more
_MEMORY = 0.5  # what a turn leaves of its member's earlier gains and efforts
_IDLE_SHARE = 0.15  # of the best member's claim: that of one which gained nothing
_GROWTH = 1.6
_LONGEST = 0.25  # a turn, as a share of the budget
_LONGEST_BESIDE = 0.1  # the same while a helper works, whose finds and whose worker must wait for its end
_BESIDE = 0.5  # of the budget, for a helper's algorithms where there is no helper


@dataclass
class _Member:
    algorithm: Algorithm
    turn: float
    gain: float = 0
    effort: float = 0
    owed: float = 0
    share: float = 1
    """Of the effort, by the members' latest gains."""

    @property
    def rate(self) -> float:
        return self.gain / self.effort


class Portfolio(Algorithm):
    """Each turn starts from the best solution so far.

    A member that falls behind gets rarer but longer turns. The `opening` runs once before the turns, and
    those `beside` once each on a helper.
    """

    def __init__(
        self,
        algorithms: Sequence[Algorithm],
        opening: Algorithm | None = None,
        beside: Sequence[Algorithm] = (),
    ) -> None:
        self._algorithms = algorithms
        self._opening = opening
        self._beside = beside

    def run(self, solution: Solution, search: Search) -> None:
        """Give turns until the budget ends, and leave the solution as the best."""
        if self._beside and search.workers > 1 and search.evaluations_left is None:
            helper = Helper(self._beside, solution, search)
            with helper.at_work(solution):
                self._give_turns(_Turns(solution, search, helper), ())
        else:
            self._give_turns(_Turns(solution, search, None), self._beside)

    def _give_turns(self, turns: "_Turns", first: Sequence[Algorithm]) -> None:
        search = turns.search
        if self._opening:
            turns.give(self._opening, 1)
        kept = (1 - _BESIDE) * _left(search)
        for algorithm in first:
            if not search.stopped() and _left(search) > kept:
                turns.give(algorithm, 1 - kept / _left(search))
        whole = _left(search)
        members = [
            _Member(algorithm, _FIRST_TURNS * whole / max(len(self._algorithms), 4))
            for algorithm in self._algorithms
        ]
        while not search.stopped():
            member = _next(members, _left(search))
            left = _left(search)
            length = min(member.turn, _LONGEST_BESIDE * whole) if turns.has_helper else member.turn
            gain, effort = turns.give(member.algorithm, length / left if left > 1.5 * length else 1)
            effort = max(effort, 1e-3 * member.turn)
            member.gain = _MEMORY * member.gain + gain
            member.effort = _MEMORY * member.effort + effort
            best = max(own.rate for own in members if own.effort)
            claims = [own.rate + (_IDLE_SHARE * best or 1) if own.effort else 0 for own in members]
            for own, claim in zip(members, claims, strict=True):
                own.share = claim**2 / sum(other**2 for other in claims)
                own.owed += effort * (own.share - (own is member))
            if gain < 0.5 * best * effort or not gain:
                member.turn = min(_GROWTH * member.turn, _LONGEST * whole)


def _left(search: Search) -> float:
    left = search.evaluations_left
    return (search.seconds_left or 1) if left is None else left


def _next(members: Sequence[_Member], left: float) -> _Member:
    """One that has had no turn, or the first to be owed half a turn. The last turn goes to the best."""
    if untried := [member for member in members if not member.effort]:
        return untried[0]
    member = min(members, key=lambda member: (member.turn / 2 - member.owed) / member.share)
    return member if left > member.turn else max(members, key=lambda member: member.rate)


class _Turns(Algorithm):
    """Runs algorithms on copies of the best solution, with the workers that the helper leaves."""

    def __init__(self, solution: Solution, search: Search, helper: Helper | None) -> None:
        self._solution = solution
        self.search = search
        self._helper = helper

    @property
    def has_helper(self) -> bool:
        return bool(self._helper and self._helper.is_busy)

    def give(self, algorithm: Algorithm, share: float) -> tuple[float, float]:
        """What a turn gained, and the evaluations or else the seconds that it took."""
        search = self.search
        began = time.monotonic()
        self._algorithm = algorithm
        self._gain = 0.0
        workers = search.workers - self.has_helper
        fork = search.subsearch(
            self,
            self._solution.clone(),
            share=share,
            offset=0,
            bound=search.bound,
            workers=workers,
            then=self._keep,
        )
        if self._helper:
            self._helper.trade(self._solution)
        search.spend()
        return self._gain, time.monotonic() - began if search.evaluations_left is None else fork.evaluations

    def run(self, solution: Solution, search: Search) -> None:
        if self._helper:
            self._helper.turn = search
        if not (self._helper and self._helper.has_optimum):
            self._algorithm.run(solution, search)

    def _keep(self, fork: Search) -> None:
        """Mending a rule counts as a gain of at most a typical cost."""
        search = self.search
        solution = self._solution
        if fork.bound < math.inf:
            search.prove(fork.bound)
        if search.prefers(fork.best, solution):
            self._gain = search.penalised(solution) - search.penalised(fork.best)
            if not solution.legal:
                self._gain = max(solution.cost - fork.best.cost, 0) + (solution.unit or abs(self._gain))
            solution.assign(fork.best)
            search.offer(solution)
