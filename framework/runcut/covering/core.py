"""Any algorithm, on the columns that the duals favour."""

import math

import numpy as np
from numpy.typing import NDArray

from runcut.covering.algorithms import OnColumns, keep_better
from runcut.covering.duals import PriceBook
from runcut_kernels import Algorithm, Columns, Search, Selection


class Cores:
    """Cuts cores out of a matrix. It keeps the last, which is often asked for again."""

    def __init__(self) -> None:
        self._last: tuple[Columns, NDArray[np.intp], Columns] | None = None

    def cut(self, selection: Selection, numbers: NDArray[np.intp]) -> Selection:
        """The same choice, in a matrix of the columns with these rising `numbers`."""
        whole = selection.columns
        last = self._last
        if not (last and last[0] is whole and np.array_equal(last[1], numbers)):
            last = self._last = whole, numbers, whole.subset(numbers)
        return Selection(last[2], np.searchsorted(numbers, selection.chosen))


class OnCore(OnColumns):
    """Runs an algorithm on the columns of low reduced cost, `per_row` for each row if that is set."""

    def __init__(self, book: PriceBook, algorithm: Algorithm, per_row: int | None) -> None:
        self._book = book
        self._algorithm = algorithm
        self._per_row = per_row
        self._cores = Cores()

    def improve(self, selection: Selection, search: Search) -> None:
        """Search the core, and report the bound that holds for all columns."""
        prices = self._book.prices(selection, search)
        if search.stopped():
            return
        numbers = prices.core(selection, self._per_row)
        inner = self._cores.cut(selection, numbers)

        def keep(fork: Search) -> None:
            keep_better(selection, Selection(selection.columns, numbers[fork.best.chosen]), search)

        fork = search.subsearch(self._algorithm, inner, offset=0, bound=search.bound, then=keep)
        # A choice either keeps within the core or has a column from outside it.
        search.prove(min(fork.bound, np.delete(prices.floors, numbers).min(initial=math.inf)))
