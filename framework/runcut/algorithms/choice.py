"""Choosing an algorithm by what a solution is made of, or by the budget."""

import timeit
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from runcut.colgen.pricing import has_labels
from runcut.errors import InputError
from runcut_kernels import (
    Algorithm,
    Assignment,
    Chains,
    Machines,
    Permutation,
    Search,
    Selection,
    ShiftGrid,
    Solution,
)


class BySolution(Algorithm):
    """Runs one of several algorithms, by the name that `representation` gives. Only that one is built."""

    def __init__(self, builders: Mapping[str, Callable[[], Algorithm]]) -> None:
        self._algorithms = {name: cache(build) for name, build in builders.items()}

    def run(self, solution: Solution, search: Search) -> None:
        """Raises `InputError` if none suits the solution."""
        if (algorithm := self._algorithms.get(representation(solution))) is None:
            raise InputError(
                f"this method has no algorithm for a solution of the class {type(solution).__name__}. "
                "Give a method that names the problem's own parts, such as {use: adaptive-annealing, "
                "neighborhoods: [my-move]}"
            )
        algorithm().run(solution, search)


class ByBudget(Algorithm):
    """Runs `large` if the budget allows so many evaluations for each pair of items, and else `small`."""

    def __init__(self, evaluations_a_pair: int, small: Algorithm, large: Algorithm) -> None:
        self._evaluations_a_pair = evaluations_a_pair
        self._small = small
        self._large = large

    def run(self, solution: Any, search: Search) -> None:
        """Under a time limit, it times a few evaluations."""
        affordable: float | None = search.evaluations_left
        if affordable is None:
            seconds = min(timeit.repeat(solution.rescore, number=1, repeat=3))
            affordable = (search.seconds_left or 0) / max(seconds, 1e-9)
            if isinstance(solution, Permutation) and solution.has_insertions:
                affordable *= solution.size
        is_large = affordable >= self._evaluations_a_pair * solution.size**2
        (self._large if is_large else self._small).run(solution, search)


def representation(solution: Solution) -> str:
    """The setting of `by-solution` that stands for such solutions."""
    if isinstance(solution, Chains):
        if solution.rules.ordered and (solution.left_out is not None or solution.rules.paired_items):
            return "choosing"
        return "labelled" if has_labels(solution.rules) else "ordered" if solution.rules.ordered else "free"
    kinds: dict[str, type] = {"permutation": Permutation, "assignment": Assignment, "selection": Selection}
    kinds |= {"machines": Machines, "grid": ShiftGrid}
    return next((name for name, kind in kinds.items() if isinstance(solution, kind)), "other")
