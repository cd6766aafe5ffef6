from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

NODE: np.dtype[Any]
WAY: np.dtype[Any]

class Graph:
    def __init__(self, nodes: ArrayLike, families: Sequence[Any], step: int) -> None: ...

class Stretches:
    def __init__(
        self, graph: Graph, begins: ArrayLike, opening: ArrayLike, widths: Sequence[int]
    ) -> None: ...
    def price(self, own: ArrayLike, prices: ArrayLike, allowance: float) -> None: ...

class Rests:
    def __init__(self, first: Stretches, width: int) -> None: ...
    def price(self) -> None: ...
