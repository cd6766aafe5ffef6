"""Annealing by string removals on every worker, with its own temperatures, restarts and recombination."""

import math
from collections.abc import Sequence

from runcut.algorithms.scale import mean_saving, split_cost
from runcut.algorithms.threads import Threads
from runcut.colgen.model import items_of
from runcut.lns.division import Division
from runcut.lns.store import Store, recombine
from runcut_kernels import Algorithm, Chains, Search
from runcut_kernels.chains.fewer import FewerChains
from runcut_kernels.chains.strings import StringAnnealing
from runcut_kernels.loops.stages import Limited
from runcut_kernels.pricing.pool import Pool

_HOT = 1.0
_COLD = 0.05  # temperatures, in mean costs of an item
_COLDEST = 0.01
_COLD_SAVING = 0.25  # the last temperature at most, in mean savings from taking out an item
_LEAST_ITEMS = 250  # of a worker's group
_ROUNDS = 24  # of one cooling, between which the groups are drawn anew
_COLLECT_FROM = 0.5  # the progress of a cooling from which its chains are stored
_LONG_ENOUGH = 150  # evaluations for each pair of items. With twice that, two coolings do better than one.
_COLUMNS = 6000
_LEAST_FOR_FEWER = 0.15  # of the budget
_MOST_FOR_FEWER = 0.5


class StringSearch(Algorithm):
    """Slack induction by string removals (Christiaens and Vanden Berghe, 2020), and set partitioning.

    A small problem gets several coolings, side by side and one after another. A large one gets one, for which
    the workers share out the chains. `recombine` is the most of the budget that SCIP gets.
    """

    def __init__(self, removed: int, longest: int, recombine: float) -> None:
        self._removed = removed
        self._longest = longest
        self._recombine = recombine

    def run(self, solution: Chains, search: Search) -> None:
        """Spend the whole budget."""
        if not isinstance(solution, Chains):
            raise TypeError(f"ruin and recreate works on Chains, not {type(solution).__name__}")
        items = sum(len(solution[chain]) for chain in solution.free_ids) + len(solution.left_out or ())
        if not items:
            return
        store = Store(solution)
        if split_cost(solution)[1]:
            self._save_chains(solution, search)
        began = search.progress
        spent = search.evaluations
        cold = _COLD * _item_cost(solution)
        Limited(StringAnnealing(cold, cold, self._removed, self._longest), 0.02, None, 40 * items).run(
            solution, search
        )
        scale = _item_cost(solution)
        # Where the way to a cluster is most of the cost, the order within it settles only when colder.
        cold = min(_COLD * scale, max(_COLD_SAVING * mean_saving(solution), _COLDEST * scale))
        rate = (search.evaluations - spent) / max(search.progress - began, 1e-9)
        if search.evaluations_left is not None:
            rate /= search.workers
        coolings = max(int(rate * (1 - search.progress) / (_LONG_ENOUGH * items * items)), 1)
        for left in range(min(coolings, 1000), 0, -1):
            trial = solution.clone()
            share = (1 - self._recombine / 2) / left
            self._cool(trial, search, share, (_HOT * scale, cold), store, items)
            self._combine(
                trial, solution, search, store, min(self._recombine / left * 4, 1) if left > 1 else 1
            )
        if not search.stopped():
            self._cool(solution, search, 1, (3 * cold, cold / 3), store, items)

    def _save_chains(self, solution: Chains, search: Search) -> None:
        """Where each chain has a high fixed cost, fewer come first. It goes on while that succeeds."""
        team = Threads(lambda: FewerChains(self._removed, self._longest))
        began = search.progress
        last_gain = 0.0
        while not search.stopped() and (spent := search.progress - began) < _MOST_FOR_FEWER:
            if spent > max(_LEAST_FOR_FEWER, 2 * last_gain):
                return
            count = len(solution)
            Limited(team, _LEAST_FOR_FEWER / 2).run(solution, search)
            if search.progress - began == spent:
                return
            last_gain = search.progress - began if len(solution) < count else last_gain

    def _cool(
        self, chains: Chains, search: Search, share: float, span: Sequence[float], store: Store, items: int
    ) -> None:
        pools: list[Pool] = []
        rounds = _ROUNDS if min(search.workers, items // _LEAST_ITEMS) > 1 else 1
        cooling = _Cooling(self._removed, self._longest, span, pools if self._recombine else None)
        team = Division(lambda: cooling, _LEAST_ITEMS) if rounds > 1 else Threads(lambda: cooling)
        for at in range(rounds):
            cooling.stretch = at / rounds, (at + 1) / rounds
            Limited(team, share / rounds / (1 - share * at / rounds)).run(chains, search)
            store.add(pools)
            pools.clear()

    def _combine(self, trial: Chains, best: Chains, search: Search, store: Store, share: float) -> None:
        if search.prefers(trial, best):
            best.assign(trial)
        if not self._recombine or search.stopped():
            return
        part = best.part(free := best.free_ids, left_out=best.left_out)
        fork = search.fork(part, share=share)
        seconds = (
            None if search.evaluations_left is not None else 0.7 * share * (search.seconds_left or math.inf)
        )
        recombine(part, store.within(part), fork, _COLUMNS, seconds)
        search.spend(fork.evaluations)
        if search.prefers(part, best.part(free, left_out=best.left_out)):
            best.replace(free, list(part))
            search.offer(best)


def _item_cost(chains: Chains) -> float:
    """What an item costs in the mean, without the chains' fixed costs."""
    if chains.left_out is not None:
        return max(abs(chains.cost), 1e-6) / (chains.size + len(chains.left_out))
    varying, _ = split_cost(chains, least_share=1e-4)
    return varying * len(chains) / chains.size


class _Cooling(Algorithm):
    """A `stretch` of a cooling between two temperatures. Threads can share it."""

    def __init__(self, removed: int, longest: int, span: Sequence[float], pools: list[Pool] | None) -> None:
        self._removed = removed
        self._longest = longest
        self._span = span
        self._pools = pools
        self.stretch = 0.0, 1.0

    def run(self, solution: Chains, search: Search) -> None:
        (hot, cold) = self._span
        (begin, end) = self.stretch
        middle = min(max(_COLLECT_FROM, begin), end)
        for first, last in ((begin, middle), (middle, end)):
            if last > first:
                warmer, cooler = (hot * (cold / hot) ** progress for progress in (first, last))
                annealing = StringAnnealing(warmer, cooler, self._removed, self._longest)
                annealing.stays = last < 1
                if self._pools is not None and first >= _COLLECT_FROM:
                    annealing.pool = Pool(solution.rules, items_of(solution))
                    self._pools.append(annealing.pool)
                Limited(annealing, (last - first) / (end - first)).run(solution, search)
