from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels import ChainRules
from runcut_vehicle_crew.model.instance import Instance

class BlockRules(ChainRules):
    def __init__(
        self,
        instance: Instance,
        weight: float = 1,
        *,
        crew_minute: float = 0,
        rounds: bool = False,
        kinds: Iterable[int] | None = None,
        plain: bool = False,
        shifts: bool = False,
        steered: bool = False,
        optional: Mapping[int, float] | None = None,
    ) -> None: ...
    @property
    def instance(self) -> Instance: ...
    @property
    def weight(self) -> float: ...
    @property
    def crew_minute(self) -> float: ...
    @property
    def anchors(self) -> dict[int, int]: ...
    def shifted_links(self, kind: int) -> tuple[NDArray[np.float64], NDArray[np.int32]]: ...
    def connections(self, first: ArrayLike, second: ArrayLike, kind: int = -1) -> NDArray[np.void]: ...
