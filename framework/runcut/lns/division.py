"""One group of related chains for each worker, searched side by side and joined again."""

from collections.abc import Callable

from runcut.algorithms.relations import Relations
from runcut.algorithms.threads import Threads
from runcut.colgen.caps import reserves
from runcut.lns.subproblems import Subproblem, Subproblems
from runcut_kernels import Algorithm, Chains, Search, Solution


class Division(Threads):
    """Splits the chains into one group for each worker. A group has at least `least_items` items."""

    def __init__(self, build: Callable[[], Algorithm], least_items: int) -> None:
        super().__init__(build)
        self._least_items = least_items

    def run(self, solution: Solution, search: Search) -> None:
        """Search the groups side by side, and keep each that is better."""
        if not isinstance(solution, Chains):
            raise TypeError(f"divide works on Chains, not {type(solution).__name__}")
        items = sum(len(solution[chain]) for chain in solution.free_ids) + len(solution.left_out or ())
        count = min(search.workers, items // self._least_items, len(solution.free_ids))
        if count <= 1:
            super().run(solution, search)
            return
        relations = Relations(solution)
        groups = relations.division(count, search.random)
        left_out = relations.left_out_by_group(groups, search.random)
        self._copies += [self._build() for _ in range(len(self._copies), len(groups))]
        subproblems = []
        for ids, reserved, free, copy in zip(
            groups, reserves(solution, len(groups)), left_out, self._copies, strict=False
        ):
            part = solution.part(ids, reserved, free)
            subproblems.append(Subproblem(ids, part, search.fork(part, share=1 / len(groups)), copy.run))
        _EachOnce(solution, search, subproblems).run()
        search.offer(solution)


class _EachOnce(Subproblems):
    def __init__(self, chains: Chains, search: Search, subproblems: list[Subproblem]) -> None:
        super().__init__(chains, search)
        self._waiting = iter(subproblems)

    def choose(self) -> Subproblem | None:
        return next(self._waiting, None)
