"""Whether a neighbourhood can work on a solution, found by trying it on a clone."""

from itertools import islice

from runcut_kernels.generator import Random
from runcut_kernels.interfaces import Neighborhood, Solution

_DRAWS = 20


def misfit(neighborhood: Neighborhood, solution: Solution, listed: bool = False) -> str:
    """Why it cannot, or nothing if it can. With `listed` its loop lists the moves, and else samples them.

    A move that was written for another class of solution lacks a method there, or is refused by `prepare`.
    """
    twin = solution.clone()
    random = Random(1)
    try:
        neighborhood.prepare(twin)
        drawn = (neighborhood.sample(twin, random) for _ in range(_DRAWS))
        moves = neighborhood.moves(twin) if listed else (move for move in drawn if move is not None)
        for move in islice(moves, 1):
            neighborhood.price(twin, move)
    except (TypeError, AttributeError, NotImplementedError) as error:
        return f"{type(error).__name__}: {error}"
    return ""
