"""Two crews exchange the days from `c` up to `d`. The neighbourhoods differ in which they offer."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.stdlib cimport abs

from runcut_kernels.arrays cimport whole_numbers
from runcut_kernels.generator cimport Random, below, scrambled
from runcut_kernels.grid cimport StretchExchange, exchange_cells, row_of
from runcut_kernels.interfaces cimport Attributes, Move, Neighborhood, Perturbation, Solution, require_ready
from runcut_kernels.score cimport Score, clear, is_legal, subtract

from runcut_rostering.native.roster cimport MEND, RANK, Roster, Totals
from runcut_rostering.native.terms cimport MOST_REACH, OFF, Line, RowRules, group_at, rested

import numpy as np

cdef enum:
    PARTNERS = 64  # tried for one stretch


cdef inline bint groups_agree(
    RowRules terms, const int* one, const int* other, const Move* move, int day
) noexcept nogil:
    """False if the rows differ in group in the day's period, and the move takes only part of it."""
    cdef int first = terms.day[day].first, stop = terms.day[day].stop, own, theirs
    cdef int taken = (
        terms.day[min(move.d, stop)].weekdays_before - terms.day[max(move.c, first)].weekdays_before
    )
    if not terms.groups or taken in (0, terms.day[stop].weekdays_before - terms.day[first].weekdays_before):
        return True
    own, theirs = group_at(terms, one, day), group_at(terms, other, day)
    return own == theirs or own < 0 or theirs < 0


cdef inline bint joins(RowRules terms, const int* one, const int* other, int day) noexcept nogil:
    """Whether both crews get their rest if the rows cross over on the eve of the day."""
    if day == 0 or day == terms.days:
        return True
    return rested(terms, one[day - 1], other[day]) and rested(terms, other[day - 1], one[day])


cdef inline bint overruns(Roster roster, const Move* move, bint second) noexcept nogil:
    """Whether the first crew, or the second, would work too long a run near an end of the stretch."""
    cdef const int* own = roster.cell + (move.b if second else move.a) * roster.days
    cdef const int* donor = roster.cell + (move.a if second else move.b) * roster.days
    cdef int day, run = 0, longest = roster.terms.longest
    if longest >= roster.days or move.d == move.c + 1 and (own[move.c] != OFF or donor[move.c] == OFF):
        return False
    day = max(move.c - longest, 0)
    while day < min(move.d + longest, roster.days):
        run = (run + 1) * ((donor[day] if move.c <= day < move.d else own[day]) != OFF)
        if run > longest:
            return True
        day += 1
        if day == move.c + longest and day < move.d - longest:
            day, run = move.d - longest, 0
    return False


cdef inline bint promising(Roster roster, Move* move, bint rests, bint groups) noexcept nogil:
    cdef const int* one = roster.cell + move.a * roster.days
    cdef const int* other = roster.cell + move.b * roster.days
    if one[move.c] == other[move.c]:  # the same crew, or a day off for both
        return False
    if not roster.terms.plain and one[move.c] != OFF != other[move.c] and move.d - move.c < roster.days:
        if roster.terms.duty[one[move.c]].family != roster.terms.duty[other[move.c]].family and groups:
            return False
    if groups and not groups_agree(roster.terms, one, other, move, move.c):
        return False
    if groups and move.d > roster.terms.day[move.c].stop:
        if not groups_agree(roster.terms, one, other, move, move.d - 1):
            return False
    return not rests or joins(roster.terms, one, other, move.c) and joins(roster.terms, one, other, move.d)


cdef inline bint only_hours_change(Roster roster, const Move* move) noexcept nogil:
    """Whether two faultless crews trade alike duties on one day, amid the roster, and both stay rested."""
    cdef const int* one = roster.cell + move.a * roster.days
    cdef const int* other = roster.cell + move.b * roster.days
    cdef int day = move.c
    if move.d != day + 1 or one[day] == OFF or other[day] == OFF or day == 0 or move.d == roster.days:
        return False
    if min(roster.profile[move.a], roster.profile[move.b]) < roster.terms.named:
        return False
    if roster.line[move.a].faults or roster.line[move.b].faults or not roster.terms.plain:
        return False
    if OFF in (one[day - 1], other[day - 1], one[day + 1], other[day + 1]):
        return False
    if roster.terms.day[day].weekday:
        if roster.terms.duty[one[day]].group != roster.terms.duty[other[day]].group:
            return False
    return joins(roster.terms, one, other, day) and joins(roster.terms, one, other, day + 1)


cdef inline int worst_after(Roster roster, const Move* move, Line* one, Line* other) noexcept nogil:
    cdef int worst = roster.totals.worst
    if worst and worst in (abs(roster.line[move.a].balance), abs(roster.line[move.b].balance)):
        worst = roster.worst_without(move.a, move.b)
    return max(worst, abs(one.balance), abs(other.balance))


cdef void price_rows(Roster roster, int one, int other, Score* change) noexcept nogil:
    """The price of a change that has been made,
    to two rows of a roster that rotates or to what leads to them.
    """
    cdef int rows[2 * MOST_REACH + 3]
    cdef Totals totals = roster.totals
    cdef Line line
    cdef int at, count = roster.add_affected(other, rows, roster.add_affected(one, rows, 0))
    cdef bint strict = roster.aim != MEND and totals.faults == 0
    cdef int worst = roster.absent.worst
    clear(change)
    change.cost = INFINITY
    for at in range(count):
        roster.rate_row(rows[at], &line)
        if strict and line.faults:
            return
        roster.count(&totals, rows[at], roster.line + rows[at], -1)
        roster.count(&totals, rows[at], &line, 1)
        worst = max(worst, abs(line.balance)) if rows[at] == one or rows[at] == other else worst
    if roster.aim == RANK and (totals.squares or totals.worst):
        totals.worst = max(worst, roster.worst_without(one, other))
    roster.score_of(&totals, change)
    subtract(change, &roster.score)
    if roster.aim != MEND and (change.broken[0] > 0 or change.broken[1] > 0):
        change.cost = INFINITY


cdef void price_exchange(Roster roster, const Move* move, Score* change) noexcept nogil:
    """Only a roster that is being mended may gain faults."""
    cdef Line one = roster.line[move.a], other = roster.line[move.b]
    cdef Totals totals = roster.totals
    cdef int gain, allowed = one.faults + other.faults
    clear(change)
    change.cost = INFINITY
    if roster.rotates:
        exchange_cells(row_of(roster, move.a), row_of(roster, move.b), move.c, move.d)
        price_rows(roster, move.a, move.b, change)
        exchange_cells(row_of(roster, move.a), row_of(roster, move.b), move.c, move.d)
        return
    if only_hours_change(roster, move):
        gain = roster.terms.duty[roster.cell[move.b * roster.days + move.c]].balance
        gain -= roster.terms.duty[roster.cell[move.a * roster.days + move.c]].balance
        one.balance, other.balance = one.balance + gain, other.balance - gain
    else:
        if roster.aim != MEND and not allowed and (overruns(roster, move, 0) or overruns(roster, move, 1)):
            return
        roster.rate_with(move.a, move.b, move.c, move.d, &one)
        if roster.aim != MEND and one.faults > allowed:
            return
        roster.rate_with(move.b, move.a, move.c, move.d, &other)
        if roster.aim != MEND and one.faults + other.faults > allowed:
            return
    roster.count(&totals, move.a, roster.line + move.a, -1)
    roster.count(&totals, move.b, roster.line + move.b, -1)
    roster.count(&totals, move.a, &one, 1)
    roster.count(&totals, move.b, &other, 1)
    if roster.aim == RANK:
        totals.worst = worst_after(roster, move, &one, &other)
    roster.score_of(&totals, change)
    subtract(change, &roster.score)


cdef inline void exchange(Roster roster, const Move* move) noexcept nogil:
    roster.c_exchange(move.a, move.b, move.c, move.d)


cdef require_roster(solution):
    if not isinstance(solution, Roster):
        raise TypeError(f"this part works only on rostering, not on {type(solution).__name__}")
    require_ready(solution)


cdef class Exchange(StretchExchange):
    """Prices and makes an exchange of days between two crews. Subclasses choose the moves."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_roster(solution)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        price_exchange(<Roster>solution, move, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        exchange(<Roster>solution, move)
        return 0

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        """An exchange is its own reverse."""
        cdef uint64_t crews = <uint64_t>min(move.a, move.b) << 32 | max(move.a, move.b)
        out.made = out.dropped = scrambled(crews) + move.c * 1024 + move.d
        return 0


cdef class Stretches(Exchange):
    """One day, a few, or all up to an end of the roster. While there are faults, most moves touch one."""

    cdef double single
    cdef int faulty

    def __cinit__(self, double single):
        self.single = single

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return self.draw(<Roster>solution, random, move)

    cdef int draw(self, Roster roster, Random random, Move* move) noexcept nogil:
        cdef int _, day = below(random, roster.days)
        cdef bint rests = True, groups = True, needs_day_off = False
        if roster.size < 2 or roster.aim == MEND and is_legal(&roster.score):
            return 0
        move.a = below(random, roster.size)
        if roster.totals.faults and below(random, 4):
            move.a = self.find_faulty(roster, random)
            day = self.near_fault(roster, move.a, random)
            groups = not roster.line[move.a].mixed and below(random, 16)
            rests, needs_day_off = below(random, 4), below(random, 2)
        self.stretch(roster.days, day, random, move)
        if (
            not roster.terms.plain and roster.aim != MEND and below(random, 4) == 0
            and self.steadies(roster, random, move)
        ):
            return 1
        for _ in range(4 * PARTNERS if needs_day_off else PARTNERS):
            move.b = below(random, roster.size)
            if needs_day_off and roster.cell[move.b * roster.days + day] != OFF:
                continue
            if promising(roster, move, rests, groups):
                return 1
        return 0

    cdef bint steadies(self, Roster roster, Random random, Move* move) noexcept nogil:
        """Find the partner whose stretch has the duty that the crew has next to it,
        or the one that it wishes for.
        """
        cdef const int* row = row_of(roster, move.a)
        cdef int day = move.c, wanted = OFF, cell, who = roster.profile[move.a]
        if who < roster.terms.named and roster.terms.wishes[who * roster.days + day].name >= 0:
            wanted = roster.terms.wishes[who * roster.days + day].name
        elif roster.terms.weekly.duty_change:
            cell = row[move.c - 1] if move.c else OFF
            if move.d < roster.days and (cell == OFF or below(random, 2)):
                day, cell = move.d - 1, row[move.d]
            wanted = OFF if cell == OFF else roster.terms.duty[cell].name
        if wanted == OFF or (row[day] != OFF and roster.terms.duty[row[day]].name == wanted):
            return False
        for move.b in range(roster.size):
            cell = roster.cell[move.b * roster.days + day]
            if cell != OFF and roster.terms.duty[cell].name == wanted:
                return promising(roster, move, True, True)
        return False

    cdef void stretch(self, int days, int day, Random random, Move* move) noexcept nogil:
        cdef int length
        move.c, move.d = day, day + 1
        if below(random, 1024) < 1024 * self.single:
            return
        if below(random, 2):
            length = 2 + below(random, 3 if below(random, 2) else 14)
            move.c = max(day - below(random, length), 0)
            move.d = min(move.c + length, days)
        elif below(random, 2):
            move.d = days
        else:
            move.c = 0

    cdef int find_faulty(self, Roster roster, Random random) noexcept nogil:
        """The scan is long when faults are few, so in a walk its result serves for some moves."""
        cdef bint is_kept = random.in_bulk and self.faulty < roster.size and roster.line[self.faulty].faults
        if not is_kept or not below(random, 16):
            self.faulty = below(random, roster.size)
            while not roster.line[self.faulty].faults:
                self.faulty = self.faulty + 1 if self.faulty + 1 < roster.size else 0
        return self.faulty

    cdef int near_fault(self, Roster roster, int crew, Random random) noexcept nogil:
        cdef int day = roster.line[crew].fault_day
        if roster.terms.day[day].sunday and not below(random, 3):
            return day - 7 * below(random, day // 7 + 1)
        return max(day - below(random, 2 if below(random, 3) == 0 else 7), 0)


cdef class RotaLinks(Neighborhood):
    """Lines a and b exchange the lines that follow them. That joins two rotas, or cuts one in two."""

    def __cinit__(self):
        self.move_size = 2

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_roster(solution)

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        require_roster(solution)
        if not (0 <= min(move[:2]) < max(move[:2]) < solution.size and (<Roster>solution).rotates):
            raise IndexError(f"{move} does not name two lines of a roster that rotates")

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, size = (<Roster>solution).size
        if (
            not (<Roster>solution).rotates or size < 2
            or (<Roster>solution).aim == MEND and is_legal(&solution.score)
        ):
            return 0
        for _ in range(1 if is_legal(&solution.score) else PARTNERS):
            move.a = below(random, size)
            if (<Roster>solution).line[move.a].faults or (<Roster>solution).line[move.a].rota_faults:
                break
        move.a, move.b = (<Roster>solution).previous[move.a], below(random, size)
        return move.a != move.b

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef int misfits = (<Roster>solution).misfits
        relink(<Roster>solution, move.a, move.b, True)
        price_rows(<Roster>solution, (<Roster>solution).next[move.a], (<Roster>solution).next[move.b], change)
        relink(<Roster>solution, move.a, move.b, False)
        (<Roster>solution).misfits = misfits
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        relink(<Roster>solution, move.a, move.b, True)
        (<Roster>solution).refresh((<Roster>solution).next[move.a])
        (<Roster>solution).refresh((<Roster>solution).next[move.b])
        (<Roster>solution).score_of(&(<Roster>solution).totals, &solution.score)
        return 0


cdef void relink(Roster roster, int one, int other, bint measures) noexcept nogil:
    cdef int lengths[4]
    measures &= roster.terms.weekly.fewest_lines > 1 or roster.terms.weekly.most_lines < roster.size
    if measures:
        lengths[0], lengths[1] = roster.rota_length(one), roster.rota_length(other)
    roster.next[one], roster.next[other] = roster.next[other], roster.next[one]
    roster.previous[roster.next[one]], roster.previous[roster.next[other]] = one, other
    if not measures:
        return
    lengths[2], lengths[3] = roster.rota_length(one), roster.rota_length(other)
    if lengths[2] > lengths[0]:
        roster.misfits += roster.misfit(lengths[2]) - roster.misfit(lengths[0]) - roster.misfit(lengths[1])
    else:
        roster.misfits += roster.misfit(lengths[2]) + roster.misfit(lengths[3]) - roster.misfit(lengths[0])


cdef class Weekends(Exchange):
    """Exchanges of weekend days.

    `spans` lists the stretches on offer, each as its first day and the day after its last.
    """

    cdef const int[:, ::1] spans

    def __cinit__(self, spans):
        self.spans = whole_numbers(spans, "days").reshape(-1, 2)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_roster(solution)
        if not all([0 <= first < stop <= solution.days for first, stop in np.asarray(self.spans)]):
            raise ValueError("a span reaches outside the roster's days")

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int size = (<Roster>solution).size
        if size < 2 or not self.spans.shape[0]:
            return 0
        move.a, move.b, move.e = below(random, size), below(random, size), below(random, self.spans.shape[0])
        move.c, move.d = self.spans[move.e, 0], self.spans[move.e, 1]
        return self.changes(<Roster>solution, move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        cdef int size = (<Roster>solution).size
        if first:
            move.a = move.b = move.e = 0
        while size > 1:
            move.b += 1
            if move.b == size:
                move.a = (move.a + 1) % (size - 1)
                move.b, move.e = move.a + 1, move.e + (move.a == 0)
            if move.e >= self.spans.shape[0]:
                break
            move.c, move.d = self.spans[move.e, 0], self.spans[move.e, 1]
            if self.changes(<Roster>solution, move):
                return 1
        return 0

    cdef bint changes(self, Roster roster, const Move* move) noexcept nogil:
        cdef const int* one = roster.cell + move.a * roster.days
        cdef const int* other = roster.cell + move.b * roster.days
        return one[move.c] != other[move.c] or one[move.d - 1] != other[move.d - 1]


cdef class AllPairs(Perturbation):
    """On one random span, every pair of crews in turn makes the exchange, if the rules allow it."""

    cdef Weekends weekends

    def __cinit__(self, spans):
        self.weekends = Weekends(spans)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        self.weekends.prepare(solution)

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        cdef Move move
        cdef Score change
        cdef int one, other, span = below(random, self.weekends.spans.shape[0])
        if not self.weekends.spans.shape[0]:
            return 0
        move.c, move.d = self.weekends.spans[span, 0], self.weekends.spans[span, 1]
        for one in range((<Roster>solution).size):
            for other in range(one + 1, (<Roster>solution).size):
                move.a, move.b = one, other
                if self.weekends.changes(<Roster>solution, &move):
                    price_exchange(<Roster>solution, &move, &change)
                    if change.cost < INFINITY:
                        exchange(<Roster>solution, &move)
        return 0
