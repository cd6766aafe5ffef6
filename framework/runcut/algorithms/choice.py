"""Choosing an algorithm by what a solution is made of."""

from collections.abc import Mapping

from runcut.colgen.pricing import has_labels
from runcut.errors import InputError
from runcut_kernels import Algorithm, Chains, Search, Solution


class BySolution(Algorithm):
    """Runs one of several algorithms, by the name that `representation` gives."""

    def __init__(self, algorithms: Mapping[str, Algorithm]) -> None:
        self._algorithms = algorithms

    def run(self, solution: Solution, search: Search) -> None:
        """Raises `InputError` if none suits the solution."""
        if (algorithm := self._algorithms.get(representation(solution))) is None:
            raise InputError(
                f"this method has no algorithm for a solution of the class {type(solution).__name__}. "
                "Give --method a file that names the problem's own parts"
            )
        algorithm.run(solution, search)


def representation(solution: Solution) -> str:
    """The setting of `by-solution` that stands for such solutions."""
    if isinstance(solution, Chains):
        return "labelled" if has_labels(solution.rules) else "ordered" if solution.rules.ordered else "free"
    return "other"
