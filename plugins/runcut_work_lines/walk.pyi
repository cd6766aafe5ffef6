import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels import Random
from runcut_work_lines.lines import LineRules

class Walker:
    def __init__(self, rules: LineRules, usable: ArrayLike, reach: ArrayLike) -> None: ...
    def lines(self, walks: int, random: Random) -> NDArray[np.int32]: ...
    def keep_to(self, lines: ArrayLike) -> None: ...
