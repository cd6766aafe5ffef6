from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels.grid import Grid
from runcut_kernels.grids.declaration import Cover, RowRule

class GridRules:
    def __init__(
        self,
        people: int,
        days: int,
        values: int,
        rules: Sequence[RowRule] = (),
        *,
        cover: Cover | None = None,
        prices: ArrayLike = 0,
        allowed: ArrayLike = True,
    ) -> None: ...
    @property
    def people(self) -> int: ...
    @property
    def days(self) -> int: ...
    @property
    def values(self) -> int: ...
    @property
    def unit(self) -> float: ...
    @property
    def is_whole(self) -> bool: ...

class ShiftGrid(Grid):
    def __init__(self, rules: GridRules, cells: ArrayLike | None = None) -> None: ...
    @property
    def rules(self) -> GridRules: ...
    @property
    def cells(self) -> NDArray[np.int32]: ...
    def replace(self, cells: ArrayLike) -> None: ...
    def price(self, person: int, row: ArrayLike) -> tuple[float, tuple[float, ...]]: ...
    def give(self, person: int, row: ArrayLike) -> None: ...
