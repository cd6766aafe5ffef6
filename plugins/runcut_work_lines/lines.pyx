"""What a line costs, and a set of lines that holds every trip of every day once."""

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from runcut_kernels.arrays cimport address, doubles, ints, whole_numbers
from runcut_kernels.grid cimport require_stretch, spliced
from runcut_kernels.interfaces cimport Solution, require_ready
from runcut_kernels.score cimport RULES, add, clear, subtract

import math

import numpy as np

cdef double STAFFED = 1e-6  # a credit, so that lines with a roster outrank the same lines without


cdef class LineRules:
    """The cost and rules of a line, after Mélo and Senne. `links` says how each trip can follow each."""

    def __cinit__(
        self, int days, minutes, links, double ideal, double low, double high, double even_share,
        double empty_cost,
    ):
        minutes = np.array(minutes, dtype=np.int32)
        links = np.array(links, dtype=np.int8, order="C")
        if not 0 < days <= MOST_DAYS or minutes.ndim != 1 or links.shape != (len(minutes), len(minutes)):
            raise ValueError(f"a line has 1 to {MOST_DAYS} days, and each pair of trips a link")
        self.days = days
        self.size = len(minutes)
        self.empty_cost = empty_cost
        self.ideal = max(ideal, 1e-9)
        self.low = low
        self.high = high
        self.even_trips = math.ceil(even_share * days - 1e-9)
        before, after = np.nonzero(links != IMPOSSIBLE)
        first = np.searchsorted(before, np.arange(self.size + 1)).astype(np.int32)
        self.storage = minutes, links, first, after.astype(np.int32)
        self.minutes = ints(minutes)
        self.link = <signed char*>address(links, b"b", 1)
        self.first_next = ints(first)
        self.next_at = ints(self.storage[3])
        dearest = (high / self.ideal - 1) * np.ptp(minutes) / 2 + days * empty_cost
        self.uneven_price = math.ceil(self.size * max(dearest, 0)) + 1
        self.unit = max(minutes.std() / 20, 0.01)  # the cost of a typical line that is 5% off the ideal

    cdef void c_rate(self, const int* trips, bint relaxed, Score* score) noexcept nogil:
        cdef int64_t spread, off
        cdef int64_t total = 0
        cdef int64_t squares = 0
        cdef int day, kind
        cdef int near = 0
        cdef int empty = 0
        cdef int impossible = 0
        for day in range(self.days):
            off = self.minutes[trips[day]]
            total += off
            squares += off * off
        for day in range(1, self.days):
            kind = link(self, trips[day - 1], trips[day])
            empty += kind == EMPTY
            impossible += kind == IMPOSSIBLE
        spread = self.days * squares - total * total  # (days x deviation) squared, so that ties are exact
        for day in range(self.days):
            off = <int64_t>self.days * self.minutes[trips[day]] - total
            near += off * off <= spread
        clear(score)
        score.cost = fabs(self.ideal - total) * sqrt(<double>spread) / (self.days * self.ideal)
        score.cost += empty * self.empty_cost
        score.broken[LINKS] = impossible
        if not self.low < total < self.high:
            score.broken[LENGTH] = 1 + 20 * max(self.low - total, total - self.high) / self.ideal
        if near < self.even_trips and relaxed:
            score.broken[UNEVEN] = 1
        elif near < self.even_trips:
            score.cost += self.uneven_price

    def rate(self, lines):
        """For each row of trips: its cost, its impossible links, its excess of length and its unevenness."""
        lines = np.ascontiguousarray(lines, dtype=np.int32).reshape(-1, self.days)
        if ((lines < 0) | (lines >= self.size)).any():
            raise ValueError("a line holds a trip that does not exist")
        scores = np.empty((len(lines), 1 + RULES))
        cdef Score* score = <Score*>doubles(scores)
        cdef const int* trips = ints(lines)
        cdef Py_ssize_t at
        for at in range(len(lines)):
            self.c_rate(trips + at * self.days, True, score + at)
        return scores[:, :4].T


@cython.final
cdef class Lines(Grid):
    """Lines(rules, trips, uneven_weight=None)\n--\n
    The trip of each line on each day, as `trips[line, day]`. A move calls `exchange` or `replace`.

    Given `uneven_weight`, an uneven line breaks a rule of that weight, in units, and has no price.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, LineRules rules not None, trips, uneven_weight=None):
        if self.rules is not None:
            raise TypeError("lines are initialised once")
        self._allocate(rules, uneven_weight is not None)
        self.unit = rules.unit
        self.penalties = (4 * rules.uneven_price, 2 * rules.uneven_price)
        if self.relaxed:
            weight = uneven_weight * rules.unit
            self.penalties = (8 * weight + 4 * rules.empty_cost, 2 * weight + rules.empty_cost, weight)
        self.replace(trips)
        self.awaits_init = False

    cdef object _allocate(self, LineRules rules, bint relaxed):
        cells = np.zeros((3, rules.size, rules.days), dtype=np.int32)
        self.rules = rules
        self.relaxed = relaxed
        self.keeps_score = True
        self.size = rules.size
        self.days = rules.days
        self.storage = cells, np.zeros((rules.size, 1 + RULES))
        self.cell = ints(cells[0])
        self.line = ints(cells[1])
        self.driver = ints(cells[2])
        self.rating = <Score*>doubles(self.storage[1])

    cdef void put(self, int line, const int* trips) noexcept nogil:
        cdef int day
        for day in range(self.rules.days):
            self.cell[line * self.rules.days + day] = trips[day]
            self.line[day * self.rules.size + trips[day]] = line
        subtract(&self.score, &self.rating[line])
        self.rules.c_rate(trips, self.relaxed, &self.rating[line])
        add(&self.score, &self.rating[line])
        self.score.cost += STAFFED * self.staffed
        self.staffed = False

    cdef int c_evaluate(self) except -1 nogil:
        cdef int line
        cdef bint staffed = self.staffed
        for line in range(self.rules.size):
            self.put(line, self.cell + line * self.rules.days)
        clear(&self.score)
        for line in range(self.rules.size):
            add(&self.score, &self.rating[line])
        self.staffed = staffed
        self.score.cost -= STAFFED * staffed
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        # The three arrays of integers are one block.
        memcpy(self.cell, (<Lines>other).cell, 3 * sizeof(int) * self.rules.size * self.rules.days)
        memcpy(self.rating, (<Lines>other).rating, sizeof(Score) * self.rules.size)
        self.staffed = (<Lines>other).staffed
        self.score = other.score
        return 0

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Lines twin = Lines.__new__(Lines)
        twin._allocate(self.rules, self.relaxed)
        twin.c_assign(self)
        twin.awaits_init = False
        return twin

    def exchange(self, int one, int other, int begin, int end):
        """Two lines exchange their trips on the days from `begin` up to `end`. That drops the roster."""
        cdef int[MOST_DAYS] own, theirs
        require_ready(self)
        require_stretch((one, other, begin, end), self.size, self.days)
        spliced(self, one, other, begin, end, own)
        spliced(self, other, one, begin, end, theirs)
        self.put(one, own)
        self.put(other, theirs)

    def replace(self, trips):
        """Take other lines, by line and day, and drop the roster."""
        if self.rules is None:
            require_ready(self)
        trips = whole_numbers(trips, "trips").reshape(self.rules.size, self.rules.days)
        if (np.sort(trips, axis=0).T != np.arange(self.rules.size)).any():
            raise ValueError("each trip of each day must be in one line")
        self.storage[0][0] = trips
        self.staffed = False
        self.c_evaluate()

    def staff(self, drivers):
        """Keep a roster, by line and day, until a line changes."""
        require_ready(self)
        drivers = whole_numbers(drivers, "drivers").reshape(self.size, self.days)
        if (drivers < 0).any():
            raise ValueError("drivers are numbered from 0")
        self.storage[0][2] = drivers
        self.staffed = True
        self.c_evaluate()

    @property
    def trips(self):
        """The trip of each line on each day."""
        return self.storage[0][0].copy()

    @property
    def drivers(self):
        """The driver of each line on each day, or None if there is no roster yet."""
        return self.storage[0][2].copy() if self.staffed else None
