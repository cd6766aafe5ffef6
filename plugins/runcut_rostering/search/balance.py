"""HourBalancing out the balances of a fixed number of crews."""

import math

import numpy as np

from runcut.algorithms import best_assignment
from runcut_kernels import Algorithm, Search
from runcut_rostering.encoding import EncodedInstance
from runcut_rostering.native.placement import deal, deal_costs
from runcut_rostering.native.roster import BALANCING, Roster
from runcut_rostering.search.trials import keep_if_better


class HourBalancing(Algorithm):
    """Runs an algorithm on a copy, whose cost may have the squares of the balances."""

    def __init__(self, instance: EncodedInstance, algorithm: Algorithm, squares: bool) -> None:
        self._instance = instance
        self._algorithm = algorithm
        self._squares = squares

    def run(self, solution: Roster, search: Search) -> None:
        """Search for even balances, unless they are the best possible already."""
        bounds = self._instance.encoding.bounds
        total = int(solution.balances.sum())
        fewest = solution.size <= bounds.crews and not solution.open
        if fewest:  # with a crew too many, a cost at its bound would pass for a proved optimum
            search.prove(bounds.cost)
        settled = solution.size == solution.crews and not solution.open  # or else the ideal is no bound
        if settled and solution.legal and solution.cost <= solution.cost_if_even(total):
            return
        copy = solution.aiming(BALANCING) if self._squares else solution.clone()
        search.subsearch(
            self._algorithm,
            copy,
            offset=None if self._squares else 0,
            bound=copy.cost_if_even(total) if settled else -math.inf,
            then=lambda fork: keep_if_better(solution, fork.best, search),
        )


class StretchReassignment(Algorithm):
    """One optimal assignment of a random stretch of days, among crews that can take each other's."""

    def __init__(self, instance: EncodedInstance, crews: int) -> None:
        self._instance = instance
        self._crews = crews

    def run(self, solution: Roster, search: Search) -> None:
        """Make one assignment, and keep it if it gains."""
        coded = self._instance.encoding
        random = search.random
        days = self._instance.rules.days
        first = random.below(days)
        stop = min(first + random.choice([1, 1, 2, 7, days]), days)
        crews = np.arange(solution.size, dtype=np.int32)
        if self._instance.rules.same_shift and coded.weekday[first:stop].any():
            groups = coded.groups_of(solution.grid, coded.period == coded.period[first])
            crews = crews[groups == groups[random.below(solution.size)]]
        crews = np.random.default_rng(random.below(1 << 30)).permutation(crews)[: self._crews]
        costs = deal_costs(solution, crews, first, stop)
        donors = best_assignment(costs, search)
        if costs[np.arange(len(donors)), donors].sum() < -1e-7:
            before = solution.clone()
            deal(solution, crews, crews[donors], first, stop)
            if search.prefers(before, solution):  # the worst balance is no sum over crews
                solution.assign(before)
