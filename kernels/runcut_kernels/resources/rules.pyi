from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels.chains.rules import ChainRules
from runcut_kernels.resources.compiler import Compiled
from runcut_kernels.resources.expressions import Table

class DeclaredRules(ChainRules):
    def __init__(self, compiled: Compiled, starts: ArrayLike, ends: ArrayLike, **options: Any) -> None: ...
    @property
    def compiled(self) -> Compiled: ...
    def ways_of(self, items: Sequence[int]) -> list[int]: ...
    def last_label(self, items: Sequence[int]) -> tuple[int, list[float]]: ...
    def use_arrays(self, arrays: Mapping[Table, NDArray[np.float64]]) -> Self: ...

class Workspace:
    def __init__(self, rules: DeclaredRules, steps: int = 0) -> None: ...
