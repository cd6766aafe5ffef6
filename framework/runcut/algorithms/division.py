"""One group of related chains for each worker, searched side by side and joined again."""

from collections.abc import Callable

from runcut.algorithms.relations import Relations
from runcut.algorithms.threads import Threads, run_side_by_side
from runcut.colgen.caps import reserves
from runcut_kernels import Algorithm, Chains, Search, Solution


class Division(Threads):
    """Splits the chains into one group for each worker. A group has at least `least_items` items."""

    def __init__(self, build: Callable[[], Algorithm], least_items: int) -> None:
        super().__init__(build)
        self._least_items = least_items

    def run(self, solution: Solution, search: Search) -> None:
        """Search the groups side by side, and keep their union if it is better."""
        if not isinstance(solution, Chains):
            raise TypeError(f"divide works on Chains, not {type(solution).__name__}")
        items = sum(len(solution[chain]) for chain in solution.free_ids)
        count = min(search.workers, items // self._least_items)
        if count <= 1:
            super().run(solution, search)
            return
        groups = Relations(solution).division(count, search.random)
        self._copies += [self._build() for _ in range(len(self._copies), len(groups))]
        parts = [
            solution.part(ids, kept)
            for ids, kept in zip(groups, reserves(solution, len(groups)), strict=True)
        ]
        forks = [search.fork(part, share=1 / len(parts)) for part in parts]
        try:
            run_side_by_side(self._copies, parts, forks, search)
        finally:
            search.spend(sum(fork.evaluations for fork in forks))
            joined = solution.clone()
            joined.replace(
                [chain for ids in groups for chain in ids], [c for fork in forks for c in fork.best]
            )
            if search.prefers(joined, solution):
                solution.assign(joined)
            search.offer(solution)
