cimport cython
from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.interfaces cimport Solution
from runcut_vehicle_crew.blocks.rules cimport BlockRules
from runcut_vehicle_crew.duties.rules cimport DutyRules


@cython.final
cdef class Schedule(Solution):
    cdef readonly object instance
    cdef readonly Chains blocks, duties
    cdef BlockRules buses
    cdef DutyRules crews  # this schedule's own, since its tasks change with the blocks
    cdef int* following  # the same bus's next trip, or NO_TRIP
    cdef int* preceding
    cdef object storage

    # Write the task that begins with this trip, by `following` and `preceding`. Returns its last trip.
    cdef int cut_task(self, int head) noexcept nogil
    # Bring the neighbours and tasks of a block's trips up to date. Their duties must be put again.
    cdef void cut_block(self, int block) noexcept nogil
    cdef void add_up(self) noexcept nogil
    cdef object _allocate(self, instance, Chains blocks)
    cdef object _cut_all(self)
    cdef object _tasks(self)
    cdef object _deal(self, duties)


cdef inline int duty_of(Schedule schedule, int trip) noexcept nogil:
    return schedule.duties.place[schedule.crews.carrier[trip]].chain


cdef inline int last_trip(Schedule schedule, int head) noexcept nogil:
    cdef int trip = head
    while schedule.following[trip] >= 0 and schedule.crews.carrier[schedule.following[trip]] == head:
        trip = schedule.following[trip]
    return trip
