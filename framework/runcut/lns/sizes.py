"""How large the next subproblem is. Sizes get effort in proportion to what they lately paid."""

import numpy as np

from runcut.algorithms.relations import drawn
from runcut_kernels import Random

_GROWTH = 1.4
_MEMORY = 0.85
_TRIES_BEFORE_GROWING = 3
_CHEAP = 0.04  # a subproblem that takes this share of all effort so far


class Sizes:
    """A ladder of subproblem sizes, in items. A larger one opens when the largest so far pays or is cheap."""

    def __init__(self, smallest: int, largest: int) -> None:
        self._sizes = [min(smallest, largest)]
        while self._sizes[-1] < largest:
            self._sizes.append(min(int(self._sizes[-1] * _GROWTH) + 1, largest))
        self._gain, self._effort, self._weight, self._tries = np.zeros((4, len(self._sizes)))
        self._open = 1
        self._spent = 0.0

    def choose(self, random: Random) -> int:
        """The size of the next subproblem."""
        tried = self._tries[: self._open] > 0
        if not tried.all():
            return self._sizes[int(np.argmin(tried))]
        effort = self._effort[: self._open]
        rates = self._gain[: self._open] / effort
        # A large subproblem is worth more than its own gain, since it gives small ones new chains to work on.
        shares = (rates + (0.15 * rates.max() or 1)) * np.power(self._sizes[: self._open], 0.75)
        return self._sizes[drawn(shares * self._weight[: self._open] / effort, random)]

    def record(self, size: int, gain: float, effort: float) -> None:
        """Learn from a subproblem's gain and effort, in seconds or evaluations."""
        at = self._sizes.index(size)
        top = self._open - 1
        for totals, amount in ((self._gain, gain), (self._effort, max(effort, 1e-9)), (self._weight, 1)):
            totals[at] = _MEMORY * totals[at] + amount
        self._tries[at] += 1
        rates = self._gain[: self._open] / np.maximum(self._effort[: self._open], 1e-9)
        self._spent += effort
        is_cheap = self._effort[top] < _CHEAP * self._spent * self._weight[top]
        if self._tries[top] >= _TRIES_BEFORE_GROWING and (is_cheap or rates[top] >= 0.5 * rates.max()):
            self._open = min(self._open + 1, len(self._sizes))
