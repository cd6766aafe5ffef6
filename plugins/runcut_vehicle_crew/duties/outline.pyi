from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut_kernels.resources.rules import DeclaredRules

class OutlinedRules(DeclaredRules):
    buses_may_follow: bool
    def draw_outline(self, settings: Any, table: NDArray[np.float64]) -> None: ...
