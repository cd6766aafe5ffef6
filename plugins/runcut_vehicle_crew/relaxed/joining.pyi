import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_vehicle_crew.relaxed.sweep import Sweep

OPENS: int
FOLLOWS: int
SPLITS: int

class Joining:
    def __init__(
        self, forward: Sweep, backward: Sweep, mirrored: ArrayLike, cells: int, gap: int, spread: int
    ) -> None: ...
    def duties(
        self, whole: ArrayLike, split: ArrayLike, threshold: float, most: int
    ) -> tuple[float, NDArray[np.int64], NDArray[np.int32]]: ...
