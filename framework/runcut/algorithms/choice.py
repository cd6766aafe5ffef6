"""Choosing an algorithm by what a solution is made of."""

from collections.abc import Callable, Mapping
from functools import cache

from runcut.colgen.pricing import has_labels
from runcut.errors import InputError
from runcut_kernels import Algorithm, Assignment, Chains, Permutation, Search, Selection, Solution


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


def representation(solution: Solution) -> str:
    """The setting of `by-solution` that stands for such solutions."""
    if isinstance(solution, Chains):
        return "labelled" if has_labels(solution.rules) else "ordered" if solution.rules.ordered else "free"
    kinds = {"permutation": Permutation, "assignment": Assignment, "selection": Selection}
    return next((name for name, kind in kinds.items() if isinstance(solution, kind)), "other")
