"""Several algorithms in turns, each with as much of the budget as it has lately earned."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from runcut_kernels import Algorithm, Search, Solution

_FIRST_TURNS = 0.3  # of the budget, for one turn of every member
_MEMORY = 0.5  # what a turn leaves of its member's earlier gains and efforts
_IDLE_SHARE = 0.15  # of the best member's claim: that of one which gained nothing
_GROWTH = 1.6
_LONGEST = 0.25  # a turn, as a share of the budget


@dataclass
class _Member:
    algorithm: Algorithm
    turn: float
    gain: float = 0
    effort: float = 0
    owed: float = 0

    @property
    def rate(self) -> float:
        return self.gain / self.effort


class Portfolio(Algorithm):
    """Each turn starts from the best solution so far.

    A member that falls behind gets rarer but longer turns.
    """

    def __init__(self, algorithms: Sequence[Algorithm]) -> None:
        self._algorithms = algorithms

    def run(self, solution: Solution, search: Search) -> None:
        """Give turns until the budget ends, and leave the solution as the best."""
        whole = _left(search)
        members = [
            _Member(algorithm, _FIRST_TURNS * whole / len(self._algorithms)) for algorithm in self._algorithms
        ]
        while not search.stopped():
            member, left = _next(members, _left(search)), _left(search)
            began, share = time.monotonic(), member.turn / left if left > 1.5 * member.turn else 1
            gain, spent = _turn(member.algorithm, solution, search, share)
            effort = max(
                spent if search.evaluations_left is not None else time.monotonic() - began, 1e-3 * member.turn
            )
            member.gain, member.effort = _MEMORY * member.gain + gain, _MEMORY * member.effort + effort
            best = max(own.rate for own in members if own.effort)
            claims = [own.rate + (_IDLE_SHARE * best or 1) if own.effort else 0 for own in members]
            for own, claim in zip(members, claims, strict=True):
                own.owed += effort * (claim**2 / sum(other**2 for other in claims) - (own is member))
            if gain < 0.5 * best * effort or not gain:
                member.turn = min(_GROWTH * member.turn, _LONGEST * whole)


def _left(search: Search) -> float:
    left = search.evaluations_left
    return (search.seconds_left or 1) if left is None else left


def _next(members: Sequence[_Member], left: float) -> _Member:
    """One that has had no turn; or for the last turn, the best; or else the one that is owed most of its
    turn.
    """
    if untried := [member for member in members if not member.effort]:
        return untried[0]
    member = max(members, key=lambda member: member.owed / member.turn)
    return member if left > member.turn else max(members, key=lambda member: member.rate)


def _turn(algorithm: Algorithm, solution: Solution, search: Search, share: float) -> tuple[float, int]:
    """What it gained, and the evaluations that it took. Mending a rule counts for at most a typical cost."""
    gains = [0.0]

    def keep(fork: Search) -> None:
        search.prove(fork.bound)
        if search.prefers(fork.best, solution):
            gain = search.penalised(solution) - search.penalised(fork.best)
            gains[0] = (
                gain
                if solution.legal
                else max(solution.cost - fork.best.cost, 0) + (solution.unit or abs(gain))
            )
            solution.assign(fork.best)
            search.offer(solution)

    fork = search.subsearch(algorithm, solution.clone(), share=share, offset=0, bound=search.bound, then=keep)
    search.spend()
    return gains[0], fork.evaluations
