"""A proved bound. The LP is weak until the number of chains is whole, so each number gets its own."""

import math

import numpy as np

from runcut.colgen.pricing import pricing_of
from runcut.colgen.relaxation import Priced
from runcut_kernels import Chains, Search

_FIRST_WIDTH, _WIDEST = 4, 4096
_ROUNDS = 200
_TOLERANCE = 1e-4


def tighten(relaxation: Priced, width: int, upper: float) -> float:
    """Solve the LP at each number of chains that could still hold the optimum. Returns the bound."""
    search, bounds = relaxation.search, relaxation.bounds
    _converge(relaxation, width, upper)
    centre, root = relaxation.master.chains, relaxation.master.save()
    solved: set[int] = set()
    while not search.stopped() and bounds.min() < upper:
        # The bounds are convex in the number, so the way out from the LP's own number finds the lowest.
        lowest = min([upper, *(bounds[count] for count in solved)])
        open_counts = [count for count in np.flatnonzero(bounds < lowest).tolist() if count not in solved]
        if not open_counts:
            break
        count = min(open_counts, key=lambda count: abs(count - centre))
        solved.add(count)
        relaxation.set_count(count)
        _converge(relaxation, width, lowest)
    relaxation.restart(root, None)
    relaxation.settle()
    return min(float(bounds.min()), upper)


def fewest_chains(chains: Chains, search: Search) -> int:
    """A proved bound on the number of legal chains that hold these chains' items (Farley, 1990).

    Each chain must cost 1, and the labelling must prove. The search gives the budget and the random numbers.
    """
    pricing = pricing_of(chains.rules, sorted(item for chain in chains for item in chain))
    relaxation, counts = Priced(chains, pricing, search), np.arange(pricing.pool.size + 1)
    relaxation.open(_WIDEST, math.inf)
    for _ in range(_ROUNDS):
        settled = relaxation.solve(_WIDEST, 1, _TOLERANCE, precise=True)
        fewest = int(
            np.argmax(relaxation.bounds <= counts)
        )  # n chains cost n, so a bound above n rules n out
        reached = relaxation.is_settled and fewest >= relaxation.master.chains
        if settled or reached or search.stopped():
            break
    return fewest if pricing.proves else 0


def _converge(relaxation: Priced, width: int, enough: float) -> None:
    """Heuristic pricing first; the beam widens only when it finds too little, until it loses nothing."""
    pricer, master = relaxation.pricing, relaxation.master
    for _ in range(_ROUNDS):
        settled = relaxation.solve(width, 1, _TOLERANCE, precise=True)
        exact = pricer.lowest >= pricer.found - _TOLERANCE * relaxation.unit
        beyond = relaxation.estimate > enough + 0.01 * relaxation.unit
        if relaxation.search.stopped() or ((settled or beyond) and (exact or width >= _WIDEST)):
            return
        lost = pricer.found - pricer.lowest
        if not exact and (beyond or lost > 4 * (master.chain_dual - pricer.found)) and math.isfinite(lost):
            width = min(4 * width, _WIDEST)
