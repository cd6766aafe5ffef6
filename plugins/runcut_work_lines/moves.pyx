"""Exchanging days between lines: in pairs, or priced for an assignment."""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles, ints, whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.grid cimport Stretch, StretchExchange, spliced
from runcut_kernels.interfaces cimport Move, Solution, require_ready
from runcut_kernels.score cimport RULES, Score, add, penalised, subtract

from runcut_work_lines.lines cimport IMPOSSIBLE, LINKS, MOST_DAYS, Lines, link

import numpy as np


cdef inline bint takes(Lines lines, int own, int donor, int day) noexcept nogil:
    """Whether the donor's trip of this day can follow the line's trip of the day before."""
    cdef int days = lines.rules.days
    if day == 0 or day == days:
        return True
    return link(lines.rules, lines.cell[own * days + day - 1], lines.cell[donor * days + day]) != IMPOSSIBLE


cdef inline int sample(Lines lines, Random random, Stretch* move) noexcept nogil:
    cdef int[MOST_DAYS + 1] cuts
    cdef int day, trip, first, count
    cdef int days = lines.rules.days
    if days < 2:
        return 0
    move.row = below(random, lines.rules.size)
    move.begin = 1 + below(random, days - 1)
    trip = lines.cell[move.row * days + move.begin - 1]
    first = lines.rules.first_next[trip]
    count = lines.rules.first_next[trip + 1] - first
    if count == 0:
        return 0
    move.other = lines.line[move.begin * lines.rules.size + lines.rules.next_at[first + below(random, count)]]
    if move.row == move.other or not takes(lines, move.other, move.row, move.begin):
        return 0
    count = 0
    for day in range(1, days + 1):
        cuts[count] = day
        count += (
            day != move.begin
            and takes(lines, move.row, move.other, day)
            and takes(lines, move.other, move.row, day)
        )
    day = cuts[below(random, count)]
    move.begin, move.end = min(move.begin, day), max(move.begin, day)
    return 1


cdef inline void price(Lines lines, const Stretch* move, Score* change) noexcept nogil:
    cdef int[MOST_DAYS] trips
    cdef Score other
    spliced(lines, move.row, move.other, move.begin, move.end, trips)
    lines.rules.c_rate(trips, lines.relaxed, change)
    spliced(lines, move.other, move.row, move.begin, move.end, trips)
    lines.rules.c_rate(trips, lines.relaxed, &other)
    add(change, &other)
    subtract(change, &lines.rating[move.row])
    subtract(change, &lines.rating[move.other])


cdef class ExchangeDays(StretchExchange):
    """Two lines exchange their trips on some days, where the links allow it."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Lines):
            raise TypeError(f"exchange-days works on work lines, not {type(solution).__name__}")

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        return sample(<Lines>solution, random, move)

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        price(<Lines>solution, move, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        cdef int[MOST_DAYS] one, other
        spliced(<Lines>solution, move.row, move.other, move.begin, move.end, one)
        spliced(<Lines>solution, move.other, move.row, move.begin, move.end, other)
        (<Lines>solution).put(move.row, one)
        (<Lines>solution).put(move.other, other)
        return 0


def relink_costs(Lines lines not None, group, int begin, int end, penalties):
    """The cost matrix for dealing out a stretch of days among some lines.

    Entry (r, c): the penalised cost of line group[r] with the trips of group[c] from `begin` up to `end`.

    It is infinite where that would give a well-linked line an impossible link.
    """
    require_ready(lines)
    group = whole_numbers(group, "lines").ravel()
    if ((group < 0) | (group >= lines.rules.size)).any() or not 0 <= begin < end <= lines.rules.days:
        raise ValueError("there are no such lines or days")
    costs = np.empty((len(group), len(group)))
    cdef double* cost = doubles(costs)
    cdef const int* line = ints(group)
    cdef double[RULES] weights = list(penalties)
    cdef int[MOST_DAYS] trips
    cdef int row, column, own, donor
    cdef int count = len(group)
    cdef Score score
    with nogil:
        for row in range(count):
            for column in range(count):
                own = line[row]
                donor = line[column]
                cost[row * count + column] = INFINITY
                if lines.rating[own].broken[LINKS] or (
                    takes(lines, own, donor, begin) and takes(lines, donor, own, end)
                ):
                    spliced(lines, own, donor, begin, end, trips)
                    lines.rules.c_rate(trips, lines.relaxed, &score)
                    cost[row * count + column] = penalised(&score, weights)
    return costs
