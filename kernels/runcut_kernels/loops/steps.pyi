from collections.abc import Callable, Iterable, Sequence

from runcut_kernels.interfaces import Neighborhood
from runcut_kernels.search import Search

class Mix:
    def __init__(
        self,
        neighborhoods: Iterable[Neighborhood],
        weights: Iterable[float] | None = None,
        *,
        guests: Iterable[int] = (),
        adapt: Callable[[list[int], Search], Sequence[float]] | None = None,
    ) -> None: ...
    @property
    def neighborhoods(self) -> tuple[Neighborhood, ...]: ...
