"""The one loop that frees some chains, solves them on their own, and puts them back."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from runcut.algorithms.replacement import replace_if_better
from runcut_kernels import Chains, Search


@dataclass
class Subproblem:
    """Some chains as a `part` of their own, the search that is forked for it, and what is to solve it."""

    ids: list[int]
    part: Chains
    fork: Search
    solve: Callable[[Chains, Search], None]
    seconds: float = 0
    old: list[list[int]] = field(init=False)

    def __post_init__(self) -> None:
        self.old = list(self.part)

    def work(self) -> None:
        """Solve it, on any thread."""
        began = time.monotonic()
        try:
            self.solve(self.part, self.fork)
            self.fork.offer(self.part)
        finally:
            self.seconds = time.monotonic() - began


class Subproblems:
    """Solves subproblems side by side. A subclass chooses them.

    Only the calling thread touches the solution. Under a count of evaluations, subproblems come back in the
    order in which they left, so that the run repeats.
    """

    def __init__(self, chains: Chains, search: Search) -> None:
        self.chains = chains
        self.search = search
        self.in_order = search.evaluations_left is not None
        self.running: dict[Future[None], Subproblem] = {}

    def choose(self) -> Subproblem | None:
        """The next subproblem, or None if there is none for now. The loop ends once none is running."""
        raise NotImplementedError

    def learn(self, subproblem: Subproblem, gain: float) -> None:
        """Hear what a subproblem gained."""

    def run(self) -> None:
        """Keep every worker busy. Whatever was found is kept, even after an exception."""
        workers = max(self.search.workers, 1)
        try:
            with ThreadPoolExecutor(workers, "runcut-search") as threads:
                try:
                    while True:
                        while len(self.running) < workers and (subproblem := self.choose()):
                            self.running[threads.submit(subproblem.work)] = subproblem
                        if not self.running:
                            break
                        self._collect()
                finally:
                    for subproblem in self.running.values():
                        subproblem.fork.halt()
        finally:
            for subproblem in self.running.values():
                self._merge(subproblem)

    def _collect(self) -> None:
        """It wakes now and then, so that signals are handled."""
        awaited = list(self.running)[: 1 if self.in_order else None]
        for future in wait(awaited, timeout=0.05, return_when=FIRST_COMPLETED).done:
            future.result()
            subproblem = self.running.pop(future)
            self.learn(subproblem, self._merge(subproblem))

    def _merge(self, subproblem: Subproblem) -> float:
        """Put back what still fits, since another subproblem may have changed some of its chains."""
        chains = self.chains
        new = list(subproblem.fork.best)
        self.search.spend(max(subproblem.fork.evaluations, 1))
        if sorted(new) == sorted(subproblem.old):  # Kinds count too.
            return 0
        old = [item for chain in subproblem.old for item in chain]
        ids = sorted(set(chains.owners[old].tolist()))
        if sum(len(chains[chain]) for chain in ids) != len(old):
            return 0
        gain = replace_if_better(chains, ids, new, self.search)
        if gain:
            self.search.offer(chains)
        return gain
