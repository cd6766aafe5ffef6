"""The neighbourhoods of a grid with declared rules."""

from libc.string cimport memcpy

from runcut_kernels.generator cimport Random, below
from runcut_kernels.grid cimport StretchExchange, draw_stretch, row_of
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

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _
        for _ in range(ATTEMPTS):
            if not draw_stretch(<ShiftGrid>solution, LONGEST_TRADE, random, move):
                return 0
            if row_of(<ShiftGrid>solution, move.a)[move.c] != row_of(<ShiftGrid>solution, move.b)[move.c]:
                return 1
        return 0

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        clear(change)
        (<ShiftGrid>solution).price_row(move.a, move.c, move.d, row_of(<ShiftGrid>solution, move.b), change)
        (<ShiftGrid>solution).price_row(move.b, move.c, move.d, row_of(<ShiftGrid>solution, move.a), change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        cdef int* kept = (<ShiftGrid>solution).scratch
        memcpy(kept + move.c, row_of(<ShiftGrid>solution, move.a) + move.c, (move.d - move.c) * sizeof(int))
        (<ShiftGrid>solution).put(move.a, move.c, move.d, row_of(<ShiftGrid>solution, move.b))
        (<ShiftGrid>solution).put(move.b, move.c, move.d, kept)
        return 0


cdef class RowChange(Neighborhood):
    """The base of the moves that change the days from c up to d of person a."""

    def __cinit__(self):
        self.move_size = 4

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, ShiftGrid)

    def validate(self, ShiftGrid solution not None, move):
        """Raise IndexError unless the move fits the grid."""
        person, detail, begin, end = move
        if not (0 <= person < solution.size and 0 <= begin < end <= solution.days) or not self.fits(solution, detail, end - begin):
            raise IndexError(f"{move} does not fit the grid")

    cdef bint fits(self, ShiftGrid grid, int detail, int length) noexcept nogil:
        return False

    cdef const int* rewrite(self, ShiftGrid grid, const Move* move) noexcept nogil:
        """Write the changed days to the grid's scratch row, and return that."""
        return NULL

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef const int* new = self.rewrite(<ShiftGrid>solution, move)
        clear(change)
        (<ShiftGrid>solution).price_row(move.a, move.c, move.d, new, change)
        (<ShiftGrid>solution).price_cover(move.a, move.c, move.d, new, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        (<ShiftGrid>solution).put(move.a, move.c, move.d, self.rewrite(<ShiftGrid>solution, move))
        return 0


cdef class FillDays(RowChange):
    """A few days in a row take the value b."""

    cdef bint fits(self, ShiftGrid grid, int detail, int length) noexcept nogil:
        return 0 <= detail < grid.rules.values

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        draw_stretch(<ShiftGrid>solution, LONGEST_CHANGE, random, move)
        move.b = below(random, (<ShiftGrid>solution).rules.values - 1)
        move.b += move.b >= row_of(<ShiftGrid>solution, move.a)[move.c]
        return (<ShiftGrid>solution).rules.values > 1

    cdef const int* rewrite(self, ShiftGrid grid, const Move* move) noexcept nogil:
        cdef int day
        for day in range(move.c, move.d):
            grid.scratch[day] = move.b
        return grid.scratch


cdef class SwapDays(RowChange):
    """The first b days of the stretch trade places with its last b."""

    cdef bint fits(self, ShiftGrid grid, int detail, int length) noexcept nogil:
        return 0 < detail <= length // 2

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _
        cdef const int* row
        for _ in range(ATTEMPTS):
            draw_stretch(<ShiftGrid>solution, (<ShiftGrid>solution).days, random, move)
            move.b = min(1 + below(random, 1 + below(random, LONGEST_CHANGE)), (move.d - move.c) // 2)
            row = row_of(<ShiftGrid>solution, move.a)
            if move.b and row[move.c] != row[move.d - move.b]:
                return 1
        return 0

    cdef const int* rewrite(self, ShiftGrid grid, const Move* move) noexcept nogil:
        cdef const int* row = row_of(grid, move.a)
        memcpy(grid.scratch + move.c, row + move.c, (move.d - move.c) * sizeof(int))
        memcpy(grid.scratch + move.c, row + move.d - move.b, move.b * sizeof(int))
        memcpy(grid.scratch + move.d - move.b, row + move.c, move.b * sizeof(int))
        return grid.scratch
