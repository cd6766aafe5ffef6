import numpy as np
from numpy.typing import NDArray

class RowRules:
    plain: bool
    def __init__(
        self,
        duties: NDArray[np.int32],
        days: NDArray[np.int32],
        profiles: NDArray[np.int32],
        needs: NDArray[np.int32],
        free: NDArray[np.int32],
        *,
        rest: int,
        longest: int,
        sundays: int,
        groups: int,
        split_frees_sunday: bool,
        use_all: bool,
        swing: int,
        cells: int,
        fewest: int,
        plain: bool,
        weekly: dict[str, int],
        pasts: NDArray[np.int32],
        wishes: NDArray[np.int32],
        normal: NDArray[np.int32],
        allowed: NDArray[np.int32],
    ) -> None: ...
