# A duty is a chain of tasks, and a task goes by the number of its first trip.

from runcut_kernels.chains.rules cimport ChainRules, Rating
from runcut_vehicle_crew.violations cimport (  # no-cython-lint
    DEPOT_STAYS, EXCESS_TIME, FORBIDDEN_CHANGE, SPLIT_CAP, TASK_OVERLAP, TRIP_OVERLAP,
)

ctypedef struct Task:
    int start, end, origin, destination
    int follower  # the same bus's next task, or -1
    int first_route, last_route
    short route_changes, forbidden_changes  # between its own trips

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
    cdef object _fill(self, tasks, routes)
    cdef object _look_up(self, instance, double weight)
