"""The neighbourhoods of every problem on `Chains`, and that of a `Selection`."""

from typing import TYPE_CHECKING, Any

from runcut.builtin.fields import Few
from runcut.parts import Context, NeighborhoodPart

if TYPE_CHECKING:
    from runcut_kernels import Neighborhood


class _Exchange(NeighborhoodPart):
    near: bool = True
    """Keep to moves that join neighbouring items. Otherwise try every item with every chain."""


class Relocate(_Exchange):
    """Move one item to another chain."""

    name = "relocate"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import moves

        return moves.Relocate(self.near)


class Swap(_Exchange):
    """Swap two items of different chains."""

    name = "swap"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import moves

        return moves.Swap(self.near)


class Tails(_Exchange):
    """Exchange the ends of two chains, which can also join two or cut one."""

    name = "tails"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import moves

        return moves.Tails(self.near)


class Segments(_Exchange):
    """Exchange two stretches of different chains that cover about the same time."""

    name = "segments"
    longest: Few = 6
    """The most items that a stretch starts with. It then grows until its ends fit."""

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import moves

        return moves.Segments(self.near, self.longest)


class Shift(NeighborhoodPart):
    """Move a string of up to three items along its chain, where the order is free."""

    name = "shift"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import within

        return within.Shift()


class Reverse(NeighborhoodPart):
    """Turn a stretch of a chain round, where the order is free: 2-opt."""

    name = "reverse"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import within

        return within.Reverse()


class Rekind(NeighborhoodPart):
    """Give a chain another kind, or let two chains trade theirs."""

    name = "rekind"

    def may_idle(self, solution: Any) -> bool:
        """Where chains have one kind."""
        return getattr(getattr(solution, "rules", None), "kinds", None) == 1

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_kernels.chains import within

        return within.Rekind()


class TakeOrLeave(NeighborhoodPart):
    """Put an optional item into a chain, leave one out, or let one take another's place."""

    name = "take-or-leave"

    def may_idle(self, solution: Any) -> bool:
        """Where no item is optional."""
        return getattr(solution, "left_out", None) is None

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.chains import choices

        return choices.TakeOrLeave()


class MovePair(NeighborhoodPart):
    """Move both items of a pair, within their chain or to another."""

    name = "move-pair"

    def may_idle(self, solution: Any) -> bool:
        """Where there are no pairs."""
        return not getattr(getattr(solution, "rules", None), "paired_items", None)

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.chains import choices

        return choices.MovePair()


class Flip(NeighborhoodPart):
    """Choose or drop a column of a selection, or let one take another's place."""

    name = "flip-columns"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.columns import moves

        return moves.Flip()
