from collections.abc import Callable, Sequence
from typing import Any

from runcut_kernels.sequences.costs import Cost
from runcut_kernels.sequences.vector import Vector

class Assignment(Vector):
    def __init__(
        self,
        size: int,
        choices: int,
        cost: Callable[[list[int]], Any] | Cost,
        *,
        delta: Callable[[list[int], int, int], Any] | None = None,
        values: Sequence[int] | None = None,
    ) -> None: ...
    def replace(self, values: Sequence[int]) -> None: ...
    def give(self, item: int, value: int) -> None: ...
    @property
    def choices(self) -> int: ...
    @property
    def values(self) -> list[int]: ...
