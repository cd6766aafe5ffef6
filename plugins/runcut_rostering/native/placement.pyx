"""Changing a roster one duty at a time, and pricing deals among many crews."""

from libc.math cimport INFINITY
from libc.stdlib cimport abs

from runcut_kernels.arrays cimport whole_numbers
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport Score

from runcut_rostering.native.roster cimport Roster, Totals
from runcut_rostering.native.terms cimport MOST_REACH, OFF, Line, group_at, rested

import numpy as np

cdef enum:
    HOPELESS = 1 << 30


cdef inline int faults_with(Roster roster, int crew, int day, int duty) noexcept nogil:
    """How many faults the crew would gain by having this duty, or OFF, on the day."""
    cdef int* row = roster.cell + crew * roster.days
    cdef int before = row[day]
    cdef int rows[MOST_REACH + 2]
    cdef int at
    cdef int faults = 0
    cdef Line line
    row[day] = duty
    for at in range(roster.add_affected(crew, rows, 0)):
        roster.rate_row(rows[at], &line)
        faults += line.faults - roster.line[rows[at]].faults
    row[day] = before
    return faults


cdef inline bint may_fit(Roster roster, int crew, int day, int duty) noexcept nogil:
    """The quick part of the rules."""
    cdef const int* row = roster.cell + crew * roster.days
    cdef int back = day
    if day and not rested(roster.rules, row[day - 1], duty):
        return False
    if day + 1 < roster.days and not rested(roster.rules, duty, row[day + 1]):
        return False
    while back and row[back - 1] != OFF:
        back -= 1
    return day - back < roster.rules.longest


cdef object checked_crews(Roster roster, crews, int first, int stop):
    require_ready(roster)
    crews = whole_numbers(crews, "crews").ravel()
    if ((crews < 0) | (crews >= roster.size)).any() or not 0 <= first < stop <= roster.days:
        raise IndexError("there are no such crews or days")
    return crews


def put(Roster roster not None, int crew, int day, int duty):
    """Set a cell, and return the crew's faults. Call `rescore` after the last."""
    roster.require_cell(crew, day, duty)
    roster.cell[crew * roster.days + day] = duty
    roster.refresh(crew)
    return roster.line[crew].faults


def place(Roster roster not None, int day, duties, crews, bint force=False):
    """Give each duty to the first of the crews who can take it, and return those that none can.

    Crews of the duty's own group go before those who have none yet. With `force`, a duty goes to the crew
    that it harms least. Call `rescore` after the last.
    """
    crews = checked_crews(roster, crews, day, day + 1)
    duties = whole_numbers(duties, "duties").tolist()
    if not all([0 <= duty < roster.rules.duty_count for duty in duties]):
        raise IndexError("a duty does not exist")
    cdef int[::1] free = crews[roster.grid[crews, day] == OFF]
    cdef int[::1] groups = np.full(len(free), -1, dtype=np.int32)
    cdef int at, chosen
    cdef int first = 0
    if roster.rules.groups and roster.rules.day[day].weekday:
        for at in range(len(free)):
            groups[at] = group_at(roster.rules, roster.cell + free[at] * roster.days, day)
    left = []
    for duty in duties:
        while first < len(free) and free[first] < 0:
            first += 1
        chosen = taker(roster, day, duty, free, groups, first, False)
        if chosen < 0 and force:
            chosen = taker(roster, day, duty, free, groups, first, True)
        if chosen < 0:
            left.append(duty)
            continue
        roster.cell[free[chosen] * roster.days + day] = <int>duty
        roster.refresh(free[chosen])
        free[chosen] = -1
    return left


cdef int taker(
    Roster roster, int day, int duty, int[::1] free, int[::1] groups, int first, bint force
) noexcept nogil:
    cdef int at, harm
    cdef int chosen = -1
    cdef int least = HOPELESS if force else 2
    cdef int group = roster.rules.duty[duty].group
    cdef int ideal = 4 * force
    cdef bint grouped = roster.rules.groups and roster.rules.day[day].weekday
    for at in range(first, free.shape[0]):
        if free[at] < 0:
            continue
        harm = 0 if not grouped or groups[at] == group else 1 if groups[at] < 0 else 64
        if harm >= least or not (force or may_fit(roster, free[at], day, duty)):
            continue
        harm += 4 * faults_with(roster, free[at], day, duty)
        if harm < least:
            chosen = at
            least = harm
            if harm <= ideal:
                break
    return chosen


def release(Roster roster not None):
    """Take unpinned duties from each crew until it has no fault, and return them as (day, duty)."""
    cdef int crew, day, chosen, gain, least
    cdef int* row
    cdef const int* needs
    released = []
    # A shorter line can put a fault in the next.
    for crew in [*range(roster.size)] * (3 if roster.rotates else 1):
        row = roster.cell + crew * roster.days
        needs = roster.rules.needs + roster.profile[crew] * roster.days
        while roster.line[crew].faults:
            chosen = -1
            least = HOPELESS
            for day in range(roster.days):
                if row[day] != OFF and row[day] != needs[day]:
                    gain = faults_with(roster, crew, day, OFF) * 1024 + abs(day - roster.line[crew].fault_day)
                    if gain < least:
                        chosen = day
                        least = gain
            if chosen < 0:
                break
            released.append((chosen, row[chosen]))
            row[chosen] = OFF
            roster.refresh(crew)
    roster.rescore()
    return released


def deal_costs(Roster roster not None, group, int first, int stop):
    """The cost matrix for dealing out the days from `first` up to `stop` among some crews.

    At [i, j], what it costs if crew i takes these days of crew j. Infinite if that adds a fault.
    """
    cdef const int[::1] crews = checked_crews(roster, group, first, stop)
    costs = np.empty((len(crews), len(crews)))
    cdef double[:, ::1] cost = costs
    cdef int i, j
    cdef Line line
    cdef Totals totals
    cdef Score score
    with nogil:
        for i in range(crews.shape[0]):
            for j in range(crews.shape[0]):
                roster.rate_with(crews[i], crews[j], first, stop, &line)
                totals = roster.totals
                roster.count(&totals, crews[i], roster.line + crews[i], -1)
                roster.count(&totals, crews[i], &line, 1)
                roster.score_of(&totals, &score)
                cost[i, j] = score.cost - roster.score.cost
                if line.faults > roster.line[crews[i]].faults:
                    cost[i, j] = INFINITY
    return costs


def deal(Roster roster not None, crews, donors, int first, int stop):
    """Each crew takes these days of its donor."""
    crews = checked_crews(roster, crews, first, stop)
    donors = checked_crews(roster, donors, first, stop)
    roster.grid.base.reshape(roster.grid.shape)[crews, first:stop] = roster.grid[donors, first:stop]
    for crew in crews:
        roster.refresh(crew)
    roster.totals.worst = roster.worst_without(-1, -1)
    roster.score_of(&roster.totals, &roster.score)
