# Buses' days, cut into legs at every chance of a relief. Each trip has fixed slots for all that can belong to
# it. Slots rise along a bus. A leg goes by its first slot, its head.
cimport cython
from libc.stdint cimport uint64_t

from runcut_vehicle_crew.duties.outline cimport OutlinedRules
from runcut_vehicle_crew.duties.rows cimport Row
from runcut_vehicle_crew.schedule.buses cimport Buses

ctypedef struct Slots:  # of a trip, in order. Stands have none unless buses must be attended.
    int stand_in  # at a charger that lies on the way
    int run_in
    int stand_first  # where the trip starts
    int first, last  # its stretches between relief points
    int stand_out  # where it ends
    int run_out

ctypedef struct Slot:
    int trip
    int start, end  # of a stretch, as timetabled
    int next, previous  # the bus's moves on either side; stands are no moves
    int after  # the stretch of the same trip that follows, or NONE
    int stand  # the slot of the stand that follows, if that needs a driver
    int origin, destination  # where a crew can take the bus before it, and leave it afterwards
    bint present
    bint cut  # a relief is possible afterwards


@cython.final
cdef class Legs:
    cdef Buses buses
    cdef readonly object table
    cdef OutlinedRules rules  # None until `serve`. It then has each slot's head as its carrier.
    cdef const Slots* slots
    cdef Slot* slot
    cdef Row* row
    cdef int* head  # of each slot's leg. An absent slot has that of its trip's nearest stretch.
    cdef const int* relief  # by place
    cdef const int* park
    cdef const int* relief_wait  # by minute of the day
    cdef int size, unattended
    cdef dict arrays

    cdef int retime(self, int trip) except -1 nogil  # give its stretches the trip's shift
    # Lay out the moves between two trips, either of which may be NO_TRIP.
    cdef int join(self, int before, int after) except -1 nogil
    cdef int head_of(self, int slot) noexcept nogil  # by the moves as they are now
    cdef int cut(self, int head) except -2 nogil  # write a leg's row, and return the move that follows it
    cdef int publish(self, int head, uint64_t signature) except -1 nogil
    cdef int cut_block(self, const int* trips, int length) except -1 nogil
    cdef void copy_trip(self, Legs other, int trip) noexcept nogil


cdef inline int earliest_slot(const Slots* slots) noexcept nogil:
    return slots.run_in if slots.stand_in < 0 else slots.stand_in


cdef inline int last_move(Legs legs, int head) noexcept nogil:
    """The slot in which a leg ends."""
    while not legs.slot[head].cut and legs.slot[head].next >= 0:
        head = legs.slot[head].next
    return head
