from runcut_kernels.loops.steps import Mix
from runcut_kernels.search import Algorithm

class AdaptiveAnnealing(Algorithm):
    def __init__(
        self,
        mix: Mix,
        first_uphill: float,
        last_uphill: float,
        broken: float,
        sweeps: float = ...,
        least_share: float = 0,
    ) -> None: ...
    @property
    def history(self) -> list[tuple[float, ...]]: ...
