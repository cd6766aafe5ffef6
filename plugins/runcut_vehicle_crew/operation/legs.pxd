# Buses' days, cut into legs at every chance of a relief. Each trip has fixed slots for all that can belong to
# it: the stand and the empty run before it, its stretches between relief points, and the empty run after it.
# Slots rise along a bus. A leg goes by its first slot, its head.
cimport cython
from libc.stdint cimport uint64_t

from runcut_kernels.resources.rules cimport DeclaredRules
from runcut_vehicle_crew.operation.buses cimport Buses

cdef enum:
    NONE = -1


ctypedef struct Slots:  # of a trip
    int stand, run_in, first, last, run_out


ctypedef struct Slot:
    int trip
    int next, previous  # the bus's moves on either side; stands are no moves
    int after  # the stretch of the same trip that follows, or NONE
    int stand  # the slot of the stand that follows, if that needs a driver
    int origin, destination  # where a crew can take the bus before it, and leave it afterwards
    bint present, cut  # `cut`: a relief is possible afterwards


ctypedef struct Row:  # what the duties' rules see of a slot, in the order of labour.legs.COLUMNS
    double move_start, move_end, route
    double place, inner, inner_start  # of the stand that follows; and the next move, if the leg goes on
    # Of a whole leg, at its head.
    double start, origin, end, destination, last_place, follower, depot, is_stand


@cython.final
cdef class Legs:
    cdef Buses buses
    cdef readonly object table
    cdef DeclaredRules rules  # NULL until `serve`. It then has each slot's head as its carrier.
    cdef const Slots* slots
    cdef Slot* slot
    cdef Row* row
    cdef int* head  # of each slot's leg. An absent slot has that of its trip's nearest stretch.
    cdef const int* relief  # by place
    cdef const int* park
    cdef const int* relief_wait  # by minute of the day
    cdef int size, unattended
    cdef tuple storage

    # Lay out the moves between two trips, either of which may be NO_TRIP.
    cdef int join(self, int before, int after) except -1 nogil
    cdef int head_of(self, int slot) noexcept nogil  # by the moves as they are now
    cdef int cut(self, int head) except -2 nogil  # write a leg's row, and return the move that follows it
    cdef int publish(self, int head, uint64_t signature) except -1 nogil
    cdef int cut_block(self, const int* trips, int length) except -1 nogil
    cdef void copy_trip(self, Legs other, int trip) noexcept nogil
