"""The neighbourhoods of a grid with declared rules."""

from libc.string cimport memcpy

from runcut_kernels.generator cimport Random, below
from runcut_kernels.grid cimport Stretch, StretchExchange, draw_stretch, row_of
from runcut_kernels.grids.solution cimport ShiftGrid
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, require_class
from runcut_kernels.score cimport Score, clear

cdef enum:
    ATTEMPTS = 8
    LONGEST_TRADE = 14
    LONGEST_CHANGE = 4


cdef class TradeDays(StretchExchange):
    """Two people trade a stretch of days, which leaves the cover as it is."""

    def __cinit__(self):
        self.move_size = 4

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, ShiftGrid)

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        cdef int _
        for _ in range(ATTEMPTS):
            if not draw_stretch(<ShiftGrid>solution, LONGEST_TRADE, random, <Stretch*>move):
                return 0
            if row_of(<ShiftGrid>solution, move.row)[move.begin] != row_of(
                <ShiftGrid>solution, move.other
            )[move.begin]:
                return 1
        return 0

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        clear(change)
        (<ShiftGrid>solution).price_row(
            move.row, move.begin, move.end, row_of(<ShiftGrid>solution, move.other), change
        )
        (<ShiftGrid>solution).price_row(
            move.other, move.begin, move.end, row_of(<ShiftGrid>solution, move.row), change
        )
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        cdef int* kept = (<ShiftGrid>solution).scratch
        memcpy(
            kept + move.begin, row_of(<ShiftGrid>solution, move.row) + move.begin,
            (move.end - move.begin) * sizeof(int)
        )
        (<ShiftGrid>solution).put(move.row, move.begin, move.end, row_of(<ShiftGrid>solution, move.other))
        (<ShiftGrid>solution).put(move.other, move.begin, move.end, kept)
        return 0


ctypedef struct RowStretch:  # a Move on one row. Its `value` is up to the neighbourhood.
    int row, value, begin, end


cdef class RowChange(Neighborhood):
    """The base of the moves that change the days of one person from `begin` up to `end`."""

    def __cinit__(self):
        self.move_size = 4

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, ShiftGrid)

    def validate(self, ShiftGrid solution not None, move):
        """Raise IndexError unless the move fits the grid."""
        person, detail, begin, end = move
        if (
            not (0 <= person < solution.size and 0 <= begin < end <= solution.days)
            or not self.fits(solution, detail, end - begin)
        ):
            raise IndexError(f"{move} does not fit the grid")

    cdef bint fits(self, ShiftGrid grid, int detail, int length) noexcept nogil:
        return False

    cdef const int* rewrite(self, ShiftGrid grid, const RowStretch* move) noexcept nogil:
        """Write the changed days to the grid's scratch row, and return that."""
        return NULL

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const RowStretch* move = <const RowStretch*>given
        cdef const int* new = self.rewrite(<ShiftGrid>solution, move)
        clear(change)
        (<ShiftGrid>solution).price_row(move.row, move.begin, move.end, new, change)
        (<ShiftGrid>solution).price_cover(move.row, move.begin, move.end, new, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const RowStretch* move = <const RowStretch*>given
        (<ShiftGrid>solution).put(move.row, move.begin, move.end, self.rewrite(<ShiftGrid>solution, move))
        return 0


cdef class FillDays(RowChange):
    """A few days in a row take the `value`."""

    cdef bint fits(self, ShiftGrid grid, int detail, int length) noexcept nogil:
        return 0 <= detail < grid.rules.values

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef RowStretch* move = <RowStretch*>given
        draw_stretch(<ShiftGrid>solution, LONGEST_CHANGE, random, <Stretch*>move)
        move.value = below(random, (<ShiftGrid>solution).rules.values - 1)
        move.value += move.value >= row_of(<ShiftGrid>solution, move.row)[move.begin]
        return (<ShiftGrid>solution).rules.values > 1

    cdef const int* rewrite(self, ShiftGrid grid, const RowStretch* move) noexcept nogil:
        cdef int day
        for day in range(move.begin, move.end):
            grid.scratch[day] = move.value
        return grid.scratch


cdef class SwapDays(RowChange):
    """The first `value` days of the stretch trade places with as many at its end."""

    cdef bint fits(self, ShiftGrid grid, int detail, int length) noexcept nogil:
        return 0 < detail <= length // 2

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef RowStretch* move = <RowStretch*>given
        cdef int _
        cdef const int* row
        for _ in range(ATTEMPTS):
            draw_stretch(<ShiftGrid>solution, (<ShiftGrid>solution).days, random, <Stretch*>move)
            move.value = min(
                1 + below(random, 1 + below(random, LONGEST_CHANGE)), (move.end - move.begin) // 2
            )
            row = row_of(<ShiftGrid>solution, move.row)
            if move.value and row[move.begin] != row[move.end - move.value]:
                return 1
        return 0

    cdef const int* rewrite(self, ShiftGrid grid, const RowStretch* move) noexcept nogil:
        cdef const int* row = row_of(grid, move.row)
        memcpy(grid.scratch + move.begin, row + move.begin, (move.end - move.begin) * sizeof(int))
        memcpy(grid.scratch + move.begin, row + move.end - move.value, move.value * sizeof(int))
        memcpy(grid.scratch + move.end - move.value, row + move.begin, move.value * sizeof(int))
        return grid.scratch
