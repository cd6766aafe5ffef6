"""The grid that rosters share, and the move that they share. Their rules are their own."""

cdef class Grid(Solution):
    """A solution with `size` rows of `days` whole numbers each.

    `ShiftGrid` is one whose rules are declared.
    """

    def __init__(self, *arguments, **settings):
        if self.cell == NULL:
            raise TypeError("Grid is only a base for classes in Cython. In Python, use ShiftGrid")


cdef class StretchExchange(Neighborhood):
    """Moves (row, other, begin, end) on a `Grid`: two rows exchange the days from `begin` up to `end`."""

    def validate(self, Grid solution not None, move):
        """Raise IndexError unless the move names two rows and a stretch of days."""
        require_stretch(move, solution.size, solution.days)


cdef int require_stretch(object move, int rows, int days) except -1:
    one, other, begin, end = move[:4]
    if one == other or not 0 <= min(one, other) <= max(one, other) < rows:
        raise IndexError(f"{move} does not name two different rows of {rows}")
    if not 0 <= begin < end <= days:
        raise IndexError(f"{move} does not name a stretch within {days}")
    return 0
