from typing import Any

import numpy as np
from numpy.typing import ArrayLike

WAY: np.dtype[Any]

class Sweep:
    def __init__(
        self, nodes: ArrayLike, ways: ArrayLike, grain: int, stretch: int, longest: int, break_minutes: int
    ) -> None: ...
    def price(self, own: ArrayLike, opening: ArrayLike, leaving: ArrayLike, entering: ArrayLike) -> None: ...
