"""An integer model and its limits as plain data, which can go down a pipe. SCIP's models cannot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut.exact._inputs import Indices
from runcut.exact.results import Floats

_TOLERANCE = 1e-6  # SCIP's


class Arrays(NamedTuple):
    """A model: its variables' costs, limits and kinds, and its rows' limits and entries."""

    costs: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    row_lengths: Indices
    columns: Indices
    coefficients: Floats

    def allows(self, values: Floats) -> bool:
        """Whether the values are feasible, to SCIP's tolerance."""
        rows = np.repeat(np.arange(len(self.row_lengths)), self.row_lengths)
        sums = np.bincount(rows, self.coefficients * values[self.columns], len(self.row_lengths))
        whole = np.abs(values - np.rint(values))[self.integer] <= _TOLERANCE
        return (
            bool(whole.all())
            and _between(self.lower, values, self.upper)
            and _between(self.row_lower, sums, self.row_upper)
        )


class Options(NamedTuple):
    """The limits of a solve that do not depend on the clock."""

    nodes: int | None = None
    gap: float = 0.0
    cutoff: float | None = None
    seed: int = 0
    without_lp: bool = False


def _between(lower: Floats, values: NDArray, upper: Floats) -> bool:
    slack = _TOLERANCE * np.maximum(np.abs(values), 1)
    return bool(((lower - slack <= values) & (values <= upper + slack)).all())
