from collections.abc import Callable, Iterable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from runcut_kernels.sequences.costs import Cost
from runcut_kernels.sequences.vector import Vector

class Permutation(Vector):
    def __init__(
        self,
        size: int,
        cost: Callable[[list[int]], Any] | Cost,
        *,
        delta: Callable[[list[int], tuple[str, int, int]], Any] | None = None,
        insertions: Callable[[list[int], int], ArrayLike] | None = None,
        partial: bool = False,
        order: Sequence[int] | None = None,
        precedences: Sequence[tuple[int, int]] = (),
    ) -> None: ...
    def replace(self, order: Sequence[int]) -> None: ...
    def remove(self, items: Iterable[int]) -> None: ...
    def insert(self, item: int, at: int) -> None: ...
    @property
    def has_insertions(self) -> bool: ...
    @property
    def order(self) -> list[int]: ...
    @property
    def removed(self) -> list[int]: ...
