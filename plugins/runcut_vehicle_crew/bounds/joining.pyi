from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_vehicle_crew.bounds.sweep import Rests, Stretches

DUTY: np.dtype[Any]

class Parts:
    def __init__(
        self,
        first: Stretches,
        rests: Rests | None,
        last: Stretches,
        mirrored: ArrayLike,
        cells: int,
        longest: int,
        unbroken: int,
    ) -> None: ...

class Joining:
    def __init__(self, whole: Parts, first: Parts, second: Parts, gap: int, spread: int) -> None: ...
    def duties(
        self, whole_hours: ArrayLike, split_hours: ArrayLike, threshold: float, most: int
    ) -> tuple[float, NDArray[Any], NDArray[Any], NDArray[Any]]: ...
