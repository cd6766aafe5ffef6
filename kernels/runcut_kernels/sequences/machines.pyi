from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels.interfaces import Neighborhood, Solution

class Machines(Solution):
    def __init__(
        self,
        durations: ArrayLike,
        machines: ArrayLike,
        precedences: Sequence[tuple[int, int]] = (),
        *,
        order: Sequence[int] | None = None,
    ) -> None: ...
    @property
    def size(self) -> int: ...
    @property
    def starts(self) -> NDArray[np.float64]: ...

class CriticalMoves(Neighborhood): ...
