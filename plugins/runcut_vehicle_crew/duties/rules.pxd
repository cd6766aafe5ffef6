# A duty is a chain of tasks, and a task goes by the number of its first trip.

from libc.stdint cimport uint64_t

from runcut_kernels.chains.rules cimport ChainRules, Rating
from runcut_vehicle_crew.violations cimport (  # no-cython-lint
    DEPOT_STAYS, EXCESS_TIME, FORBIDDEN_CHANGE, SPLIT_CAP, TASK_OVERLAP, TRIP_OVERLAP,
)

ctypedef struct Task:
    int start, end, origin, destination
    int follower  # the same bus's next task, or -1
    int first_route, last_route
    short route_changes, forbidden_changes  # between its own trips

ctypedef struct Link:  # from the end of one task to the end of the next
    uint64_t counts  # 16 bits each: changes of bus, of place and of route, and forbidden ones
    int gap, length, overlap
    int unbroken  # all ones, or 0 if the gap is a break

ctypedef struct Handover:  # from one place to another
    short minutes  # 0 within a place group
    char impossible, far, may_break


cdef class DutyRules(ChainRules):
    cdef Task* task  # by item; whoever changes the entry of a task in a duty must `put` that duty again
    cdef Handover* handover
    cdef int places
    cdef int* route_group  # routes may follow each other if their groups are equal
    cdef int* change_time  # by minute of the timetable
    cdef int* lead_in  # by place: worked time before a first task there, and after a last
    cdef int* lead_out
    cdef double* idle_cost  # by minutes, up to `longest`
    cdef double* hours_cost  # the duty, its paid time and its overtime, by worked minutes up to `longest`
    cdef int longest, normal, max_worked, max_spread, split_gap, break_length, max_stretch, most_changes
    cdef bint crew_travel
    cdef double split, vehicle_change, route_change, place_change, idle_slope
    cdef object tables
    cdef const int* preceding  # by trip, the one before it on its bus, where blocks can change; or else NULL
    cdef object _fill(self, tasks, routes)
    cdef object _look_up(self, instance, double weight)


cdef inline uint64_t counted(uint64_t buses, uint64_t places, uint64_t routes, uint64_t bans) noexcept nogil:
    return buses | places << 16 | routes << 32 | bans << 48


cdef inline Link opening(DutyRules rules, int first) noexcept nogil:
    """What a duty's first task adds."""
    cdef const Task* task = &rules.task[first]
    return Link(counted(0, 0, task.route_changes, task.forbidden_changes), 0, task.end - task.start, 0, -1)


cdef inline Link link(DutyRules rules, int before, int after) noexcept nogil:
    """Masks stand in for branches, which the processor cannot predict here."""
    cdef const Task* a = &rules.task[before]
    cdef const Task* b = &rules.task[after]
    cdef const Handover* way = &rules.handover[a.destination * rules.places + b.origin]
    cdef int gap = b.start - a.end, changed = -<int>(a.follower != after)
    cdef int rest = gap - (way.minutes & changed)
    cdef int stranded = way.impossible | (way.far & (not rules.crew_travel) & (gap < rules.split_gap))
    cdef int off_route = rules.route_group[a.last_route] != rules.route_group[b.first_route]
    return Link(
        counted(
            changed & 1, (a.destination != b.origin) & changed,
            (a.last_route != b.first_route) + b.route_changes,
            (stranded & changed) + off_route + b.forbidden_changes,
        ),
        gap, b.end - b.start, max(rules.change_time[b.start] - rest, 0) & changed,
        ((rest >= rules.break_length) & way.may_break) - 1,
    )
