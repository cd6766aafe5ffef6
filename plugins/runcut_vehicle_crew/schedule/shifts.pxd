# The shifts of one block's trips. Headways hold at all times: whoever changes a shift checks them.
from libc.math cimport INFINITY
from libc.stdlib cimport abs

from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, Trip, shift_needed, shifted
from runcut_vehicle_crew.schedule.buses cimport Buses
from runcut_vehicle_crew.schedule.journal cimport save

cdef enum:
    MOST_SHIFTED = 256  # trips of a block
    MOST_CELLS = 8192  # of those trips times their possible shifts

ctypedef struct Retiming:  # what is asked of a block's shifts
    bint keeps  # they stay as near to the present ones as they can, and otherwise to none
    int trip, shift  # one trip that must have this shift, or NO_TRIP

ctypedef struct Window:
    int least, most


cdef inline void narrow(Window* window, int least, int most) noexcept nogil:
    window.least = max(window.least, least)
    window.most = min(window.most, most)


cdef inline Window window_of(Buses buses, int number) noexcept nogil:
    """The shifts that a trip may have, while the departures before and after it stay as they are."""
    cdef const Trip* trip = &buses.trip[number]
    cdef const Trip* other
    cdef int change = buses.rules.headway_change
    cdef Window window = Window(trip.least_shift, trip.most_shift)
    if trip.leader != NO_TRIP:
        other = &buses.trip[trip.leader]
        narrow(
            &window, max(other.shift - change, other.start - trip.start + trip.shift), other.shift + change
        )
    if trip.trailer != NO_TRIP:
        other = &buses.trip[trip.trailer]
        narrow(
            &window, other.shift - change, min(other.shift + change, other.start - trip.start + trip.shift)
        )
    return window


cdef inline bint keeps_headways(Buses buses, const int* trips, int length) noexcept nogil:
    cdef Window window
    cdef int at
    for at in range(length):
        window = window_of(buses, trips[at])
        if not window.least <= buses.trip[trips[at]].shift <= window.most:
            return False
    return True


cdef inline int set_shift(Buses buses, int trip, int shift) except -1 nogil:
    save(&buses.journal, &buses.trip[trip], sizeof(Trip))
    buses.trip[trip] = shifted(&buses.trip[trip], shift)
    return 0


cdef inline int needed_between(Buses buses, int before, int after, int kind) noexcept nogil:
    if buses.sequel[before].following == after and buses.sequel[before].kind == kind:
        return buses.sequel[before].shift_needed
    return shift_needed(buses.rules, &buses.trip[before], &buses.trip[after], kind)


cdef inline bint best_shifts(
    Buses buses, const int* trips, int length, int kind, Retiming wanted, int* shifts
) noexcept nogil:
    """Write the least shifts with which one bus runs these trips, and return whether there are any.

    A trip's cells hold the least cost of the trips so far, if its own shift is at most that of the cell.
    """
    cdef float cells[<int>MOST_CELLS]
    cdef Window windows[<int>MOST_SHIFTED]
    cdef int needs[<int>MOST_SHIFTED]
    cdef float* row = cells
    cdef float* earlier = NULL  # by shift, as is `row`
    cdef float least, cost
    cdef int used = 0
    cdef int at, shift, goal
    if length > MOST_SHIFTED:
        return False
    for at in range(length):
        windows[at] = window_of(buses, trips[at])
        if trips[at] == wanted.trip:
            narrow(&windows[at], wanted.shift, wanted.shift)
        if at:
            needs[at] = needed_between(buses, trips[at - 1], trips[at], kind)
            narrow(&windows[at], windows[at - 1].least + needs[at], windows[at].most)
        row = cells + used - windows[at].least
        used += windows[at].most - windows[at].least + 1
        if windows[at].least > windows[at].most or used > MOST_CELLS:
            return False
        goal = buses.trip[trips[at]].shift * wanted.keeps
        least = INFINITY
        for shift in range(windows[at].least, windows[at].most + 1):
            cost = abs(shift - goal) + abs(shift) / 256.0
            if at:
                cost += earlier[min(shift - needs[at], windows[at - 1].most)]
            row[shift] = least = min(least, cost)
        earlier = row
    shift = windows[length - 1].most if length else 0
    for at in range(length - 1, -1, -1):
        used -= windows[at].most - windows[at].least + 1
        row = cells + used - windows[at].least
        shift = min(shift, windows[at].most)
        while shift > windows[at].least and row[shift - 1] <= row[shift]:
            shift -= 1
        shifts[at] = shift
        shift -= needs[at] if at else 0
    return True
