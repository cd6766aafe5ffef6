"""Doing with fewer workers: remove some, give their work to the others, and let a search repair that."""

from typing import Any

from runcut_kernels import Algorithm, Random, Search


class Shrinking(Algorithm):
    """Makes attempts to remove workers. A subclass says what that means, and how many to try for."""

    def __init__(self, repair: Algorithm) -> None:
        self._repair = repair

    def attempt(self, start: Any, count: int, effort: float, search: Search) -> bool:
        """Try `start` with `count` workers fewer, or only repair it if that is 0. True if it gained."""
        trial = self.without(start, count, search.random)
        evaluations = self.evaluations(trial, effort)
        search.subsearch(self._repair, trial, evaluations=evaluations, bound=self.repaired(trial), workers=1)
        return self.conclude(start, trial, search)

    def without(self, start: Any, count: int, random: Random) -> Any:
        """A new solution in which the work of `count` workers is forced on the others."""
        raise NotImplementedError

    def evaluations(self, trial: Any, effort: float) -> int:
        """What the repair of such a solution may spend, where an effort of 1 is a first try."""
        raise NotImplementedError

    def repaired(self, trial: Any) -> float:
        """A cost at or below which a legal trial needs no more repair."""
        raise NotImplementedError

    def conclude(self, start: Any, trial: Any, search: Search) -> bool:
        """Keep the repaired trial if it is worth keeping, and say whether it gained on `start`."""
        raise NotImplementedError
