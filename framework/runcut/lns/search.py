"""Large neighbourhood search: free related chains, solve them on their own, and put them back."""

from collections.abc import Callable
from typing import NamedTuple

from runcut.algorithms.relations import Relations
from runcut.lns.sizes import Sizes
from runcut.lns.store import Store, UsedColumns, recombine
from runcut.lns.subproblems import Subproblem, Subproblems
from runcut_kernels import Algorithm, Chains, Search

_RECOMBINED_ITEMS = 1500
_RECOMBINED_COLUMNS = 4000
_JOBS_BETWEEN_RECOMBINATIONS = 30


class Solver(NamedTuple):
    """An algorithm for subproblems, and where any column generation within it leaves its columns."""

    algorithm: Algorithm
    columns: UsedColumns


class Lns(Algorithm):
    """Large neighbourhood search (Shaw, 1998), with a column store after Kletzander et al. (2025).

    `items` are the least and most items of a subproblem, and `recombine` SCIP's share of the solvers' time.
    """

    def __init__(
        self, build: Callable[[], Solver], items: tuple[int, int], recombine: float, patience: int
    ) -> None:
        self.build = build
        self.items = items
        self.recombine = recombine
        self.patience = patience
        self.solvers = [build()]
        self._ladders = dict[int, Sizes]()

    def sizes(self, free: int) -> Sizes:
        """The ladder for so many free items. It lasts from run to run, as turns in a portfolio are short."""
        largest = min(self.items[1], free)
        key = next((own for own in self._ladders if largest <= own <= 1.1 * largest), largest)
        return self._ladders.setdefault(key, Sizes(self.items[0], key))

    def run(self, solution: Chains, search: Search) -> None:
        """Solve subproblems on every worker until `patience` in a row gain nothing."""
        if not isinstance(solution, Chains):
            raise TypeError(f"large neighbourhood search works on Chains, not {type(solution).__name__}")
        self.solvers += [self.build() for _ in range(len(self.solvers), search.workers)]
        if solution.free_ids:
            _RelatedChains(self, solution, search).run()


class _RelatedChains(Subproblems):
    """Frees groups of related chains, and now and then recombines the columns that those have used."""

    def __init__(self, lns: Lns, chains: Chains, search: Search) -> None:
        super().__init__(chains, search)
        self._lns = lns
        self._sizes = lns.sizes(sum(len(chains[chain]) for chain in chains.free_ids))
        self._relations = Relations(chains)
        self._store = Store(chains)
        self._idle = lns.solvers[: max(search.workers, 1)]
        self._busy: dict[int, tuple[Solver, int]] = {}
        """The solver and the size of each running subproblem, by its `id`. A recombination has none."""
        self._failures = self._since_recombining = 0
        self._solving_seconds = self._recombining_seconds = 0.0

    def choose(self) -> Subproblem | None:
        search = self.search
        if self._failures >= self._lns.patience or search.stopped():
            return None
        recombines = self._is_time_to_recombine()
        size = _RECOMBINED_ITEMS if recombines else self._sizes.choose(search.random)
        taken = [chain for own in self.running.values() if id(own) in self._busy for chain in own.ids]
        ids = self._relations.group(size, taken, search.random)
        part = self.chains.part(ids)
        fork = search.fork(part, share=1 / max(search.workers, 1))
        if recombines:
            self._since_recombining = 0
            columns = self._store.within(part)
            seconds = None if self.in_order else self._recombining_allowance()
            return Subproblem(
                ids,
                part,
                fork,
                lambda part, fork: recombine(part, columns, fork, _RECOMBINED_COLUMNS, seconds),
            )
        solver = self._idle.pop()
        subproblem = Subproblem(ids, part, fork, solver.algorithm.run)
        self._busy[id(subproblem)] = solver, size
        return subproblem

    def learn(self, subproblem: Subproblem, gain: float) -> None:
        self._failures = 0 if gain else self._failures + 1
        if id(subproblem) not in self._busy:
            self._recombining_seconds += subproblem.seconds
            return
        solver, size = self._busy.pop(id(subproblem))
        self._idle.append(solver)
        self._sizes.record(size, gain, subproblem.fork.evaluations if self.in_order else subproblem.seconds)
        pools = solver.columns.take()
        self._store.add(pools)
        self._solving_seconds += subproblem.seconds
        self._since_recombining += bool(pools)

    def _is_time_to_recombine(self) -> bool:
        if not self._lns.recombine or self._since_recombining < _JOBS_BETWEEN_RECOMBINATIONS:
            return False
        return self.in_order or self._recombining_allowance() > 1 + 0.5 * self._recombining_seconds

    def _recombining_allowance(self) -> float:
        return self._lns.recombine * self._solving_seconds - self._recombining_seconds
