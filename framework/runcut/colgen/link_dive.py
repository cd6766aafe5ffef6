"""From the LP to whole chains: fix the links that it favours, price again, and back up where that fails."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut.colgen.dive import dive
from runcut.colgen.matching import PoolLinks
from runcut.colgen.model import partition_model
from runcut.colgen.relaxation import Link, Priced
from runcut_kernels import insert_greedily
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.pricing.rounding import choose_links

_BATCH = 0.02  # fractional links fixed at once, for each item
_SURE_FIXED = 0.3  # the share of whole links fixed with them: more is faster, but leaves less room to mend
_NOISE = 0.05  # in the ranking of links, so that dives differ
_ROUNDED_COUNTS = 0.5  # the share of dives that fix the number of chains
_ROUNDS = 3
_MOST_ROUNDS = 8
_TOLERANCE = 0.002  # units a chain
_USED = 0.05  # a column's value in the LP
_LEAST_GAIN = 1e-4  # units
_TRUST = 0.01  # units by which an unfinished LP may be above the cutoff


class _Branch(NamedTuple):
    fixed: list[Link]
    banned: list[Link]
    batch: int


class LinkDive:
    """A diving heuristic that fixes links, with limited backtracking.

    `best` is the cheapest partition found below the cutoff, and `used` has every column that was used.
    """

    def __init__(self, relaxation: Priced, width: int, cutoff: float) -> None:
        self._relaxation = relaxation
        self._width = width
        self._cutoff = cutoff - _LEAST_GAIN * relaxation.unit
        self._root = relaxation.master.save()
        self._root_count = relaxation.master.chains
        self._links: PoolLinks | None = None
        self._dead_ends = 0
        self.best: list[list[int]] | None = None
        self.used = Pool(relaxation.chains.rules, relaxation.pool.items)

    def run(self, failures: int) -> None:
        """Dive from the root's LP, backing up from at most `failures` dead ends."""
        relaxation = self._relaxation
        search = self._relaxation.search
        self._dead_ends = 0
        for count in self._counts():
            relaxation.restart(self._root, count)
            root = _Branch([], [], math.ceil(_BATCH * relaxation.pool.size))
            dive(root, self._counted_children, failures - self._dead_ends, search)

    def round_off(self) -> None:
        """For a dive that its budget cut short: keep the LP's favourite columns, and insert the rest."""
        pool = self._relaxation.pool
        rounded = self._relaxation.chains.copy()
        values = pool.values
        left = set(pool.items.tolist())
        kept = []
        for number in np.argsort(-values, kind="stable")[: np.count_nonzero(values > _USED)].tolist():
            if left.issuperset(chain := pool.chain(number)):
                left.difference_update(chain)
                kept.append(chain)
        if kept:
            rounded.replace(rounded.ids, kept)
            insert_greedily(rounded, sorted(left))
            if rounded.legal and rounded.cost < self._cutoff:
                self.best = list(rounded)
                self._cutoff = rounded.cost - _LEAST_GAIN * self._relaxation.unit

    def _counts(self) -> list[int | None]:
        """The LP's number of chains rounded both ways, more likely to the nearer side first; or left free."""
        random = self._relaxation.search.random
        below = math.floor(self._root_count)
        if self._relaxation.fixed_cost:  # one chain more would outweigh all else
            return [min(math.ceil(self._root_count - 0.05), self._relaxation.pool.size), None]
        if random.uniform() >= _ROUNDED_COUNTS:
            return [None]
        counts = [below + 1, below] if random.uniform() < self._root_count - below else [below, below + 1]
        return [count for count in counts if 0 < count <= self._relaxation.pool.size]

    def _counted_children(self, branch: _Branch, tighter: bool) -> list[_Branch]:
        children = self._children(branch, tighter)
        self._dead_ends += not children
        return children

    def _children(self, branch: _Branch, tighter: bool) -> list[_Branch]:
        """The branch to try next comes last. Should it fail, the other fixes less, or bans its one link."""
        (fixed, banned, batch) = branch
        relaxation = self._relaxation
        fixings = relaxation.restrict(fixed, banned, tighter)
        random = relaxation.search.random
        if not self._solve():
            return []
        sure, doubtful = choose_links(relaxation.pool, fixings, batch, _NOISE, random)
        if not doubtful:
            return []
        sure = random.shuffled(sure)[: math.ceil(_SURE_FIXED * len(sure))]
        if relaxation.fixed_cost and relaxation.count:
            # The LP is too rough to show that these links together would take one chain more.
            while doubtful and not self._leaves_count(fixed + sure + doubtful, banned):
                if sure and not self._leaves_count(fixed + sure, banned):
                    sure = sure[: len(sure) // 2]
                elif len(doubtful) > 1:
                    doubtful = doubtful[: len(doubtful) // 2]
                else:
                    return [_Branch(fixed, banned + doubtful, batch)] * self._leaves_count(
                        fixed, banned + doubtful
                    )
        milder = _Branch(fixed, banned if doubtful[1:] else banned + doubtful, max(len(doubtful) // 2, 1))
        return [milder, _Branch(fixed + sure + doubtful, banned, batch)]

    def _leaves_count(self, fixed: list[Link], banned: list[Link]) -> bool:
        count = self._relaxation.count or 0
        if self._links is None or self._links.fewest_chains(fixed, banned) > count:
            self._links = PoolLinks(self._relaxation.pool)
            return self._links.fewest_chains(fixed, banned) <= count
        return True

    def _solve(self) -> bool:
        """Whether a better partition may lie below this branch."""
        relaxation = self._relaxation
        master = self._relaxation.master
        relaxation.solve(self._width, _ROUNDS, _TOLERANCE, self._cutoff)
        for _ in range(_MOST_ROUNDS):
            if relaxation.is_settled or relaxation.estimate > self._cutoff:
                break
            relaxation.solve(self._width, 1, _TOLERANCE, self._cutoff)
        values = relaxation.pool.values
        self.used.absorb(relaxation.pool, np.flatnonzero(values > _USED))
        if relaxation.chains.rules.kinds > 1 and not relaxation.chains.rules.kinds_are_variants:
            self._take_if_whole(self._with_whole_kinds(values))
        elif relaxation.pool.costs[values > 0.5].sum() < self._cutoff:
            self._take_if_whole(np.flatnonzero(values > 0.5).tolist())
        least = max(relaxation.estimate, master.objective - _TRUST * relaxation.unit)
        return least < self._cutoff and master.shortfall < 0.1

    def _with_whole_kinds(self, values: NDArray[np.float64]) -> list[int]:
        """The LP may share a chain out among kinds.

        Each takes its favourite, or SCIP chooses if a cap binds.
        """
        pool = self._relaxation.pool
        part = self._relaxation.chains
        shared = defaultdict[tuple[int, ...], list[int]](list)
        for number in np.argsort(-values, kind="stable")[: np.count_nonzero(values > _USED)].tolist():
            shared[tuple(pool.rows(number))].append(number)
        whole = [numbers for numbers in shared.values() if values[numbers].sum() > 0.5]
        favourites = [numbers[0] for numbers in whole]
        if sum(len(pool.rows(number)) for number in favourites) != pool.size or max(map(len, whole)) == 1:
            return favourites
        if part.violation + sum(part.price(part.ids, [pool.chain(n) for n in favourites])[1]) < 1e-7:
            return favourites
        few = Pool(part.rules, pool.items)
        few.absorb(pool, numbers := [number for own in whole for number in own])
        taken = partition_model(part, few).solve(nodes=50).values
        return [] if taken is None else [numbers[at] for at in np.flatnonzero(taken)]

    def _take_if_whole(self, numbers: list[int]) -> None:
        part = self._relaxation.chains
        pool = self._relaxation.pool
        if len(numbers) < self._relaxation.master.chains - 0.5:
            return
        chains = [pool.chain(number) for number in numbers]
        items = [item for chain in chains for item in chain]
        if len(items) == len(set(items)) == pool.size:
            cost, broken = part.price(part.ids, chains)
            if part.violation + sum(broken) < 1e-7 and part.cost + cost < self._cutoff:
                self.best = chains
                self._cutoff = part.cost + cost - _LEAST_GAIN * self._relaxation.unit
