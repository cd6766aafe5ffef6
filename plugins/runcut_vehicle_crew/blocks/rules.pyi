from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike, NDArray

from runcut_kernels import ChainRules
from runcut_vehicle_crew.instance import Instance

class BlockRules(ChainRules):
    def __init__(
        self,
        instance: Instance,
        weight: float = 1,
        *,
        crew_minute: float = 0,
        whole: bool = False,
        kinds: Iterable[int] | None = None,
    ) -> None: ...
    @property
    def anchors(self) -> dict[int, int]: ...
    @property
    def instance(self) -> Instance: ...
    @property
    def weight(self) -> float: ...
    @property
    def crew_minute(self) -> float: ...
    def joints(self, first: ArrayLike, second: ArrayLike, kind: int = -1) -> NDArray[Any]: ...
