"""Comparing solutions and scores, whatever their class."""

import math
from collections.abc import Mapping
from itertools import zip_longest
from types import GetSetDescriptorType
from typing import Any

import numpy as np

from runcut_kernels import Chains, Permutation, Solution

Score = tuple[float, ...]
"""The cost, and then the violation of each rule."""

_DEEPEST = 6


def state_of(thing: Any, depth: int = _DEEPEST) -> Any:
    """The plain data in a solution's public attributes. A name with a leading _ may hold a cache."""
    if isinstance(thing, str | int | float | None):
        return repr(thing) if thing != thing else thing
    if isinstance(thing, np.ndarray | np.generic):
        return hash(thing.tobytes())
    if depth == 0:
        return None
    if isinstance(thing, Solution):
        fields = {name: state_of(getattr(thing, name, None), depth - 1) for name in _attributes(thing)}
        return fields | {"chains": list(thing)} if isinstance(thing, Chains) else fields
    if isinstance(thing, Mapping):
        return {key: state_of(value, depth - 1) for key, value in thing.items()}
    if isinstance(thing, list | tuple):
        return [state_of(value, depth - 1) for value in thing]
    return frozenset(thing) if isinstance(thing, set | frozenset) else None


def _attributes(solution: Solution) -> list[str]:
    native = [
        name
        for base in type(solution).__mro__
        for name, member in vars(base).items()
        if isinstance(member, GetSetDescriptorType)
    ]
    return [name for name in [*native, *getattr(solution, "__dict__", ())] if not name.startswith("_")]


def changed(before: Mapping[str, Any], solution: Solution) -> str:
    """The names of the attributes that are no longer as in `before`."""
    now = state_of(solution)
    return ", ".join(sorted(name for name in {*before, *now} if before.get(name) != now.get(name)))


def as_score(given: Any) -> Score:
    """From any form that `evaluate` and `price` may return."""
    cost, broken = given if isinstance(given, tuple) else (given, ())
    return tuple(map(float, [cost, *broken] if hasattr(broken, "__len__") else [cost, broken]))


def kept_score(solution: Solution) -> Score:
    """The score that the solution carries."""
    return (solution.cost, *solution.violations)


def true_score(solution: Solution) -> Score:
    """The score worked out from scratch."""
    twin = solution.clone()
    twin.rescore()
    return kept_score(twin)


def mismatch(claimed: Score, true: Score, scale: Score) -> tuple[str, float, float] | None:
    """The first figure that differs by more than rounding at the size of `scale`."""
    for index, (one, other, size) in enumerate(zip_longest(claimed, true, scale, fillvalue=0.0)):
        if not math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6 + 1e-9 * abs(size)):
            return f"the violation of rule {index - 1}" if index else "the cost", one, other
    return None


def malformed(before: Any, now: Any) -> str:
    """What a change did that no move may do, as the end of a sentence; or nothing."""
    if isinstance(now, Permutation) and set(now.removed) - set(before.removed):
        return f"left out the items {now.removed[:10]}"
    if not isinstance(now, Chains):
        return ""
    items, earlier = (sorted(item for chain in chains for item in chain) for chains in (now, before))
    if items != earlier:
        odd = sorted(set(items) ^ set(earlier))
        return f"lost or added the items {odd[:10]}" if odd else "put an item into two chains"
    if now.rules.ordered and any(chain != sorted(chain) for chain in now):
        return "left a chain whose items do not rise"
    if any(before.is_pinned(chain) and now[chain] != before[chain] for chain in before.ids):
        return "changed a pinned chain"
    return ""
