from collections.abc import Iterable, Sequence
from typing import Any

class Draft:
    def __init__(self, trips: int, kinds: int) -> None: ...
    def try_blocks(
        self,
        operation: Any,
        ids: Iterable[int],
        blocks: Iterable[Sequence[int]],
        crews_follow: bool,
        commits: bool,
    ) -> Any: ...
