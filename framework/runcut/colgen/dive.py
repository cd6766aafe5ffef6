"""The one dive from an LP to a whole solution: fix what the LP favours, solve again, and back up."""

from collections.abc import Callable
from typing import TypeVar

from runcut_kernels import Search

Branch = TypeVar("Branch")


def dive(
    root: Branch, children: Callable[[Branch, bool], list[Branch]], failures: float, search: Search
) -> list[Branch]:
    """Search a tree of branches depth first.

    Args:
        root: The branch with nothing fixed.
        children: Solves a branch's LP and returns the branches below it, the one to try next last. Its second
            argument says whether the branch lies right below the one that was solved before.
        failures: How many dead ends it backs up from.
        search: Gives the budget.

    Returns:
        The branches that are still open. With none, the whole tree was searched.
    """
    branches = [root]
    goes_deeper = False
    while branches and failures >= 0 and not search.stopped():
        below = children(branches.pop(), goes_deeper)
        branches += below
        goes_deeper = bool(below)
        failures -= not below
    return branches
