from runcut_kernels.grids.solution import GridRules
from runcut_kernels.search import Algorithm

class RowSolver:
    def __init__(self, rules: GridRules, width: int) -> None: ...

class ResolveRows(Algorithm):
    def __init__(self, width: int = 32) -> None: ...
