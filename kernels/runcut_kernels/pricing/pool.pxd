from libc.math cimport INFINITY

from runcut_kernels.chains.rules cimport ChainRules, Rating
from runcut_kernels.lp.columns cimport ColumnPool
from runcut_kernels.lp.lagrangian cimport Column

cdef enum:
    ILLEGAL = -2  # in place of a column's number


cdef class Pool(ColumnPool):
    cdef readonly ChainRules rules
    cdef readonly object items  # of each row
    cdef int* item
    cdef int* buffer
    cdef int* row_of  # by item, or -1

    # Both return the column's number, whether it is new or not, or ILLEGAL. Without a rating it is rated.
    cdef int add_as(self, const int* rows, int length, int kind, const Rating* rating) except -1 nogil
    cdef int add_rated(self, const int* items, int length, const Rating* rating) except -1 nogil
    # Adds the chain as this kind, and as each variant that counts otherwise. Returns how many are legal.
    cdef int add_variants(self, const int* rows, int length, int kind) except -1 nogil


cdef inline double reduced_cost(Pool pool, const Column* column, const double* duals) noexcept nogil:
    cdef const int* row = pool.entries + column.first
    cdef double cost = column.cost
    cdef int at
    for at in range(column.length):
        cost -= duals[row[at]]
    return cost


cdef inline double priced_column(
    Pool pool, int number, const double* duals, const double* prices
) noexcept nogil:
    """A column's reduced cost with the prices of its counts, or infinity for the number of an illegal one."""
    if number < 0:
        return INFINITY
    cdef int counters = pool.rules.counters
    cdef const Column* column = &pool.column[number]
    cdef double cost = reduced_cost(pool, column, duals) + prices[counters] * column.tally
    cdef int at
    for at in range(counters):
        cost += prices[at] * pool.counted[<size_t>number * counters + at]
    return cost


cdef inline double add_priced(
    Pool pool, const int* rows, int length, int kind, const double* duals, const double* prices,
    double promised,
) except? -1 nogil:
    """Add a chain and return its reduced cost. If that is above what a label promised, try its variants."""
    cdef double cost = priced_column(pool, pool.add_as(rows, length, kind, NULL), duals, prices)
    cdef int before = pool.count
    cdef int number
    if pool.rules.kinds_are_variants and cost > promised + 1e-4 * pool.rules.unit:
        pool.add_variants(rows, length, kind)
        for number in range(before, pool.count):
            cost = min(cost, priced_column(pool, number, duals, prices))
    return cost
