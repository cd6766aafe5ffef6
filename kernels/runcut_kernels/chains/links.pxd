ctypedef struct Link:
    int before, after


cdef class Links:  # promising pairs of items, sorted by `before`; in free order, the nearest first
    cdef readonly int count
    cdef Link* link
    cdef int* first  # the links from an item are first[item] up to first[item + 1]
    cdef int* sources  # the items with a link to an item are sources[first_source[item]] and on
    cdef int* first_source
    cdef readonly object pairs
    cdef object distances
    cdef readonly tuple storage
