"""Dealing pieces of work out again among many owners at once, by an assignment problem."""

from math import isqrt

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from runcut_kernels import Search


def group_size(most: int, search: Search) -> int:
    """How many owners one assignment may have: `most`, or fewer if the evaluations left cannot pay for it."""
    left = search.evaluations_left
    return most if left is None else min(most, isqrt(left))


def best_assignment(costs: NDArray[np.float64], search: Search) -> NDArray[np.intp]:
    """Whose piece each owner should take for the least total cost. Each entry counts as an evaluation.

    `costs[i, j]` is the cost of owner i with the piece of owner j. It is infinite where that is forbidden.
    """

    search.spend(costs.size)
    return linear_sum_assignment(costs)[1]
