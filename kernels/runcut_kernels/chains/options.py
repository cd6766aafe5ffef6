"""Items that may be left out, and items that go in pairs."""

import operator
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Prices = Mapping[int, float] | Mapping[int | tuple[int, ...], float]
"""The price of leaving out an item, or all of a tuple of items."""


class OptionalItems(NamedTuple):
    """Each item's group, or -1 if it must be in a chain, and each group's price."""

    groups: NDArray[np.int32]
    prices: NDArray[np.float64]


def checked_pairs(pairs: Iterable[tuple[int, int]], size: int, ordered: bool) -> tuple[tuple[int, int], ...]:
    """The pairs as whole numbers. Raises unless each item is in one at most."""
    found = tuple((_item(first, size), _item(second, size)) for first, second in pairs)
    if len({item for pair in found for item in pair}) < 2 * len(found):
        raise ValueError("an item is in two pairs, or twice in one")
    if ordered and any(first > second for first, second in found):
        raise ValueError("chains list their items in rising order, so a pair must too. Or give ordered=False")
    return found


def optional_items(prices: Prices, pairs: Iterable[tuple[int, int]], size: int) -> OptionalItems | None:
    """The groups, if there are any.

    The partner of an optional item is left out with it, at no further price.
    """
    if not prices:
        return None
    groups = np.full(size, -1, dtype=np.int32)
    by_group: list[float] = []
    for key, price in prices.items():
        members = [_item(item, size) for item in (key if isinstance(key, tuple) else [key])]
        if not members or (groups[members] >= 0).any():
            raise ValueError(f"the group {key} is empty, or has an item that is in another")
        if not price >= 0:
            raise ValueError(f"the price of leaving out {key} must be 0 or more, not {price}")
        groups[members] = len(by_group)
        by_group.append(price)
    for first, second in pairs:
        if (groups[first] < 0) != (groups[second] < 0):
            groups[first if groups[first] < 0 else second] = len(by_group)
            by_group.append(0)
        elif groups[first] == groups[second] >= 0:
            raise ValueError(f"the pair {first, second} is in one group. Name only its first item there")
    return OptionalItems(groups, np.array(by_group, dtype=np.float64))


def _item(item: int, size: int) -> int:
    if not 0 <= operator.index(item) < size:
        raise IndexError(f"items run from 0 to {size - 1}, so there is no item {item}")
    return operator.index(item)
