# A change to blocks and duties in the making. Link trips and open duties, `recut`, and then either `price`
# and `discard`, or `commit`. In between, the schedule's neighbours and task table show the draft.

cimport cython

from runcut_kernels.chains.solution cimport Chain
from runcut_kernels.interfaces cimport Bar, Move
from runcut_kernels.score cimport Score
from runcut_vehicle_crew.duties.rules cimport Task
from runcut_vehicle_crew.schedule.solution cimport Schedule

cdef enum:
    MOST_TRIPS = 24  # whose neighbours change
    MOST_DUTIES = MOST_TRIPS + 2

ctypedef struct OldTrip:
    int trip, preceding, following

ctypedef struct OldTask:
    int head
    Task task


@cython.final
cdef class Draft:
    cdef bint refused  # it touches something pinned, or too much
    cdef int trip_count, task_count, duty_count
    cdef OldTrip trip[MOST_TRIPS]
    cdef OldTask task[MOST_TRIPS]  # the entries that new tasks have overwritten
    cdef int duty_id[MOST_DUTIES]
    cdef Chain duty[MOST_DUTIES]
    cdef int* buffer
    cdef object storage

    cdef void begin(self) noexcept nogil
    cdef void link(self, Schedule schedule, int before, int after) noexcept nogil
    cdef void exchange_trips(self, Schedule schedule, const Move* move) noexcept nogil
    cdef Chain* open(self, Schedule schedule, int duty) noexcept nogil
    # Exchange items[b:c] of duty a with items[e:f] of duty d, as they stand in the draft.
    cdef void exchange_tasks(self, Schedule schedule, const Move* move) noexcept nogil
    # Replace the tasks at the new joints. With `keep`, each stays with the crew of its first trip.
    cdef void recut(self, Schedule schedule, bint keep) noexcept nogil
    cdef void price_buses(self, Schedule schedule, Score* change) noexcept nogil
    # Before `recut`: whether the links, with an exchange of tasks or NULL, are surely above a bar.
    cdef int is_above(self, Schedule schedule, const Move* tasks, Bar bar) except -1 nogil
    cdef int price(self, Schedule schedule, Score* change) except -1 nogil
    cdef void discard(self, Schedule schedule) noexcept nogil
    cdef int commit(self, Schedule schedule) except -1 nogil


cdef inline int list_seams(
    int* seams, const Chain* own, int begin, int end, const Chain* donor, int first, int last
) noexcept nogil:
    """Write the new pairs of neighbours if own[begin:end] gives way to donor[first:last], with -1 for none.

    Returns how many numbers that makes.
    """
    seams[0] = own.items[begin - 1] if begin else -1
    seams[1] = seams[3] = own.items[end] if end < own.length else -1
    if first == last:
        return 2
    seams[1], seams[2] = donor.items[first], donor.items[last - 1]
    return 4
