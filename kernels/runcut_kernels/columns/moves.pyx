"""The neighbourhood of a selection."""

from runcut_kernels.columns.selection cimport Selection
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, require_class
from runcut_kernels.score cimport Score, subtract

cdef enum:
    NONE = -1


ctypedef struct Flipping:  # a Move
    int dropped, chosen


cdef class Flip(Neighborhood):
    """One column is dropped and another is chosen. Either may be -1."""

    def __cinit__(self):
        self.move_size = 2

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Selection)

    def validate(self, Selection solution not None, move):
        """Raise ValueError unless the move drops a chosen column, or chooses one that is not."""
        old, new = move
        require_class(self, solution, Selection)
        if not NONE <= min(move) < max(move) < solution.columns.column_count:
            raise ValueError(f"{move} does not name columns")
        if (old != NONE and solution.place[old] < 0) or (new != NONE and solution.place[new] >= 0):
            raise ValueError(f"{move} drops a column that is not chosen, or chooses one that is")

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Flipping* move = <Flipping*>given
        return draw(<Selection>solution, random, move)

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Flipping* move = <const Flipping*>given
        cdef Score before = solution.score
        cdef int place = 0 if move.dropped == NONE else (<Selection>solution).place[move.dropped]
        flip(<Selection>solution, move.dropped, move.chosen)
        change[0] = solution.score
        subtract(change, &before)
        flip(<Selection>solution, move.chosen, move.dropped)
        if move.dropped != NONE:
            put_last_at(<Selection>solution, place)
        solution.score = before
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Flipping* move = <const Flipping*>given
        flip(<Selection>solution, move.dropped, move.chosen)
        return 0


cdef inline void flip(Selection selection, int old, int new) noexcept nogil:
    if old != NONE:
        selection.c_drop(old)
    if new != NONE:
        selection.c_add(new)


cdef inline void put_last_at(Selection selection, int place) noexcept nogil:
    """Undoes what a drop did to the order of the members, on which later draws depend."""
    cdef int last = selection.count - 1
    cdef int own = selection.member[last]
    cdef int other = selection.member[place]
    selection.member[place] = own
    selection.member[last] = other
    selection.place[other] = last
    selection.place[own] = place


cdef int draw(Selection selection, Random random, Flipping* move) noexcept nogil:
    """The new column shares a row with the old one, or else covers any row."""
    cdef const int* starts = selection.columns.column_start
    cdef int first, count
    cdef int kind = below(random, 4)
    cdef int row = below(random, selection.columns.row_count)
    move.dropped = move.chosen = NONE
    if kind and selection.count:
        move.dropped = selection.member[below(random, selection.count)]
        count = starts[move.dropped + 1] - starts[move.dropped]
        if kind == 1 or count == 0:
            return 1
        row = selection.columns.row_at[starts[move.dropped] + below(random, count)]
    if selection.columns.row_count == 0:
        return 0
    first = selection.columns.row_start[row]
    count = selection.columns.row_start[row + 1] - first
    move.chosen = selection.columns.column_at[first + below(random, count)] if count else NONE
    return count and selection.place[move.chosen] < 0
