"""A cover or partition as its file gives it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Columns


@dataclass(frozen=True)
class Instance:
    """A sparse matrix with a cost for each column.

    Column j covers `rows[starts[j]:starts[j + 1]]`. Here both count from 0.
    """

    row_count: int
    costs: NDArray[np.float64]
    starts: NDArray[np.int64]
    rows: NDArray[np.int64]
    partition: bool = False
    first_row: int = 1
    """The file's number for the first row."""

    def rows_of(self, column: int) -> list[int]:
        """The rows that a column covers."""
        return self.rows[self.starts[column] : self.starts[column + 1]].tolist()

    @cached_property
    def columns(self) -> Columns:
        """The matrix as the engine takes it."""
        return Columns(self.row_count, self.costs, self.starts, self.rows, partition=self.partition)
