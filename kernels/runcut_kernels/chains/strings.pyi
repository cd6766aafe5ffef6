from runcut_kernels.pricing.pool import Pool
from runcut_kernels.search import Algorithm

class StringAnnealing(Algorithm):
    stays: bool
    first: float
    last: float
    pool: Pool | None
    def __init__(self, first: float = 1, last: float = 1, removed: int = 10, longest: int = 10) -> None: ...
