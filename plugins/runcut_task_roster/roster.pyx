"""A roster under search, and the one move that changes it."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport frozen, whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.grid cimport exchange_owners, require_stretch
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, require_ready
from runcut_kernels.score cimport Score, add, clear, subtract

import numpy as np

from runcut_task_roster.rules import DRIVER_COST

cdef enum:
    OVERLAP, REST, DAY_HOURS, WEEK_HOURS, DAYS_OFF, SUNDAYS_OFF, RUNS

cdef enum:
    MOST_DAYS = 371
    BREACH = 60  # minutes added to each breach, so that removing one pays more than shrinking it
    WHOLE_BREACH = 180  # the size of a breach that has no minutes

ctypedef struct Shift:  # one driver's day
    int count, worked, start, end, overlap, runs


cdef inline int breach(int minutes) noexcept nogil:
    return minutes + BREACH if minutes > 0 else 0


cdef inline int outside(int minutes, int least, int most) noexcept nogil:
    return breach(max(minutes - most, least - minutes))


cdef inline bint covers(const Move* move, int task) noexcept nogil:
    return move.c <= task < move.d or move.e <= task < move.f


@cython.final
@cython.boundscheck(False)
cdef class Roster(Solution):
    """Roster(data, owners)\n--\n
    The driver of each task, as `owners[task]`. A move changes it with `give`.

    Each task has a seat, and each seat a driver with at least one task.
    """

    cdef object data
    cdef readonly object drivers
    cdef const int[::1] first, day, start, end, before
    cdef const int[:, ::1] carried
    cdef int[::1] seat
    cdef int[:, :, ::1] shifts
    cdef int days, size, max_day, min_day, normal_week, max_week, min_week, rest, in_a_row, sundays
    cdef bint one_run
    cdef double driver_cost

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, data, owners):
        if self.data is not None:
            raise TypeError("a roster is initialised once")
        self.adopt(data)
        self.unit, self.penalties = 100, (3,) * 7
        self.give(owners)
        self.awaits_init = False

    cdef adopt(self, data):
        rules = data.rules
        self.days, self.keeps_score, self.driver_cost = data.days, True, DRIVER_COST
        self.first, self.day, self.before = data.first, data.day, data.before
        self.start, self.end = data.start, data.end
        self.max_day, self.min_day, self.rest = rules.max_day, rules.min_day, rules.rest
        self.normal_week, self.max_week, self.min_week = rules.normal_week, rules.max_week, rules.min_week
        self.in_a_row, self.sundays, self.one_run = rules.days_in_a_row, rules.sundays_in_a_row, rules.one_run
        self.data = data

    cdef become(self, Roster other):
        self.drivers, self.carried, self.size = other.drivers, other.carried, other.size
        self.seat, self.shifts = np.array(other.seat), np.array(other.shifts)

    @property
    def owners(self):
        """The driver of each task."""
        require_ready(self)
        return self.drivers[np.asarray(self.seat)]

    def give(self, owners):
        """Give each task to its driver in `owners`."""
        if self.data is None:
            require_ready(self)
        owners = whole_numbers(owners, "drivers")
        if owners.shape != (len(self.day),) or owners.min() < 0:
            raise ValueError("every task needs a driver, and drivers are numbered from 0")
        drivers, seats = np.unique(owners, return_inverse=True)
        self.carried = np.array([self.data.carried(driver) for driver in drivers], dtype=np.int32)
        self.drivers, self.seat, self.size = frozen(drivers), seats.astype(np.int32), len(drivers)
        self.shifts = np.empty((self.size, self.days, sizeof(Shift) // sizeof(int)), dtype=np.int32)
        self.c_evaluate()

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Roster twin = Roster.__new__(Roster)
        twin.adopt(self.data)
        twin.become(self)
        twin.awaits_init = False
        return twin

    cdef int c_assign(self, Solution other) except -1 nogil:
        with gil:
            self.become(other)
        return 0

    cdef int c_evaluate(self) except -1 nogil:
        cdef int seat, day, task
        for seat in range(self.size):
            for day in range(self.days):
                self.line(seat)[day] = Shift(0, 0, 0, 0, 0, 0)
        for task in range(self.seat.shape[0]):
            seat = self.seat[task]
            self.append(
                self.line(seat) + self.day[task],
                task,
                self.before[task] >= 0 and self.seat[self.before[task]] == seat,
            )
        clear(&self.score)
        for seat in range(self.size):
            self.judge(seat, self.line(seat), &self.score)
        return 0

    cdef inline Shift* line(self, int seat) noexcept nogil:
        return <Shift*>&self.shifts[seat, 0, 0]

    cdef inline void append(self, Shift* shift, int task, bint continues) noexcept nogil:
        if shift.count == 0:
            shift.start = self.start[task]
        elif self.start[task] < shift.end:
            shift.overlap += min(shift.end, self.end[task]) - self.start[task] + BREACH
        shift.count += 1
        shift.worked += self.end[task] - self.start[task]
        shift.end = max(shift.end, self.end[task])
        shift.runs += not continues

    cdef bint judge(self, int seat, const Shift* line, Score* score) noexcept nogil:
        """Adds the line's cost and breaches to `score`. False if it has no task."""
        cdef int rested = self.carried[seat, 0], days = self.carried[seat, 1], sundays = self.carried[seat, 2]
        cdef int week, day, worked, tasks = 0
        cdef const Shift* shift
        score.cost += self.driver_cost
        for week in range(self.days // 7):
            worked = 0
            for day in range(7 * week, 7 * week + 7):
                shift = line + day
                if shift.count == 0:
                    days = 0
                    continue
                days, tasks, worked = days + 1, tasks + shift.count, worked + shift.worked
                score.broken[OVERLAP] += shift.overlap
                score.broken[REST] += breach(rested - shift.start)
                score.broken[DAY_HOURS] += outside(shift.worked, self.min_day, self.max_day)
                if days > self.in_a_row:
                    score.broken[DAYS_OFF] += WHOLE_BREACH
                if self.one_run:
                    score.broken[RUNS] += WHOLE_BREACH * (shift.runs - 1)
                rested = max(rested, shift.end + self.rest)
            sundays = sundays + 1 if days else 0
            if sundays > self.sundays:
                score.broken[SUNDAYS_OFF] += WHOLE_BREACH
            score.broken[WEEK_HOURS] += outside(worked, self.min_week, self.max_week)
            score.cost += max(self.normal_week - worked, 0)
        return tasks > 0

    cdef void redraw(self, const Move* move, int low, int high, Shift* one, Shift* other) noexcept nogil:
        """The two seats' shifts after the move, on the days of the tasks from `low` up to `high`."""
        cdef int day, task, before
        cdef bint mine, continues
        if low >= high:
            return
        for day in range(self.day[low], self.day[high - 1] + 1):
            one[day] = other[day] = Shift(0, 0, 0, 0, 0, 0)
            for task in range(self.first[day], self.first[day + 1]):
                if self.seat[task] == move.a or self.seat[task] == move.b:
                    mine, before = (self.seat[task] == move.a) != covers(move, task), self.before[task]
                    continues = (
                        before >= 0
                        and (self.seat[before] == move.a or self.seat[before] == move.b)
                        and ((self.seat[before] == move.a) != covers(move, before)) == mine
                    )
                    self.append(one + day if mine else other + day, task, continues)

    cdef bint exchanged(self, const Move* move, Shift* one, Shift* other, Score* change) noexcept nogil:
        """The two lines after the move, and the change in score. False if one is left with no task."""
        cdef Score old
        memcpy(one, self.line(move.a), self.days * sizeof(Shift))
        memcpy(other, self.line(move.b), self.days * sizeof(Shift))
        clear(&old)
        clear(change)
        self.judge(move.a, one, &old)
        self.judge(move.b, other, &old)
        self.redraw(move, move.c, move.d, one, other)
        self.redraw(move, move.e, move.f, one, other)
        subtract(change, &old)
        return self.judge(move.a, one, change) & self.judge(move.b, other, change)


cdef class Exchange(Neighborhood):
    """Seats a and b trade whatever they hold among the tasks c up to d, and e up to f."""

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int task = below(random, (<Roster>solution).seat.shape[0]), kind = below(random, 10)
        cdef int day = (<Roster>solution).day[task], days = (<Roster>solution).days
        cdef const int* first = &(<Roster>solution).first[0]
        cdef int mate = first[day] + below(random, first[day + 1] - first[day])
        if (<Roster>solution).size < 2:
            return 0
        move[0] = Move((<Roster>solution).seat[task], 0, task, task + 1, 0, 0, 0, 0)
        move.b = below(random, (<Roster>solution).size - 1)
        move.b += move.b >= move.a
        if kind < 3 and (<Roster>solution).seat[mate] != move.a:  # one task for another
            move.b, move.e, move.f = (<Roster>solution).seat[mate], mate, mate + 1
        elif kind == 5 and below(random, 2):  # the rest of the day
            move.d = first[day + 1]
        elif kind == 5:  # its beginning
            move.c = first[day]
        elif kind == 6:  # a stretch of the day
            move.c, move.d = min(task, mate), max(task, mate) + 1
        elif kind >= 7:  # the day, and perhaps those after it or another nearby
            move.c, move.d = first[day], first[day + 1]
            if kind == 8:
                move.d = first[min(day + 2 + below(random, 6), days)]
            elif kind == 9:
                day = min(day + 1 + below(random, 7), days)
                move.e, move.f = first[day], first[min(day + 1, days)]
        return 1

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef Shift one[MOST_DAYS]
        cdef Shift other[MOST_DAYS]
        if not (<Roster>solution).exchanged(move, one, other, change):
            change.cost = INFINITY  # the number of drivers is for `fewer-drivers` to change
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        cdef Shift one[MOST_DAYS]
        cdef Shift other[MOST_DAYS]
        cdef Score change
        cdef int* seat = &(<Roster>solution).seat[0]
        cdef size_t length = (<Roster>solution).days * sizeof(Shift)
        (<Roster>solution).exchanged(move, one, other, &change)
        memcpy((<Roster>solution).line(move.a), one, length)
        memcpy((<Roster>solution).line(move.b), other, length)
        add(&solution.score, &change)
        exchange_owners(seat, move.a, move.b, move.c, move.d)
        exchange_owners(seat, move.a, move.b, move.e, move.f)
        return 0

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Roster):
            raise TypeError("task-exchange works on the rosters of `task-roster`")

    def validate(self, Roster roster not None, move):
        """Raise IndexError unless the move names two seats and one or two stretches of tasks."""
        require_ready(roster)
        require_stretch(move, roster.size, len(roster.seat))
        if not 0 <= move[4] <= move[5] <= len(roster.seat):
            raise IndexError(f"{move} reaches outside the tasks")
