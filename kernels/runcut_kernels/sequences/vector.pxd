from runcut_kernels.generator cimport Random
from runcut_kernels.interfaces cimport Solution
from runcut_kernels.score cimport Score
from runcut_kernels.sequences.costs cimport INSERT, REVERSE, SWAP, Callback, Cost


cdef class Vector(Solution):
    cdef readonly int size
    cdef int length  # the entries that are in use; a permutation has its removed items behind them
    cdef bint partial  # the cost sees only those
    cdef int* entry
    cdef int* spare  # scratch, as long
    cdef double* costs  # scratch, one longer
    cdef Cost native  # or else the functions below
    cdef object function, delta, insertions
    cdef Callback cost_callback, delta_callback  # their native code, or NULL
    cdef list listed  # the entries as `delta` gets them
    cdef int stale_from, stale_to  # where that list is out of date
    cdef tuple storage

    cdef int allocate(
        self, int size, object cost, object delta, object insertions, int delta_parameters
    ) except -1
    cdef int reach(self, int move, int i, int j) noexcept nogil  # the place nearest j that the move may go to
    cdef bint is_restricted  # whether that can be another
    cdef int calibrate(self) except -1
    cdef int rate(self, const int* entries, int length, Score* score) except -1 nogil
    cdef int quick_price(self, int move, int i, int j, Score* change) except -1 nogil  # 0 without a delta
    cdef int price(self, int move, int i, int j, Score* change) except -1 nogil
    cdef void make(self, int move, int i, int j) noexcept nogil  # leaves the score alone
    cdef int random_move(self, Random random, int* i, int* j) noexcept nogil  # -1 if there is none

    # Ruin and recreate. `release` leaves the score out of date. `settle` needs it right unless the item is
    # removed, keeps it so, and returns how many places or values it priced.
    cdef void release(self, int item, Random random) noexcept nogil
    cdef int settle(self, int item, const double* weights, Random random) except -1 nogil


cdef int price_in_full(Vector vector, int move, int i, int j, Score* change) except -1 nogil


cdef inline int seen(Vector vector) noexcept nogil:
    """How many entries the cost sees."""
    return vector.length if vector.partial else vector.size


cdef inline void outdate(Vector vector, int begin, int end) noexcept nogil:
    vector.stale_from = min(vector.stale_from, begin)
    vector.stale_to = max(vector.stale_to, end)


cdef inline void rearrange(int* entry, int move, int i, int j) noexcept nogil:
    cdef int at
    cdef int moved = entry[i]
    cdef int step = 1 if i < j else -1
    if move == INSERT:
        while i != j:
            entry[i] = entry[i + step]
            i += step
        entry[j] = moved
    elif move == SWAP:
        entry[i] = entry[j]
        entry[j] = moved
    elif move == REVERSE:
        for at in range((j - i + 1) // 2):
            entry[i + at], entry[j - at] = entry[j - at], entry[i + at]
    else:
        entry[i] = j
