# A change to a few blocks, and what it does to shifts, charges, legs and duties. Fill in the blocks, `stage`,
# and then either `price` and `discard`, or `commit`. In between, the operation's buses and legs show the
# draft.
cimport cython

from runcut_kernels.chains.solution cimport Chain, Splice
from runcut_kernels.interfaces cimport Threshold
from runcut_kernels.score cimport Score
from runcut_vehicle_crew.schedule.recutting cimport MOST_DUTIES, Changes, Crews
from runcut_vehicle_crew.schedule.shifts cimport Retiming
from runcut_vehicle_crew.schedule.halves cimport Halves

cdef enum:
    MOST_BLOCKS = 8

cdef enum:  # the random bits with which a draft settles what its move leaves open
    FLIPS_STANDS = 1  # a new stand goes to the other crew than that of its own trip
    CHARGES_EARLY = 2
    # New connections go by a charger where they can, and a bus that went to its depot still does.
    TO_CHARGERS = 4
    KEEPS_SHIFTS = 8
    EAGERNESS = 16  # the lowest of four bits, two for each of two blocks
    ALL_BITS = 256


@cython.final
cdef class Draft:
    cdef Changes changes
    cdef bint charges_early, to_chargers
    cdef double eagerness[2]
    cdef int forced_trip, forced_via
    cdef Retiming retiming
    cdef int block_count
    cdef int block_id[<int>MOST_BLOCKS]
    cdef Chain block[<int>MOST_BLOCKS]  # with its kind in the rating
    cdef Splice splice[<int>MOST_DUTIES]
    cdef unsigned int* shifted_in  # by trip: the `number` of the last draft that shifted it
    cdef unsigned int number
    cdef dict arrays

    cdef void begin(self, int bits, Crews crews) noexcept nogil
    cdef Chain* open_block(self, Halves operation, int block, int kind) noexcept nogil  # as it is, so far
    cdef int stage_buses(self, Halves operation) except -1 nogil
    cdef int stage(self, Halves operation) except -1 nogil  # the buses, and then the duties
    cdef void price_buses(self, Halves operation, Score* change) noexcept nogil
    cdef int price(self, Halves operation, Score* change, Threshold threshold) except -1 nogil
    cdef void discard(self, Halves operation) noexcept nogil
    cdef int commit(self, Halves operation) except -1 nogil
