"""Keeping costs in the range in which SCIP's tolerances hide no better solution."""

import math

import numpy as np

from runcut.exact.results import Floats

_SMALLEST = 2.0**-10
_AIM = 2.0**24
_LARGEST = 2.0**40
_EPSILON = 1e-9  # SCIP takes numbers this close, relative to their size, for equal


def cost_scale(costs: Floats) -> float:
    """A power of two that brings the costs into that range as far as it can. It is 1 for ordinary ones."""
    sizes = np.abs(costs[costs != 0])
    sizes = sizes[sizes > _EPSILON * sizes.max(initial=0)]  # the rest is noise, or beyond help
    if not sizes.size or (sizes.min() >= _SMALLEST and sizes.max() <= _LARGEST):
        return 1.0
    return 2.0 ** math.floor(min(1 - math.log2(sizes.min()), math.log2(_AIM / sizes.max()), 1000))


def trusted(bound: float, costs: Floats) -> float:
    """SCIP's bound, lowered by its tolerance where that could hide a cost, or a difference of two."""
    steps = np.diff(np.unique(np.r_[0.0, np.abs(costs)]))
    steps = steps[steps > 1e-13 * np.abs(costs).max(initial=0)] if not _are_whole(costs) else steps
    doubt = max(_EPSILON * abs(bound), _EPSILON / cost_scale(costs))
    return bound - doubt if steps.size and steps.min() <= doubt else bound


def _are_whole(costs: Floats) -> bool:
    return bool((costs == np.rint(costs)).all())
