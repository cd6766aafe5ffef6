"""The rules of a grid of people by days: along each row, down each column, and on single cells.

A cell holds a value from 0, such as a day off or a shift. Wherever a limit is asked for, give one number for
all people or an array with one for each.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Runs:
    """Days in a row that have one of the values `of` number from `least` to `most`.

    A run that touches either end of the grid may be shorter.
    """

    of: Collection[int]
    least: ArrayLike = 1
    most: ArrayLike | None = None


@dataclass(frozen=True)
class Succession:
    """After a day with one of the values `after`, the next has none of the values `never`."""

    after: Collection[int]
    never: Collection[int]


@dataclass(frozen=True)
class Count:
    """A row's days with one of the values `of` number from `least` to `most`.

    With `weights`, which are whole numbers beside `of`, each day counts so much, such as its minutes.
    """

    of: Sequence[int]
    least: ArrayLike = 0
    most: ArrayLike | None = None
    weights: Sequence[int] | None = None


@dataclass(frozen=True)
class Weekends:
    """At `most` so many weekends have one of the values `of`. `saturday` is the day of the first."""

    of: Collection[int]
    most: ArrayLike
    saturday: int = 5


@dataclass(frozen=True)
class Cover:
    """How many people each day `needs` on each value, and the price of each one `under` or `over` that.

    Each is an array by day and value, or one that NumPy can broadcast to that.
    """

    needs: ArrayLike
    under: ArrayLike
    over: ArrayLike = 0


RowRule = Runs | Succession | Count | Weekends
