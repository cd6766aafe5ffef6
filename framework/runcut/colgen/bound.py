"""A proved bound. The LP is weak until the number of chains is whole, so each number gets its own."""

import math

import numpy as np

from runcut.colgen.pricing import pricing_of
from runcut.colgen.relaxation import Priced
from runcut.colgen.replay import broken_promise
from runcut_kernels import Chains, Search

_FIRST_WIDTH = 4
_WIDEST = 4096
_WIDE = 1024
_MUCH = 0.04  # a beam, and the units that it may lose
_ROUNDS = 200
_TOLERANCE = 1e-4


def prove(relaxation: Priced, width: int, upper: float, most_arcs: int) -> float:
    """A bound by the chains' own rules, or by their `relaxation` where a wide beam still loses much."""
    chains = relaxation.chains
    search = relaxation.search
    looser = getattr(chains.rules, "relaxation", lambda: None)()
    if looser is None or _converge(relaxation, width, upper, may_give_up=True) or search.stopped():
        return tighten(relaxation, width, upper)
    pricing = pricing_of(looser, relaxation.pool.items.tolist(), most_arcs, search)
    if not (pricing.complete and pricing.proves):
        return tighten(relaxation, width, upper)
    other = Priced(Chains(looser, chains), pricing, search)
    for number, value in enumerate(relaxation.pool.values.tolist()):
        other.pool.add(relaxation.pool.chain(number), value)
    other.master.restore(relaxation.master.save())
    return max(tighten(other, width, upper), min(float(relaxation.bounds.min()), upper))


def tighten(relaxation: Priced, width: int, upper: float) -> float:
    """Solve the LP at each number of chains that could still hold the optimum. Returns the bound."""
    search = relaxation.search
    bounds = relaxation.bounds
    _converge(relaxation, width, upper)
    centre = relaxation.master.chains
    root = relaxation.master.save()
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
    relaxation = Priced(chains, pricing, search)
    counts = np.arange(pricing.pool.size + 1)
    relaxation.open(_WIDEST, math.inf)
    for _ in range(_ROUNDS):
        settled = relaxation.solve(_WIDEST, 1, _TOLERANCE, precise=True)
        fewest = int(
            np.argmax(relaxation.bounds <= counts)
        )  # n chains cost n, so a bound above n rules n out
        reached = relaxation.is_settled and fewest >= relaxation.master.chains
        if settled or reached or search.stopped():
            break
    return fewest if pricing.proves and not broken_promise(chains) else 0


def _converge(relaxation: Priced, width: int, enough: float, may_give_up: bool = False) -> bool:
    """Heuristic pricing first; the beam widens only when it finds too little, until it loses nothing."""
    pricer = relaxation.pricing
    master = relaxation.master
    for _ in range(_ROUNDS):
        settled = relaxation.solve(width, 1, _TOLERANCE, precise=True)
        exact = pricer.lowest >= pricer.found - _TOLERANCE * relaxation.unit
        beyond = relaxation.estimate > enough + 0.01 * relaxation.unit
        if relaxation.search.stopped() or ((settled or beyond) and (exact or width >= _WIDEST)):
            return exact
        lost = pricer.found - pricer.lowest
        if may_give_up and width >= _WIDE and lost > _MUCH * relaxation.unit:
            return False
        if not exact and (beyond or lost > 4 * (master.chain_dual - pricer.found)) and math.isfinite(lost):
            width = min(4 * width, _WIDEST)
    return True
