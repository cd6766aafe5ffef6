"""Set partitioning over a list of all legal chains, or of the most promising if there are too many."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut.colgen.listing import Run, as_columns, as_fraction, cap_row, list_chains
from runcut.colgen.reduction import Reduction
from runcut.colgen.replay import broken_promise
from runcut.covering.exact import Covering, solve_columns
from runcut_kernels import Algorithm, Chains, Search, Solution
from runcut_kernels.loops.stages import Limited
from runcut_kernels.pricing.pool import Pool

Lines = list[list[Run]]


class PartitionSettings(NamedTuple):
    """How many chains are listed, and how they are reduced if there are more."""

    most_chains: int = 2_000_000
    """The most to list in full."""
    bundle_chains: int = 1_000_000
    """The most that the reduction lists at once."""
    greedy_rounds: int = 1
    """How many partitions the reduction keeps under each greedy score."""
    mixed_rounds: int = 3
    """How often the reduction also lists random bundles of lines."""
    reduction_share: float = 0.6
    """The most of the budget that the reduction may spend."""


class Listed(NamedTuple):
    """What `list_and_partition` did: how many chains it listed, whether those were all, and SCIP's result."""

    chains: int
    complete: bool
    covering: Covering


def list_and_partition(
    chains: Chains,
    search: Search,
    lines: Lines,
    groups: NDArray[np.int32],
    bundles: NDArray[np.int32],
    settings: PartitionSettings,
) -> Listed:
    """Replace the chains that are not pinned by the best choice among listed ones, if that is better.

    `lines` hold all their items as runs; runs of one line are listed together where possible. By item,
    `groups` says which can share a chain at all, and `bundles` which go together well. A bound is proved
    if every legal chain was listed.
    """
    return _Attempt(chains, search, lines, groups, bundles, settings).run()


class _Attempt:
    def __init__(
        self,
        chains: Chains,
        search: Search,
        lines: Lines,
        groups: NDArray[np.int32],
        bundles: NDArray[np.int32],
        settings: PartitionSettings,
    ) -> None:
        self._chains = chains
        self._rules = chains.rules
        self._search = search
        self._settings = settings
        self._labelling = chains.rules.labelling()
        self._lines = lines
        self._groups = groups
        self._bundles = bundles
        self._runs = [run for line in lines for run in line]
        run_of = {item: run for run in self._runs for item in run}
        self._items = sorted(run_of)
        free = (chains[chain] for chain in chains.free_ids)
        self._present = [own for own in free if {mate for item in own for mate in run_of[item]} == {*own}]
        """The present chains that keep the runs whole."""

    def run(self) -> Listed:
        chains = self._chains
        pools, crowded = self._list()
        best = self._reduce(crowded, pools) if crowded else []
        result = self._solve(pools, self._start(pools, best)) if pools else Covering(bound=math.inf)
        exact_caps = all(
            side.whole and abs(as_fraction(side.per_chain) - side.per_chain) < 1e-14
            for side in self._rules.sides
        )
        whole = not crowded and len(self._runs) == len(self._items) and len(chains.free_ids) == len(chains)
        is_proof = whole and exact_caps and chains.legal and math.isfinite(result.bound)
        if is_proof and not chains.rules.is_restriction and not broken_promise(chains, costs=False):
            self._search.prove(result.bound)
        return Listed(sum(map(len, pools)), not crowded, result)

    def _list(self) -> tuple[list[Pool], list[Lines]]:
        """The chains of each group while there is room, smallest first, and the groups left."""
        room = self._settings.most_chains
        pools: list[Pool] = []
        crowded: list[Lines] = []
        groups = _divided(self._lines, self._groups)
        for lines in sorted(groups, key=lambda lines: sum(map(len, lines))):
            runs = [run for line in lines for run in line]
            if crowded or (pool := list_chains(self._labelling, runs, self._search, room)) is None:
                crowded.append(lines)
            elif len(pool):
                pools.append(pool)
                room -= len(pool)
        return pools, crowded

    def _reduce(self, crowded: Sequence[Lines], pools: list[Pool]) -> list[list[int]]:
        """Adds a pool of the chains that are kept. Returns each bundle's best chains."""
        settings = self._settings
        search = self._search
        reduction = Reduction(self._labelling, self._items, settings.bundle_chains, settings.greedy_rounds)
        best: list[list[int]] = []

        def gather(search: Search) -> None:
            scattered = []
            for group in crowded:
                bundles = [
                    chains
                    for lines in _divided(group, self._bundles)
                    for chains in reduction.take(lines, search)
                ]
                best.extend(chain for chains in bundles for chain in chains)
                scattered += [group] * (len(bundles) > 1)
            for group in scattered * settings.mixed_rounds:
                reduction.take(search.random.shuffled(group), search)

        Limited(_Step(gather), settings.reduction_share, None, None).run(self._chains, search)
        # The budget may not have reached every bundle, so these are always on offer.
        reduced = {run[0] for group in crowded for line in group for run in line}
        for chain in (*self._present, *self._runs):
            if chain[0] in reduced:
                reduction.kept.add(chain)
        pools.append(reduction.kept)
        return best

    def _start(self, pools: Sequence[Pool], best: Sequence[list[int]]) -> list[int]:
        """The columns of the reduction's best chains, and elsewhere those of the present chains."""
        reached = {item for chain in best for item in chain}
        firsts = np.cumsum([0, *map(len, pools)]).tolist()
        home = {item: at for at, pool in reversed([*enumerate(pools)]) for item in pool.items.tolist()}
        numbers = []
        for chain in (*best, *filter(reached.isdisjoint, self._present)):
            homes = {home.get(item, -1) for item in chain}
            if len(homes) == 1 and (at := homes.pop()) >= 0 and (number := pools[at].add(chain)) is not None:
                numbers.append(firsts[at] + number)
        return numbers

    def _solve(self, pools: Sequence[Pool], start: Sequence[int]) -> Covering:
        """A run that no chain holds is left as a chain of its own."""
        chains = self._chains
        if self._search.stopped():
            return Covering()
        held = np.zeros(self._rules.size, dtype=bool)
        for pool in pools:
            held[pool.items[pool.matrix()[1]]] = True
        unheld = [run for run in self._runs if not held[run[0]]]
        others = [*(chains[chain] for chain in chains.ids if chains.is_pinned(chain)), *unheld]
        totals = chains.outside_counts
        for chain in others:
            totals[:-1] += self._rules.counts(chain) if self._rules.counters else 0
            totals[-1] += self._rules.tally(chain)
        count = chains.outside_count + len(others)
        sides = [cap_row(side, totals[side.counter], count) for side in self._rules.sides]
        firsts = np.cumsum([0, *map(len, pools)])

        def adopt(chosen: NDArray[np.integer]) -> None:
            homes = np.searchsorted(firsts, chosen, side="right") - 1
            new = [pools[home].chain(at - firsts[home]) for home, at in zip(homes, chosen, strict=True)]
            candidate = chains.clone()
            candidate.replace(candidate.free_ids, [*new, *unheld])
            if self._search.prefers(candidate, chains):
                chains.assign(candidate)
                self._search.offer(chains)

        return solve_columns(as_columns(pools, self._runs, sides), self._search, start=start, found=adopt)


class _Step(Algorithm):
    """A function as an algorithm, so that it can be given a share of the budget."""

    def __init__(self, work: Callable[[Search], None]) -> None:
        self._work = work

    def run(self, solution: Solution, search: Search) -> None:
        self._work(search)


def _divided(lines: Lines, key: NDArray[np.int32]) -> list[Lines]:
    """The lines' runs, sorted into groups by the key of their first item."""
    groups: dict[int, dict[int, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for number, line in enumerate(lines):
        for run in line:
            groups[key[run[0]]][number].append(run)
    return [list(group.values()) for group in groups.values()]
