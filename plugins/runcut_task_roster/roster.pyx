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


ctypedef struct Trade:  # a Move in which two seats trade two ranges of tasks
    int seat, other, begin, end, second_begin, second_end


cdef inline int breach(int minutes) noexcept nogil:
    return minutes + BREACH if minutes > 0 else 0


cdef inline int outside(int minutes, int least, int most) noexcept nogil:
    return breach(max(minutes - most, least - minutes))


cdef inline bint covers(const Trade* move, int task) noexcept nogil:
    return move.begin <= task < move.end or move.second_begin <= task < move.second_end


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
        self.unit = 100
        self.penalties = (3,) * 7
        self.give(owners)
        self.awaits_init = False

    cdef adopt(self, data):
        rules = data.rules
        self.days = data.days
        self.keeps_score = True
        self.driver_cost = DRIVER_COST
        self.first = data.first
        self.day = data.day
        self.before = data.before
        self.start = data.start
        self.end = data.end
        self.max_day = rules.max_day
        self.min_day = rules.min_day
        self.rest = rules.rest
        self.normal_week = rules.normal_week
        self.max_week = rules.max_week
        self.min_week = rules.min_week
        self.in_a_row = rules.days_in_a_row
        self.sundays = rules.sundays_in_a_row
        self.one_run = rules.one_run
        self.data = data

    cdef become(self, Roster other):
        self.drivers = other.drivers
        self.carried = other.carried
        self.size = other.size
        self.seat = np.array(other.seat)
        self.shifts = np.array(other.shifts)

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
        self.drivers = frozen(drivers)
        self.seat = seats.astype(np.int32)
        self.size = len(drivers)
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
        cdef int rested = self.carried[seat, 0]
        cdef int days = self.carried[seat, 1]
        cdef int sundays = self.carried[seat, 2]
        cdef int week, day, worked
        cdef int tasks = 0
        cdef const Shift* shift
        score.cost += self.driver_cost
        for week in range(self.days // 7):
            worked = 0
            for day in range(7 * week, 7 * week + 7):
                shift = line + day
                if shift.count == 0:
                    days = 0
                    continue
                days = days + 1
                tasks = tasks + shift.count
                worked = worked + shift.worked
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

    cdef void redraw(self, const Trade* move, int low, int high, Shift* one, Shift* other) noexcept nogil:
        """The two seats' shifts after the move, on the days of the tasks from `low` up to `high`."""
        cdef int day, task, before
        cdef bint mine, continues
        if low >= high:
            return
        for day in range(self.day[low], self.day[high - 1] + 1):
            one[day] = other[day] = Shift(0, 0, 0, 0, 0, 0)
            for task in range(self.first[day], self.first[day + 1]):
                if self.seat[task] == move.seat or self.seat[task] == move.other:
                    mine = (self.seat[task] == move.seat) != covers(move, task)
                    before = self.before[task]
                    continues = (
                        before >= 0
                        and (self.seat[before] == move.seat or self.seat[before] == move.other)
                        and ((self.seat[before] == move.seat) != covers(move, before)) == mine
                    )
                    self.append(one + day if mine else other + day, task, continues)

    cdef bint exchanged(self, const Trade* move, Shift* one, Shift* other, Score* change) noexcept nogil:
        """The two lines after the move, and the change in score. False if one is left with no task."""
        cdef Score old
        memcpy(one, self.line(move.seat), self.days * sizeof(Shift))
        memcpy(other, self.line(move.other), self.days * sizeof(Shift))
        clear(&old)
        clear(change)
        self.judge(move.seat, one, &old)
        self.judge(move.other, other, &old)
        self.redraw(move, move.begin, move.end, one, other)
        self.redraw(move, move.second_begin, move.second_end, one, other)
        subtract(change, &old)
        return self.judge(move.seat, one, change) & self.judge(move.other, other, change)


cdef class Exchange(Neighborhood):
    """Two seats trade whatever they hold in two ranges of tasks."""

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Trade* move = <Trade*>given
        cdef int task = below(random, (<Roster>solution).seat.shape[0])
        cdef int kind = below(random, 10)
        cdef int day = (<Roster>solution).day[task]
        cdef int days = (<Roster>solution).days
        cdef const int* first = &(<Roster>solution).first[0]
        cdef int mate = first[day] + below(random, first[day + 1] - first[day])
        if (<Roster>solution).size < 2:
            return 0
        move[0] = Trade((<Roster>solution).seat[task], 0, task, task + 1, 0, 0)
        move.other = below(random, (<Roster>solution).size - 1)
        move.other += move.other >= move.seat
        if kind < 3 and (<Roster>solution).seat[mate] != move.seat:  # one task for another
            move.other = (<Roster>solution).seat[mate]
            move.second_begin = mate
            move.second_end = mate + 1
        elif kind == 5 and below(random, 2):  # the rest of the day
            move.end = first[day + 1]
        elif kind == 5:  # its beginning
            move.begin = first[day]
        elif kind == 6:  # a stretch of the day
            move.begin = min(task, mate)
            move.end = max(task, mate) + 1
        elif kind >= 7:  # the day, and perhaps those after it or another nearby
            move.begin = first[day]
            move.end = first[day + 1]
            if kind == 8:
                move.end = first[min(day + 2 + below(random, 6), days)]
            elif kind == 9:
                day = min(day + 1 + below(random, 7), days)
                move.second_begin = first[day]
                move.second_end = first[min(day + 1, days)]
        return 1

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Trade* move = <const Trade*>given
        cdef Shift one[MOST_DAYS]
        cdef Shift other[MOST_DAYS]
        if not (<Roster>solution).exchanged(move, one, other, change):
            change.cost = INFINITY  # the number of drivers is for `fewer-drivers` to change
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Trade* move = <const Trade*>given
        cdef Shift one[MOST_DAYS]
        cdef Shift other[MOST_DAYS]
        cdef Score change
        cdef int* seat = &(<Roster>solution).seat[0]
        cdef size_t length = (<Roster>solution).days * sizeof(Shift)
        (<Roster>solution).exchanged(move, one, other, &change)
        memcpy((<Roster>solution).line(move.seat), one, length)
        memcpy((<Roster>solution).line(move.other), other, length)
        add(&solution.score, &change)
        exchange_owners(seat, move.seat, move.other, move.begin, move.end)
        exchange_owners(seat, move.seat, move.other, move.second_begin, move.second_end)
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
