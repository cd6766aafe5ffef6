from numpy.typing import ArrayLike

from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.search import Search

class Pricer:
    def __init__(self, graph: Graph, pool: Pool) -> None: ...
    @property
    def lowest(self) -> float: ...
    @property
    def found(self) -> float: ...
    def feed(self, core: Graph, memory: int) -> None: ...
    def price(
        self,
        duals: ArrayLike,
        prices: ArrayLike,
        threshold: float,
        width: int,
        search: Search,
        slack: float = 0,
    ) -> int: ...
