"""Whole costs make every total a multiple of one number, so bounds round up to it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def cost_step_of(costs: NDArray[np.float64]) -> int:
    """The greatest number that divides every total, or 0 if the costs are not whole."""
    whole = (costs == np.rint(costs)).all() and costs.max(initial=0) < 2**53
    return int(np.gcd.reduce(costs.astype(np.int64))) if whole else 0


def rounded_up(bounds: ArrayLike, cost_step: int) -> NDArray[np.float64]:
    """Bounds raised to the next multiple of `cost_step`, with a margin for their own rounding errors."""
    values = np.asarray(bounds, dtype=np.float64)
    return cost_step * np.ceil(values * (1 - 1e-9) / cost_step - 1e-4) + 0.0 if cost_step else values
