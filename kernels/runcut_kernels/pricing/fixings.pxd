# Items go by their rows here, and the outside by the number of rows.

cdef enum:
    UNFIXED = -1


cdef class Fixings:
    cdef readonly int size
    cdef int* successor
    cdef int* predecessor
    cdef int* bans  # how many banned links leave each row
    cdef int* banned  # pairs
    cdef int ban_count
    cdef readonly bint is_empty
    cdef tuple storage


cdef inline bint allows(Fixings fixings, int before, int after) noexcept nogil:
    cdef int at
    if fixings.successor[before] != UNFIXED and fixings.successor[before] != after:
        return False
    if fixings.predecessor[after] != UNFIXED and fixings.predecessor[after] != before:
        return False
    for at in range(fixings.ban_count if fixings.bans[before] else 0):
        if fixings.banned[2 * at] == before and fixings.banned[2 * at + 1] == after:
            return False
    return True
