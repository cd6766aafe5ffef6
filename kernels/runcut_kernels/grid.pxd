# Rosters of any kind: a row for each worker or line, and a column for each day.
from libc.string cimport memcpy

from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Neighborhood, Solution


ctypedef struct Stretch:  # a Move in which two rows exchange the days from `begin` up to `end`
    int row, other, begin, end
    int detail  # which is up to the neighbourhood


cdef class Grid(Solution):
    cdef readonly int size, days
    cdef int* cell  # at row * days + day; the subclass owns the memory


cdef class StretchExchange(Neighborhood):  # its moves are each a Stretch
    pass


cdef inline int* row_of(Grid grid, int row) noexcept nogil:
    return grid.cell + <size_t>row * grid.days


cdef inline void spliced(Grid grid, int own, int donor, int begin, int end, int* out) noexcept nogil:
    """Write a row as it would be with the donor's days from `begin` up to `end`."""
    memcpy(out, row_of(grid, own), grid.days * sizeof(int))
    memcpy(out + begin, row_of(grid, donor) + begin, (end - begin) * sizeof(int))


cdef inline void exchange_cells(int* one, int* other, int begin, int end) noexcept nogil:
    cdef int day
    for day in range(begin, end):
        one[day], other[day] = other[day], one[day]


cdef inline void exchange_owners(int* owner, int one, int other, int begin, int end) noexcept nogil:
    """The same exchange where each piece of work names its row: `one` becomes `other`, and the reverse."""
    cdef int at
    for at in range(begin, end):
        if owner[at] == one or owner[at] == other:
            owner[at] = one + other - owner[at]


cdef int require_stretch(object move, int rows, int days) except -1


cdef inline bint draw_stretch(Grid grid, int longest, Random random, Stretch* move) noexcept nogil:
    """Two different rows, and a stretch of days that is more often short than long."""
    move.row = below(random, grid.size)
    move.other = below(random, grid.size - 1)
    move.other += move.other >= move.row
    move.begin = below(random, grid.days)
    move.end = min(move.begin + 1 + below(random, 1 + below(random, longest)), grid.days)
    return grid.size > 1
