# An LP of columns that cover rows. Subclasses own the columns, and choose which of them a sweep visits.
from libc.stdint cimport uint64_t

from runcut_kernels.generator cimport Random


ctypedef struct Column:
    double cost
    double value  # how much of it the LP takes
    uint64_t key  # the owner's: a hash in a pool, a number in a dive
    int first, length  # its rows are entries[first:first + length]
    int tally
    bint open  # under the present fixings
    int kind


cdef class AugmentedLagrangian:
    cdef Random random
    cdef Column* column
    cdef int* entries
    cdef int rows, sides
    cdef double* weight  # of column j in side row s, at j * sides + s
    cdef readonly object state  # holds the next five arrays: the rows first, then the side rows
    cdef double* dual
    cdef double* centre  # the multipliers, which the duals are kept near
    cdef double* slack
    cdef double* lowest  # the limits of each dual
    cdef double* highest
    cdef int* working  # the columns that a sweep visits
    cdef int working_count
    cdef public double penalty

    cdef int allocate(self, int rows, int most_sides) except -1
    cdef void sweep(self) noexcept nogil


cdef inline double reduced(AugmentedLagrangian lp, int number, const double* dual) noexcept nogil:
    cdef const int* row = lp.entries + lp.column[number].first
    cdef double cost = lp.column[number].cost
    cdef int at
    for at in range(lp.column[number].length):
        cost -= dual[row[at]]
    for at in range(lp.sides):
        cost -= dual[lp.rows + at] * lp.weight[<size_t>number * lp.sides + at]
    return cost


cdef inline void shift(AugmentedLagrangian lp, int number, double more) noexcept nogil:
    """Update the duals for a rise of `more` in a column's value."""
    cdef const int* row = lp.entries + lp.column[number].first
    cdef double change = lp.penalty * more
    cdef int at
    for at in range(lp.column[number].length):
        lp.dual[row[at]] -= change
    for at in range(lp.sides):
        lp.dual[lp.rows + at] -= change * lp.weight[<size_t>number * lp.sides + at]


cdef inline void recentre(AugmentedLagrangian lp, int row, bint moving) noexcept nogil:
    """Let a row's slack keep its dual within limits, and if `moving` take the centre halfway to the dual."""
    cdef double unlimited = lp.dual[row] + lp.penalty * lp.slack[row]
    lp.dual[row] = max(min(unlimited, lp.highest[row]), lp.lowest[row])
    lp.slack[row] = (unlimited - lp.dual[row]) / lp.penalty
    cdef double step = moving * 0.5 * (lp.dual[row] - lp.centre[row])
    lp.centre[row] += step
    lp.dual[row] += step
