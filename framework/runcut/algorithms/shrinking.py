"""Doing with fewer workers: remove some, give their work to the others, and let a search repair that."""

from typing import Any

from runcut_kernels import Algorithm, Random, Search


class Shrinking(Algorithm):
    """Makes attempts to remove workers. A subclass says what that means for its solution.

    It removes as many as it can hope to at first. An attempt that gains nothing halves the next one's
    step. Once the step is one worker, each failure multiplies the repair's evaluations by `growth`, up to
    `most_effort` times the first.
    """

    def __init__(self, repair: Algorithm, growth: float, most_effort: float) -> None:
        self._repair, self._growth, self._most_effort = repair, growth, most_effort
        self.step, self.effort = 1 << 30, 1.0

    def attempt(self, start: Any, surplus: int, search: Search) -> bool:
        """Try `start` with up to `surplus` workers fewer, or only repair it if that is 0.

        True if it gained.
        """
        self.step = min(self.step, max(surplus, 1))
        trial = self.without(start, min(self.step, surplus), search.random)
        evaluations = int(self.evaluations(trial) * self.effort) + 1
        search.subsearch(self._repair, trial, evaluations=evaluations, bound=self.repaired(trial), workers=1)
        gained = self.conclude(start, trial, search)
        if not gained:
            self.effort = min(self.effort * (self._growth if self.step == 1 else 1), self._most_effort)
            self.step = max(self.step // 2, 1)
        return gained

    def without(self, start: Any, count: int, random: Random) -> Any:
        """A new solution in which the work of `count` workers is forced on the others."""
        raise NotImplementedError

    def evaluations(self, trial: Any) -> float:
        """What the first repair of such a solution may spend."""
        raise NotImplementedError

    def repaired(self, trial: Any) -> float:
        """A cost at or below which a legal trial needs no more repair."""
        raise NotImplementedError

    def conclude(self, start: Any, trial: Any, search: Search) -> bool:
        """Keep what the repair made of the trial if that is worth it, and say whether it gained on
        `start`.
        """
        raise NotImplementedError
