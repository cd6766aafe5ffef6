"""What both compact models are made of: equal slots, each with the same variables and rows."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from runcut.exact import IntegerModel


class TooLarge(Exception):
    """A model would have more coefficients than allowed."""


class Slots:
    """A model made of `count` equal slots.

    Variables and rows are given once, for one slot. Variable v of slot s becomes s x width + v.
    """

    def __init__(self, count: int, most_entries: int) -> None:
        self.count = count
        self._most_entries = most_entries
        self._variables: list[tuple[float, float, bool]] = []
        self._entries: list[tuple[int, int, float]] = []
        self._sides: list[tuple[float, float]] = []

    def variable(self, cost: float = 0, upper: float = 1, integer: bool = True) -> int:
        """Add a variable to every slot, and return its number in one."""
        self._variables.append((cost, upper, integer))
        return len(self._variables) - 1

    def row(self, terms: Mapping[int, float], lower: float = -math.inf, upper: float = math.inf) -> None:
        """Add a row to every slot. Raises `TooLarge` at the limit on coefficients."""
        self._entries += [(len(self._sides), variable, value) for variable, value in terms.items() if value]
        self._sides.append((lower, upper))
        if len(self._entries) * self.count > self._most_entries:
            raise TooLarge

    def zeros(self) -> np.ndarray:
        """A value for each slot and variable."""
        return np.zeros((self.count, len(self._variables)))

    def everywhere(self, variables: Iterable[int]) -> np.ndarray:
        """The model's numbers for these variables, slot by slot."""
        return (np.arange(self.count)[:, None] * len(self._variables) + list(variables)).ravel()

    def model(self, extra_costs: ArrayLike = 0, allowed: ArrayLike = 1) -> IntegerModel:
        """Both arguments go by slot and variable. A variable that is not allowed stays 0."""
        from scipy.sparse import coo_array, eye_array, kron

        model = IntegerModel()
        (costs, upper, integer) = np.array(self._variables).T
        model.add_variables(
            (self.zeros() + costs + np.asarray(extra_costs)).ravel(),
            upper=((self.zeros() + upper) * np.asarray(allowed)).ravel(),
            integer=np.tile(integer, self.count) > 0,
        )
        rows, columns, values = zip(*self._entries, strict=True)
        block = coo_array((values, (rows, columns)), (len(self._sides), len(self._variables)), dtype=float)
        lower, upper = np.tile(np.array(self._sides).T, self.count)
        model.add_rows(kron(eye_array(self.count), block, format="csr"), lower=lower, upper=upper)
        return model
