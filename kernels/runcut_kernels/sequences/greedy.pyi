from collections.abc import Sequence

from runcut_kernels.generator import Random
from runcut_kernels.interfaces import Perturbation
from runcut_kernels.search import Algorithm
from runcut_kernels.sequences.vector import Vector

def place_greedily(solution: Vector, items: Sequence[int], random: Random) -> int: ...

class Placing(Algorithm):
    def __init__(self, anew: bool = False, descends: bool = True) -> None: ...

class Rebuilding(Perturbation):
    def __init__(self, items: int = 4) -> None: ...
