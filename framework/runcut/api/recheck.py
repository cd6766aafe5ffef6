"""The best solution, evaluated again: the search adds up prices, and takes a plugin's word for each."""

import math
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy

from runcut_kernels import Neighborhood, Random, Solution

_TRIES = 200


def recheck(best: Solution, neighborhoods: Sequence[tuple[str, Neighborhood]]) -> str:
    """Bring its score up to date. If that changes it, return a sentence that names the part at fault."""
    believed = best.cost
    was_legal = best.legal
    best.rescore()
    if not math.isfinite(best.cost):
        raise ValueError(f"the best {type(best).__name__} that the search found has a cost of {best.cost}")
    if _agree(believed, best.cost, best) and was_legal == best.legal:
        return ""
    moved = [(name, own) for name, own in neighborhoods if own.accepted]
    causes = (cause for name, own in moved if (cause := _fault_of(name, own, best)))
    was = f"a cost of {believed:.10g}" if was_legal == best.legal else "legal" if was_legal else "illegal"
    return (
        f"Warning: the search took its best solution for {was}, but from scratch it costs {best.cost:.10g}"
        f"{'' if best.legal else ' and is illegal'}. "
        + next(causes, "Some part misprices or shares what it changes; `runcut verify` finds which.")
    )


def _agree(one: float, other: float, solution: Solution) -> bool:
    return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-6 * max(solution.unit, 1))


def _fault_of(name: str, neighborhood: Neighborhood, best: Solution) -> str:
    """Tries the moves on a solution that shares nothing with the best, even if its `copy` is shallow."""
    solution = best.clone()
    random = Random(1)
    with suppress(Exception):  # it may work on another kind of solution
        with suppress(TypeError, AttributeError):  # native state is never shared
            solution.__dict__ = deepcopy(best.__dict__)
        for _ in range(_TRIES):
            if (move := neighborhood.sample(solution, random)) is not None and (
                cause := _fault_in(name, neighborhood, solution, move)
            ):
                return cause
    return ""


def _fault_in(name: str, neighborhood: Neighborhood, solution: Solution, move: tuple[int, ...]) -> str:
    solution.rescore()
    twin = solution.clone()
    before = solution.cost
    price = neighborhood.price(solution, move)
    twin.rescore()
    shares = not _agree(twin.cost, before, solution)  # without a price of its own, a move is made on a copy
    if (claimed := price[0] if isinstance(price, tuple) else price) == math.inf:
        return ""
    neighborhood.apply(solution, move)
    solution.rescore()
    twin.rescore()
    if shares or not _agree(twin.cost, before, solution):
        return f"{type(solution).__name__}.copy shares something that '{name}' changes. Copy that too."
    if not _agree(before + claimed, solution.cost, solution):
        change = solution.cost - before
        return f"'{name}' prices the move {move} at {claimed:.10g}, but it changes the cost by {change:.10g}."
    return ""
