from runcut_kernels.interfaces import Solution

MOVES: tuple[str, ...]

class Vector(Solution):
    @property
    def size(self) -> int: ...
