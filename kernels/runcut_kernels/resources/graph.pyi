from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels.pricing.fixings import Fixings
from runcut_kernels.resources.rules import DeclaredRules

class StateGraph:
    def __init__(
        self,
        rules: DeclaredRules,
        items: ArrayLike,
        kind: int = 0,
        most_arcs: int = ...,
        should_stop: Callable[[], bool] | None = None,
    ) -> None: ...
    @property
    def items(self) -> NDArray[np.int32]: ...
    @property
    def size(self) -> int: ...
    @property
    def arc_count(self) -> int: ...
    @property
    def complete(self) -> bool: ...
    def restrict(self, fixings: Fixings, tighter: bool = False) -> None: ...
    def priced_floors(self, prices: ArrayLike) -> NDArray[np.float64]: ...
    def mark_links(self, linked: NDArray[np.uint8]) -> None: ...
