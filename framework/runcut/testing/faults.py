"""What a failed check says."""

from collections.abc import Sequence

Move = tuple[int, ...]


class Fault(AssertionError):
    """A check that failed.

    `moves`, made in order on the first solution, reproduce it.

    `check` is `pure`, `price`, `form`, `repeat`, `move`, `raises`, `idle`, `labels` or `run`.
    """

    def __init__(self, check: str, cause: str, moves: Sequence[Move] = ()) -> None:
        super().__init__(check, cause)
        self.check = check
        self.cause = cause
        self.moves = list(moves)

    def __str__(self) -> str:
        steps = f"\nMoves from the first solution: {self.moves}" if self.moves else ""
        return f"{self.cause} [{self.check}]{steps}"
