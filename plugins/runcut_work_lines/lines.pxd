cimport cython
from runcut_kernels.grid cimport Grid
from runcut_kernels.score cimport Score

cdef enum:
    MOST_DAYS = 100

cdef enum:  # how one trip follows another
    DIRECT = 0
    EMPTY = 1
    IMPOSSIBLE = 2

cdef enum:  # the rules that a score counts
    LINKS = 0
    LENGTH = 1
    UNEVEN = 2  # only in a relaxed copy; otherwise an uneven line has a price


cdef class LineRules:
    cdef readonly int days, size
    cdef readonly double uneven_price  # above the cost of any legal set of lines
    cdef double ideal, low, high, empty_cost, unit
    cdef int even_trips
    cdef const int* minutes
    cdef const signed char* link  # at before * size + after
    cdef const int* first_next  # trip t may be followed by next_at[first_next[t]:first_next[t + 1]]
    cdef const int* next_at
    cdef tuple storage

    cdef void c_rate(self, const int* trips, bint relaxed, Score* score) noexcept nogil


@cython.final
cdef class Lines(Grid):  # a row is a line, and a cell its trip
    cdef readonly LineRules rules
    cdef readonly bint relaxed, staffed
    cdef int* line  # at day * size + trip
    cdef int* driver  # as `cell`, if `staffed`
    cdef Score* rating  # by line
    cdef tuple storage

    cdef void put(self, int line, const int* trips) noexcept nogil  # drops the roster
    cdef object _allocate(self, LineRules rules, bint relaxed)


cdef inline int link(LineRules rules, int before, int after) noexcept nogil:
    return rules.link[<Py_ssize_t>before * rules.size + after]
