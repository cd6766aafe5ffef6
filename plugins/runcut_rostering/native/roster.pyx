"""A grid of duties by crew and day."""

cimport cython
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport frozen, ints, longs, whole_numbers
from runcut_kernels.grid cimport exchange_cells, require_stretch, row_of, spliced
from runcut_kernels.interfaces cimport Solution, require_ready
from runcut_kernels.score cimport clear

from runcut_rostering.native.terms cimport MOST_DAYS, MOST_REACH, OFF, ROTATE, first_duty, group_at

import numpy as np

cdef double OPEN_DUTY = 4000  # in minutes of balance
cdef double SQUARE = 1.0 / 2048

RANKED = RANK
BALANCING = BALANCE
MENDING = MEND


cdef inline bint works_weekend(const int* week) noexcept nogil:
    return week[5] != OFF or week[6] != OFF


@cython.final
cdef class Roster(Grid):
    """Roster(rules, grid, who, aim=0, after=None)\n--\n
    A duty for each crew and day: `grid[crew, day]` is its number, or -1 for a day off.

    The arrays are read-only. A move changes the roster with `exchange` or `replace`.

    Args:
        rules: The instance, as the kernel reads it.
        grid: A row of duties for each crew.
        who: Each row's named crew, or the number of named crews for any other.
        aim: What the cost is. RANKED orders rosters by crews, the sum of the balances' sizes, and the
            largest. BALANCING has the balances' squares in place of the largest, so that every crew counts.
            MENDING sees only the faults.
        after: Each row's next line in its rota.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, RowRules rules not None, grid, who, int aim=0, after=None):
        if self.rules is not None:
            raise TypeError("a roster is initialised once")
        self.rules = rules
        self.days = rules.days
        self.aim = aim
        self.keeps_score = True
        self.unit = 1 if aim == MEND else 100
        self.penalties = [1 if aim == MEND else 10 * OPEN_DUTY] * 2
        self.rotates = rules.weekly.cycle == ROTATE
        self.replace(grid, who, after)
        self.awaits_init = False

    def exchange(self, int one, int other, int begin, int end):
        """Two crews exchange their days from `begin` up to `end`."""
        require_stretch((one, other, begin, end), self.size, self.days)
        self.c_exchange(one, other, begin, end)

    cdef void c_exchange(self, int one, int other, int begin, int end) noexcept nogil:
        exchange_cells(row_of(self, one), row_of(self, other), begin, end)
        self.refresh(one)
        self.refresh(other)
        if self.aim == RANK and (self.totals.squares or self.totals.worst):
            self.totals.worst = self.worst_without(-1, -1)
        self.score_of(&self.totals, &self.score)

    cdef int require_cell(self, crew, day, duty) except -1:
        require_ready(self)
        if not (0 <= crew < self.size and 0 <= day < self.days and OFF <= duty < self.rules.duty_count):
            raise IndexError(f"there is no crew {crew}, no day {day} or no duty {duty}")
        return 0

    def keep(self, kept):
        """Remove the rows that are not marked. Their rotas close up."""
        self.replace(self.grid[kept], self.who[kept], self.after_among(kept))

    def after_among(self, kept):
        """`after`, as it would be with only the marked rows."""
        kept = np.asarray(kept, dtype=bool).reshape(self.size)
        after = self.after[kept]
        while not kept[after].all():
            after = np.where(kept[after], after, self.after[after])
        return (np.cumsum(kept) - 1)[after]

    @property
    def after(self):
        """Each row's next line in its rota."""
        return self.links[0].copy()

    def replace(self, grid, who, after=None):
        """Become a copy of other rows, more or fewer. Those that `after` lacks follow themselves."""
        if self.rules is None:
            require_ready(self)
        grid = whole_numbers(grid, "duties")
        who = whole_numbers(who, "crews")
        if who.ndim != 1 or grid.shape != (len(who), self.days) and (grid.size or len(who)):
            raise ValueError(f"the grid needs a row of {self.days} days for each crew of `who`")
        if ((grid < OFF) | (grid >= self.rules.duty_count)).any():
            raise ValueError(f"duties run from 0 to {self.rules.duty_count - 1}, and a day off is {OFF}")
        named = who[who != self.rules.named]
        if ((named < 0) | (named > self.rules.named)).any() or len(np.unique(named)) < len(named):
            raise ValueError(f"`who` has each named crew at most once, and {self.rules.named} for any other")
        self.adopt(grid, frozen(who), after)
        memset(&self.absent, 0, sizeof(Totals))
        for named in set(range(self.rules.named)).difference(self.who.tolist()):
            size = abs(self.rules.profile[<int>named].balance)
            self.absent.cost += sum(
                [
                    self.rules.wishes[<int>named * self.days + day].price
                    for day in range(0 if self.rules.plain else self.days)
                    if self.rules.wishes[<int>named * self.days + day].name != -1
                ]
            )
            self.absent.cost += size
            self.absent.squares += <int64_t>size * size
            self.absent.worst = max(self.absent.worst, size)
        self.c_evaluate()

    cdef int adopt(self, object grid, object who, object after) except -1:
        order = np.arange(len(who))
        if after is not None and self.rotates:
            order[: len(after)] = after
        if not np.array_equal(np.sort(order), np.arange(len(who))):
            raise ValueError("each line must follow exactly one other")
        self.links = frozen(np.array([order, np.argsort(order)], dtype=np.int32))
        self.size = len(who)
        self.who = who
        self.next = ints(self.links)
        self.previous = self.next + self.size
        self.grid = frozen(np.array(grid, dtype=np.int32, order="C").reshape(self.size, self.days))
        self.lines = np.zeros((self.size, sizeof(Line) // sizeof(int)), dtype=np.int32)
        self.stamps = np.zeros(self.size, dtype=np.int64)
        self.cell = ints(self.grid)
        self.profile = ints(who)
        self.line = <Line*>ints(self.lines)
        self.stamp = <uint64_t*>longs(self.stamps)
        return 0

    cdef void count(self, Totals* totals, int crew, const Line* line, int sign) noexcept nogil:
        """Add a line to the totals, or take it out. `worst` is left alone."""
        totals.faults += sign * line.faults
        totals.rota_faults += sign * line.rota_faults
        totals.cost += sign * (abs(line.balance) + line.cost)
        totals.squares += sign * <int64_t>line.balance * line.balance
        if self.profile[crew] < self.rules.named:
            totals.crews += sign * (line.duties > 0)
        else:
            totals.missing += sign * (line.duties > 0)
            totals.open += sign * line.duties * self.rules.profile[self.rules.named].missing

    cdef int worst_without(self, int one, int other) noexcept nogil:
        cdef int crew
        cdef int worst = self.absent.worst
        for crew in range(self.size):
            if crew != one and crew != other:
                worst = max(worst, abs(self.line[crew].balance))
        return worst

    cdef void score_of(self, const Totals* totals, Score* score) noexcept nogil:
        cdef int64_t crews = self.rules.named if totals.missing or self.rules.use_all else totals.crews
        cdef double fee = self.rules.swing + 1
        clear(score)
        score.broken[0] = totals.faults
        score.broken[1] = totals.rota_faults + self.misfits
        if self.aim == MEND:
            return
        if self.rules.profile[self.rules.named].missing:
            fee += OPEN_DUTY * self.rules.cells
        score.cost = fee * (crews + totals.missing - self.rules.fewest) + OPEN_DUTY * totals.open
        score.cost += totals.cost
        score.cost += totals.worst / (totals.worst + 1000.0) if self.aim == RANK else SQUARE * totals.squares

    cdef void rate_row(self, int crew, Line* line) noexcept nogil:
        cdef const int* before[<int>MOST_REACH]
        cdef const int* row = self.cell + crew * self.days
        cdef int back
        cdef int earlier = crew
        cdef int sundays = 0
        cdef int weekends = 0
        if not self.rotates:
            self.rules.rate(row, self.profile[crew], line)
            return
        for back in range(self.rules.weekly.reach):
            earlier = self.previous[earlier]
            before[back] = self.cell + earlier * self.days
            sundays += sundays == back and before[back][6] != OFF
            weekends += weekends == back and works_weekend(before[back])
        self.rules.rate_week(row, self.profile[crew], before, line)
        if line.duties == 0 or first_duty(self.rules, before[0]) == NULL:  # an empty line is in no rota
            line.rota_faults = line.duties == 0 and self.previous[crew] != crew
            return
        line.rota_faults = (row[6] != OFF and sundays >= self.rules.sundays) + (
            first_duty(self.rules, row).family != first_duty(self.rules, before[0]).family
        )
        line.rota_faults += works_weekend(row) and weekends >= self.rules.weekly.weekends
        if self.rules.weekly.same_group and self.previous[crew] != crew:
            line.rota_faults += group_at(self.rules, row, 0) != group_at(self.rules, before[0], 0)

    cdef int add_affected(self, int crew, int* rows, int count) noexcept nogil:
        cdef int _, at
        for _ in range(1 + self.rules.weekly.reach * self.rotates):
            rows[count] = crew
            at = 0
            while rows[at] != crew:
                at += 1
            count = count + (at == count)
            crew = self.next[crew]
        return count

    cdef int rota_length(self, int crew) noexcept nogil:
        cdef int length = 1
        cdef int other = self.next[crew]
        while other != crew:
            length = length + 1
            other = self.next[other]
        return length

    cdef int misfit(self, int length) noexcept nogil:
        return max(self.rules.weekly.fewest_lines - length, length - self.rules.weekly.most_lines, 0)

    cdef void refresh(self, int crew) noexcept nogil:
        """Bring a changed row's line, those that it bears on and the totals up to date, but for `worst`."""
        cdef int rows[MOST_REACH + 2]
        cdef int at
        for at in range(self.add_affected(crew, rows, 0)):
            self.refresh_one(rows[at])

    cdef void refresh_one(self, int crew) noexcept nogil:
        cdef const int* row = self.cell + crew * self.days
        cdef uint64_t stamp = 1
        cdef int day
        self.count(&self.totals, crew, self.line + crew, -1)
        self.rate_row(crew, self.line + crew)
        self.count(&self.totals, crew, self.line + crew, 1)
        for day in range(self.days):
            stamp = (stamp ^ (stamp >> 29) ^ <uint64_t>row[day]) * 0x9E3779B97F4A7C15ULL
        self.stamp[crew] = stamp

    cdef void rate_with(self, int crew, int donor, int first, int stop, Line* line) noexcept nogil:
        """The line that the crew would have with the donor's days from `first` up to `stop`."""
        cdef int[MOST_DAYS] row
        cdef int* own = self.cell + crew * self.days
        cdef Line later
        spliced(self, crew, donor, first, stop, row)
        if not self.rotates:
            self.rules.rate(row, self.profile[crew], line)
            return
        exchange_cells(own, row, first, stop)
        self.rate_row(crew, line)
        if self.next[crew] != crew:  # the next line's new faults count as its own
            self.rate_row(self.next[crew], &later)
            line.faults += max(later.faults - self.line[self.next[crew]].faults, 0)
        exchange_cells(own, row, first, stop)

    cdef int c_evaluate(self) except -1 nogil:
        cdef int crew, other
        self.totals = self.absent
        self.misfits = 0
        for crew in range(self.size if self.rotates else 0):
            other = self.next[crew]
            while other > crew:
                other = self.next[other]
            self.misfits += self.misfit(self.rota_length(crew)) if other == crew else 0
        memset(self.line, 0, self.size * sizeof(Line))
        for crew in range(self.size):
            self.refresh_one(crew)
        self.totals.worst = self.worst_without(-1, -1)
        self.score_of(&self.totals, &self.score)
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        cdef int crew
        cdef int days = self.days
        if self.profile != (<Roster>other).profile:
            with gil:
                self.adopt((<Roster>other).grid, (<Roster>other).who, None)
        for crew in range(self.size):
            if self.stamp[crew] != (<Roster>other).stamp[crew]:
                memcpy(self.cell + crew * days, (<Roster>other).cell + crew * days, days * sizeof(int))
                self.line[crew] = (<Roster>other).line[crew]
                self.stamp[crew] = (<Roster>other).stamp[crew]
        if self.rotates:
            memcpy(self.next, (<Roster>other).next, 2 * self.size * sizeof(int))
            memcpy(self.line, (<Roster>other).line, self.size * sizeof(Line))
        self.totals = (<Roster>other).totals
        self.absent = (<Roster>other).absent
        self.misfits = (<Roster>other).misfits
        return 0

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        return Roster(self.rules, self.grid, self.who, self.aim, self.after)

    def aiming(self, int aim):
        """A copy with another aim."""
        return Roster(self.rules, self.grid, self.who, aim, self.after)

    def cost_if_even(self, int64_t total):
        """What it would cost if its working crews shared this total balance as evenly as minutes allow."""
        require_ready(self)
        cdef Totals ideal = self.totals
        cdef Score score
        count = max(self.crews, 1)
        each, more = divmod(max(total, -total), count)
        ideal.cost = self.absent.cost + each * count + more
        ideal.squares = self.absent.squares + (count - more) * each * each + more * (each + 1) * (each + 1)
        ideal.worst = max(self.absent.worst, each + (more > 0))
        self.score_of(&ideal, &score)
        return score.cost

    @property
    def crews(self):
        """The number of crews with a duty."""
        return self.totals.crews + self.totals.missing

    @property
    def hours_cost(self):
        """The cost that the checker reports: that of balances, weeks, changes of duty and wishes."""
        return self.totals.cost

    @property
    def unnamed(self):
        """The number of working crews that are not named in the input."""
        return self.totals.missing

    @property
    def open(self):
        """The duties of the crews that a fixed list lacks."""
        return self.totals.open

    @property
    def balances(self):
        """Each crew's minutes over or under its normal time."""
        return self.lines[:, 3].copy()

    @property
    def faults(self):
        """Each crew's number of broken rules."""
        return self.lines[:, 0].copy()
