"""Large neighbourhood search: free related chains, solve them on their own, and put them back."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from runcut.algorithms.relations import Relations
from runcut.algorithms.replacement import replace_if_better
from runcut.lns.sizes import Sizes
from runcut.lns.store import Store, UsedColumns, recombine
from runcut_kernels import Algorithm, Chains, Search

_RECOMBINED_ITEMS = 1500
_RECOMBINED_COLUMNS = 4000
_JOBS_BETWEEN_RECOMBINATIONS = 30


class Solver(NamedTuple):
    """An algorithm for subproblems, and where any column generation within it leaves its columns."""

    algorithm: Algorithm
    columns: UsedColumns


@dataclass
class _Job:
    """One subproblem. `solver` is None for a recombination."""

    ids: list[int]
    old: list[list[int]]
    fork: Search
    size: int
    solver: Solver | None
    seconds: float = 0

    def work(self, solve: Callable[[], None]) -> None:
        began = time.monotonic()
        solve()
        self.seconds = time.monotonic() - began


class Lns(Algorithm):
    """Large neighbourhood search (Shaw, 1998), with a column store after Kletzander et al. (2025).

    `items` are the least and most items of a subproblem, and `recombine` SCIP's share of the solvers' time.
    """

    def __init__(
        self, build: Callable[[], Solver], items: tuple[int, int], recombine: float, patience: int
    ) -> None:
        self.build, self.items, self.recombine, self.patience = build, items, recombine, patience
        self.solvers, self._ladders = [build()], dict[int, Sizes]()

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
            _Run(self, solution, search).run()


class _Run:
    """Only this thread touches the solution. Under a count of evaluations, jobs come back in order."""

    def __init__(self, lns: Lns, chains: Chains, search: Search) -> None:
        self._lns, self._chains, self._search = lns, chains, search
        self._in_order = search.evaluations_left is not None
        free = sum(len(chains[chain]) for chain in chains.free_ids)
        self._sizes = lns.sizes(free)
        self._relations, self._store = Relations(chains), Store(chains)
        self._idle = lns.solvers[: max(search.workers, 1)]
        self._running: dict[Future[None], _Job] = {}
        self._failures = self._since_recombining = 0
        self._solving_seconds = self._recombining_seconds = 0.0

    def run(self) -> None:
        workers = len(self._idle)
        with ThreadPoolExecutor(workers, "runcut-lns") as threads:
            try:
                while self._failures < self._lns.patience and not self._search.stopped():
                    while len(self._running) < workers:
                        self._start(threads, workers)
                    self._collect()
                while self._running:
                    self._collect()
            finally:
                for job in self._running.values():
                    job.fork.halt()

    def _start(self, threads: ThreadPoolExecutor, workers: int) -> None:
        recombining = self._is_time_to_recombine()
        size = _RECOMBINED_ITEMS if recombining else self._sizes.choose(self._search.random)
        busy = [chain for job in self._running.values() for chain in job.ids if job.solver]
        ids = self._relations.group(size, busy, self._search.random)
        part = self._chains.part(ids)
        fork = self._search.fork(part, share=1 / workers)
        job = _Job(ids, list(part), fork, size, None if recombining else self._idle.pop())
        if job.solver:
            solve = partial(job.solver.algorithm.run, part, fork)
        else:
            self._since_recombining = 0
            seconds = None if self._in_order else self._recombining_allowance()
            solve = partial(recombine, part, self._store.within(part), fork, _RECOMBINED_COLUMNS, seconds)
        self._running[threads.submit(job.work, solve)] = job

    def _is_time_to_recombine(self) -> bool:
        if not self._lns.recombine or self._since_recombining < _JOBS_BETWEEN_RECOMBINATIONS:
            return False
        return self._in_order or self._recombining_allowance() > 1 + 0.5 * self._recombining_seconds

    def _recombining_allowance(self) -> float:
        return self._lns.recombine * self._solving_seconds - self._recombining_seconds

    def _collect(self) -> None:
        """It wakes now and then, so that signals are handled."""
        awaited = list(self._running)[: 1 if self._in_order else None]
        for future in wait(awaited, timeout=0.05, return_when=FIRST_COMPLETED).done:
            job = self._running.pop(future)
            future.result()
            self._search.spend(job.fork.evaluations + 1)
            gain = self._merge(job)
            self._failures = 0 if gain else self._failures + 1
            if job.solver:
                self._idle.append(job.solver)
                self._sizes.record(job.size, gain, job.fork.evaluations if self._in_order else job.seconds)
                self._store.add(pools := job.solver.columns.take())
                self._solving_seconds += job.seconds
                self._since_recombining += bool(pools)
            else:
                self._recombining_seconds += job.seconds

    def _merge(self, job: _Job) -> float:
        """Put back what still fits: another job may have changed some of its chains meanwhile."""
        chains, new = self._chains, list(job.fork.best)
        if sorted(new) == sorted(job.old):  # kinds count too
            return 0
        ids = sorted(set(chains.owners[[item for chain in new for item in chain]].tolist()))
        if sum(len(chains[chain]) for chain in ids) != sum(map(len, new)):
            return 0
        if gain := replace_if_better(chains, ids, new, self._search):
            self._search.offer(chains)
        return gain
