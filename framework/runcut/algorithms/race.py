"""Successive halving: the budget goes to the starts that have done best so far."""

from functools import cmp_to_key

from runcut_kernels import Algorithm, Search, Solution


class SuccessiveHalving(Algorithm):
    """Makes `starts` solutions with `opening`, and improves the better half in each round (Karnin
    et al., 2013).
    """

    def __init__(self, opening: Algorithm, algorithm: Algorithm, starts: int, opening_share: float) -> None:
        self._opening = opening
        self._algorithm = algorithm
        self._starts = starts
        self._opening_share = opening_share

    def run(self, solution: Solution, search: Search) -> None:
        """Leave the solution as the winner of the race, unless it was better before."""

        def order(one: Solution, other: Solution) -> int:
            return search.prefers(other, one) - search.prefers(one, other)

        field = [solution.clone() for _ in range(self._starts)]
        try:
            _run_each(self._opening, field, search, self._opening_share)
            for rounds_left in range(max((self._starts - 1).bit_length(), 1), 0, -1):
                field = sorted(field, key=cmp_to_key(order))[: (len(field) + 1) // 2]
                _run_each(self._algorithm, field, search, 1 / rounds_left)
        finally:
            solution.assign(min([solution, *field], key=cmp_to_key(order)))
            search.offer(solution)


def _run_each(algorithm: Algorithm, field: list[Solution], search: Search, share: float) -> None:
    """They divide this share of what is left equally, and each has an incumbent of its own."""
    each = share / len(field)
    for done, runner in enumerate(field):
        if search.stopped():
            return
        fork = search.subsearch(
            algorithm, runner, share=each / (1 - done * each), offset=0, bound=search.bound
        )
        search.prove(fork.bound)
        search.offer(fork.best)
