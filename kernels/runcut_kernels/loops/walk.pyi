from runcut_kernels.loops.cooling import Cooling
from runcut_kernels.loops.steps import Mix
from runcut_kernels.search import Algorithm

class Walk(Algorithm):
    def __init__(self, mix: Mix, cooling: Cooling) -> None: ...
