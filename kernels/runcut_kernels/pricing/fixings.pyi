from collections.abc import Sequence

class Fixings:
    is_empty: bool
    def __init__(
        self, size: int, fixed: Sequence[tuple[int, int]] = (), banned: Sequence[tuple[int, int]] = ()
    ) -> None: ...
    @property
    def size(self) -> int: ...
