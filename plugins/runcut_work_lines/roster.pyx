"""A fixed number of drivers on fixed lines. Its cost is the repositionings."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport ints, whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.grid cimport Grid, Stretch, StretchExchange, exchange_cells, require_stretch
from runcut_kernels.interfaces cimport Move, Solution
from runcut_kernels.score cimport Score, add, clear, subtract

from runcut_work_lines.lines cimport MOST_DAYS

import numpy as np

cdef enum:
    DAY = 1440
    OFF = -1
    TRIES = 16

cdef enum:  # the rules that a score counts
    SHORT_REST = 0
    DAYS_OFF = 1

cdef enum:  # what a move exchanges
    DRIVERS = 0
    LINES = 1

ctypedef struct Trip:  # a line's trip on one day
    int start, end, origin, destination


@cython.final
cdef class Roster(Grid):
    """The driver of each line on each day.

    A row is a line, and a cell its driver. No driver may change lines or work too long in a row.
    """

    cdef int count, rest, longest, most_off
    cdef const Trip* trip  # at line * days + day
    cdef int* work  # at driver * days + day: the line, or OFF
    cdef object trips, rows

    def __cinit__(self, trips, drivers, int rest, int longest, int most_off):
        drivers = whole_numbers(drivers, "drivers")
        self.size, self.days = drivers.shape
        if self.days > MOST_DAYS or drivers.min() < 0 or not np.diff(np.sort(drivers, axis=0), axis=0).all():
            raise ValueError(f"on each of up to {MOST_DAYS} days, each line has a driver of its own")
        self.count = drivers.max() + 1
        self.rest = rest
        self.longest = longest
        self.most_off = most_off
        self.trips = np.ascontiguousarray(trips, dtype=np.int32).reshape(self.size, self.days, 4)
        self.rows = np.vstack([drivers, np.full((self.count, self.days), OFF)]).astype(np.int32)
        self.rows[self.size :][drivers, np.arange(self.days)] = np.arange(self.size)[:, None]
        self.trip = <Trip*>ints(self.trips)
        self.cell = ints(self.rows)
        self.work = self.cell + self.size * self.days
        self.unit = 1
        self.penalties = (4, 4)
        self.keeps_score = True
        self.c_evaluate()

    cdef void rate(self, int driver, Score* score) noexcept nogil:
        cdef const int* work = self.work + driver * self.days
        cdef const Trip* before
        cdef const Trip* after
        cdef int day
        cdef int last = -1
        cdef int run = 0
        cdef int off = 0
        for day in range(self.days):
            if work[day] == OFF:
                run = 0
                off = off + 1
                continue
            if run >= self.longest or (run and work[day] != work[last]):
                score.cost = INFINITY
            elif not run and last >= 0:
                before = self.trip + work[last] * self.days + last
                after = self.trip + work[day] * self.days + day
                score.cost += before.destination != after.origin
                score.broken[SHORT_REST] += after.start + (day - last) * DAY - before.end < self.rest
            run = run + 1
            last = day
        score.broken[DAYS_OFF] += max(off - self.most_off, 0)

    cdef int c_evaluate(self) except -1 nogil:
        cdef int driver
        clear(&self.score)
        for driver in range(self.count):
            self.rate(driver, &self.score)
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        memcpy(self.cell, (<Roster>other).cell, sizeof(int) * (self.size + self.count) * self.days)
        return 0

    cdef void exchange(self, const Stretch* move) noexcept nogil:
        """Its own inverse. Drivers and lines point at each other, so one code serves both."""
        cdef int* own = self.work if move.detail == DRIVERS else self.cell
        cdef int* back = self.cell if move.detail == DRIVERS else self.work
        cdef int day, one, other
        exchange_cells(own + move.row * self.days, own + move.other * self.days, move.begin, move.end)
        for day in range(move.begin, move.end):
            other = own[move.row * self.days + day]
            one = own[move.other * self.days + day]
            if one != OFF:
                back[one * self.days + day] = move.other
            if other != OFF:
                back[other * self.days + day] = move.row

    cdef void make(self, const Stretch* move, Score* change) noexcept nogil:
        cdef int[2 * MOST_DAYS] touched
        cdef int at
        cdef int count = 2
        cdef Score before
        touched[0] = move.row
        touched[1] = move.other
        if move.detail == LINES:
            count = self.note(move.other, touched, self.note(move.row, touched, 0))
        clear(&before)
        clear(change)
        for at in range(count):
            self.rate(touched[at], &before)
        self.exchange(move)
        for at in range(count):
            self.rate(touched[at], change)
        subtract(change, &before)

    cdef int note(self, int line, int* drivers, int count) noexcept nogil:
        """Append the line's drivers that are not listed yet, and return the new count."""
        cdef int day, at
        for day in range(self.days):
            drivers[count] = self.cell[line * self.days + day]
            at = 0
            while drivers[at] != drivers[count]:
                at += 1
            count += at == count
        return count

    cdef int pausing(self, int day, Random random) noexcept nogil:
        """A random driver, most likely one who is off on this day or the one before."""
        cdef int _
        cdef int driver = 0
        for _ in range(TRIES):
            driver = below(random, self.count)
            if self.work[driver * self.days + day] == OFF or self.work[driver * self.days + day - 1] == OFF:
                break
        return driver

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        return Roster(self.trips, self.drivers, self.rest, self.longest, self.most_off)

    @property
    def drivers(self):
        """The driver of each line on each day."""
        return self.rows[: self.size].copy()


cdef class Handovers(StretchExchange):
    """Two drivers exchange some days, or two lines exchange all their drivers."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Roster):
            raise TypeError(f"handovers works inside `staff`, not on {type(solution).__name__}")

    def validate(self, Roster roster not None, move):
        """Raise IndexError unless the move names two drivers or two lines, and a stretch of days."""
        require_stretch(move, {DRIVERS: roster.count, LINES: roster.size}.get(move[4], 0), roster.days)

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        cdef int days = (<Roster>solution).days
        cdef int size = (<Roster>solution).size
        move.begin = 0
        move.end = days
        move.detail = LINES
        if days < 2 or below(random, 4) == 0:
            move.row = below(random, size)
            move.other = below(random, size)
            return move.row != move.other
        move.begin = 1 + below(random, days - 1)
        move.detail = DRIVERS
        move.row = (<Roster>solution).pausing(move.begin, random)
        move.other = (<Roster>solution).pausing(move.begin, random)
        if below(random, 2):
            move.end = move.begin + 1 + below(random, days - move.begin)
        return move.row != move.other

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        (<Roster>solution).make(move, change)
        (<Roster>solution).exchange(move)
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        cdef Score change
        (<Roster>solution).make(move, &change)
        add(&solution.score, &change)
        return 0
