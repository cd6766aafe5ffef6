# A change to one or two blocks, and what it does to charges, legs and duties. Fill in the blocks, `stage`,
# and then either `price` and `discard`, or `commit`. In between, the operation's buses and legs show the
# draft.
cimport cython

from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.chains.solution cimport Chain
from runcut_kernels.interfaces cimport Bar
from runcut_kernels.score cimport Score
from runcut_vehicle_crew.operation.solution cimport Operation

cdef enum:
    MOST_DUTIES = 32
    MOST_LEGS = 512  # of a duty, and of those that change

cdef enum:  # bits of a draft's `dice`
    STAND_FORWARD = 1  # a new stand goes to the crew that takes the bus, and not to the one that brings it
    EARLY = 2
    TO_CHARGERS = 4  # new joints go by a charger where they can


ctypedef struct Seam:  # a joint that changes
    int before, after, kind
    int giver, taker  # the duties of the two trips' nearest stretches
    bint is_new, moves  # the trips were not linked; `before` changes kind


ctypedef struct Leg:
    int head, duty


@cython.final
cdef class Draft:
    cdef bint refused  # it touches something pinned or too much, or a bus could not do it
    cdef bint follow  # crews stay on their buses over new joints
    cdef int dice, forced_trip, forced_via
    cdef int block_count, seam_count, duty_count, leg_count
    cdef int block_id[2]
    cdef Chain block[2]  # with its kind in the rating
    cdef int duty_id[MOST_DUTIES]
    cdef Chain duty[MOST_DUTIES]
    cdef Leg leg[MOST_LEGS]  # the new ones
    cdef Seam* seam
    cdef int* buffer
    cdef tuple storage

    cdef void begin(self, int dice, bint follow) noexcept nogil
    cdef Chain* open_block(self, Operation operation, int block, int kind) noexcept nogil  # as it is, so far
    cdef int stage(self, Operation operation) except -1 nogil
    cdef int price(self, Operation operation, Score* change, Bar bar) except -1 nogil
    cdef void discard(self, Operation operation) noexcept nogil
    cdef int commit(self, Operation operation) except -1 nogil
