"""Destroy and repair operators for chains, permutations and assignments."""

from typing import Any

from runcut_kernels import Assignment, Chains, Permutation, Random, Solution, insert_greedily, with_kind_of
from runcut_kernels.sequences.greedy import place_greedily


def remove_items(solution: Solution, generator: Any, most: int, adjacent: bool) -> list[int]:
    """Take out 1 to `most` items: any, or some in a row. An assignment gives them random values."""
    random = _as_random(generator)
    rows = _rows(solution)
    items = [item for row in rows for item in row]
    count = 1 + random.below(most)
    if adjacent and items:
        first = random.below(max(len(items) - count, 0) + 1)
        removed = items[first : first + count]
    else:
        removed = [items.pop(random.below(len(items))) for _ in range(min(count, len(items)))]
    if isinstance(solution, Chains):
        ids = sorted({solution.owners[item] for item in removed})
        gone = set(removed)
        old = [solution[chain] for chain in ids]
        solution.replace(ids, [with_kind_of(own, [item for item in own if item not in gone]) for own in old])
    elif isinstance(solution, Permutation):
        solution.remove(removed)
    elif isinstance(solution, Assignment):
        for item in removed:
            solution.give(item, random.below(solution.choices))
    return removed


def insert_items(solution: Solution, generator: Any, removed: Any) -> None:
    """Put each removed item, in random order, where it is cheapest."""
    random = _as_random(generator)
    if isinstance(solution, Chains):
        insert_greedily(solution, random.shuffled(removed))
    elif isinstance(solution, Permutation | Assignment):
        place_greedily(solution, random.shuffled(removed), random)
    else:
        _rows(solution)


def _rows(solution: Solution) -> list[list[int]]:
    if isinstance(solution, Chains):
        return [solution[chain] for chain in solution.free_ids]
    if isinstance(solution, Permutation | Assignment):
        return [solution.order if isinstance(solution, Permutation) else list(range(solution.size))]
    raise TypeError(
        f"this operator works on Chains, Permutation and Assignment, not on {type(solution).__name__}"
    )


def _as_random(generator: Any) -> Random:
    return generator if isinstance(generator, Random) else Random(int(generator.integers(2**63)))
