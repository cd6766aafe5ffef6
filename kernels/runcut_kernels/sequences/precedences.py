"""Items that must come before others."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray


class Precedences:
    """Pairs (earlier, later) of items, checked and indexed.

    Attributes:
        order: An order of all items that keeps them.
        successors: Where each item's list begins, and the lists.
        predecessors: The same.
    """

    def __init__(self, size: int, pairs: Iterable[tuple[int, int]]) -> None:
        self.pairs = np.array(list(pairs), dtype=np.int64).reshape(-1, 2)
        if ((self.pairs < 0) | (self.pairs >= size)).any():
            raise IndexError(f"a precedence names an item that is not from 0 to {size - 1}")
        sorter = TopologicalSorter[int](dict.fromkeys(range(size), ()))
        for earlier, later in self.pairs.tolist():
            sorter.add(later, earlier)
        try:
            self.order = list(sorter.static_order())
        except CycleError as error:
            raise ValueError(f"the precedences form a circle: {error.args[1]}") from None
        self.successors = _lists(self.pairs, size)
        self.predecessors = _lists(self.pairs[:, ::-1], size)

    def require_kept(self, order: NDArray[np.int32]) -> None:
        """Raise ValueError unless an order of all items keeps them."""
        places = np.argsort(order)
        for earlier, later in self.pairs[places[self.pairs[:, 0]] > places[self.pairs[:, 1]]][:1]:
            raise ValueError(f"the order has item {later} before item {earlier}, which must precede it")


def _lists(pairs: NDArray[np.int64], size: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    by_first = pairs[np.argsort(pairs[:, 0], kind="stable")]
    return np.searchsorted(by_first[:, 0], range(size + 1)).astype(np.int32), by_first[:, 1].astype(np.int32)
