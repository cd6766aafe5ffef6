"""Two crews exchange the days from `c` up to `d`. The neighbourhoods differ in which they offer."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.stdlib cimport abs

from runcut_kernels.arrays cimport whole_numbers
from runcut_kernels.generator cimport Random, below, scrambled
from runcut_kernels.grid cimport Stretch, StretchExchange, exchange_cells, row_of
from runcut_kernels.interfaces cimport Attributes, Move, Neighborhood, Perturbation, Solution, require_ready
from runcut_kernels.score cimport Score, clear, is_legal, subtract

from runcut_rostering.native.roster cimport MEND, RANK, Roster, Totals
from runcut_rostering.native.terms cimport MOST_REACH, OFF, Line, RowRules, group_at, rested

import numpy as np

cdef enum:
    PARTNERS = 64  # tried for one stretch


cdef inline bint groups_agree(
    RowRules rules, const int* one, const int* other, const Stretch* move, int day
) noexcept nogil:
    """False if the rows differ in group in the day's period, and the move takes only part of it."""
    cdef int own, theirs
    cdef int first = rules.day[day].first
    cdef int stop = rules.day[day].stop
    cdef int taken = (
        rules.day[min(move.end, stop)].weekdays_before - rules.day[max(move.begin, first)].weekdays_before
    )
    if not rules.groups or taken in (0, rules.day[stop].weekdays_before - rules.day[first].weekdays_before):
        return True
    own = group_at(rules, one, day)
    theirs = group_at(rules, other, day)
    return own == theirs or own < 0 or theirs < 0


cdef inline bint joins(RowRules rules, const int* one, const int* other, int day) noexcept nogil:
    """Whether both crews get their rest if the rows cross over on the eve of the day."""
    if day == 0 or day == rules.days:
        return True
    return rested(rules, one[day - 1], other[day]) and rested(rules, other[day - 1], one[day])


cdef inline bint overruns(Roster roster, const Stretch* move, bint second) noexcept nogil:
    """Whether the first crew, or the second, would work too long a run near an end of the stretch."""
    cdef const int* own = roster.cell + (move.other if second else move.row) * roster.days
    cdef const int* donor = roster.cell + (move.row if second else move.other) * roster.days
    cdef int day
    cdef int run = 0
    cdef int longest = roster.rules.longest
    if (
        longest >= roster.days
        or move.end == move.begin + 1 and (own[move.begin] != OFF or donor[move.begin] == OFF)
    ):
        return False
    day = max(move.begin - longest, 0)
    while day < min(move.end + longest, roster.days):
        run = (run + 1) * ((donor[day] if move.begin <= day < move.end else own[day]) != OFF)
        if run > longest:
            return True
        day += 1
        if day == move.begin + longest and day < move.end - longest:
            day = move.end - longest
            run = 0
    return False


cdef inline bint promising(Roster roster, Stretch* move, bint rests, bint groups) noexcept nogil:
    cdef const int* one = roster.cell + move.row * roster.days
    cdef const int* other = roster.cell + move.other * roster.days
    if one[move.begin] == other[move.begin]:  # the same crew, or a day off for both
        return False
    if (
        not roster.rules.plain
        and one[move.begin] != OFF != other[move.begin]
        and move.end - move.begin < roster.days
    ):
        if (
            roster.rules.duty[one[move.begin]].family != roster.rules.duty[other[move.begin]].family
            and groups
        ):
            return False
    if groups and not groups_agree(roster.rules, one, other, move, move.begin):
        return False
    if groups and move.end > roster.rules.day[move.begin].stop:
        if not groups_agree(roster.rules, one, other, move, move.end - 1):
            return False
    return (
        not rests or joins(roster.rules, one, other, move.begin) and joins(roster.rules, one, other, move.end)
    )


cdef inline bint only_hours_change(Roster roster, const Stretch* move) noexcept nogil:
    """Whether two faultless crews trade alike duties on one day, amid the roster, and both stay rested."""
    cdef const int* one = roster.cell + move.row * roster.days
    cdef const int* other = roster.cell + move.other * roster.days
    cdef int day = move.begin
    if move.end != day + 1 or one[day] == OFF or other[day] == OFF or day == 0 or move.end == roster.days:
        return False
    if min(roster.profile[move.row], roster.profile[move.other]) < roster.rules.named:
        return False
    if roster.line[move.row].faults or roster.line[move.other].faults or not roster.rules.plain:
        return False
    if OFF in (one[day - 1], other[day - 1], one[day + 1], other[day + 1]):
        return False
    if roster.rules.day[day].weekday:
        if roster.rules.duty[one[day]].group != roster.rules.duty[other[day]].group:
            return False
    return joins(roster.rules, one, other, day) and joins(roster.rules, one, other, day + 1)


cdef inline int worst_after(Roster roster, const Stretch* move, Line* one, Line* other) noexcept nogil:
    cdef int worst = roster.totals.worst
    if worst and worst in (abs(roster.line[move.row].balance), abs(roster.line[move.other].balance)):
        worst = roster.worst_without(move.row, move.other)
    return max(worst, abs(one.balance), abs(other.balance))


cdef void price_rows(Roster roster, int one, int other, Score* change) noexcept nogil:
    """The price of a change that has been made,
    to two rows of a roster that rotates or to what leads to them.
    """
    cdef int rows[2 * MOST_REACH + 3]
    cdef Totals totals = roster.totals
    cdef Line line
    cdef int at
    cdef int count = roster.add_affected(other, rows, roster.add_affected(one, rows, 0))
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


cdef void price_exchange(Roster roster, const Stretch* move, Score* change) noexcept nogil:
    """Only a roster that is being mended may gain faults."""
    cdef Line one = roster.line[move.row]
    cdef Line other = roster.line[move.other]
    cdef Totals totals = roster.totals
    cdef int gain
    cdef int allowed = one.faults + other.faults
    clear(change)
    change.cost = INFINITY
    if roster.rotates:
        exchange_cells(row_of(roster, move.row), row_of(roster, move.other), move.begin, move.end)
        price_rows(roster, move.row, move.other, change)
        exchange_cells(row_of(roster, move.row), row_of(roster, move.other), move.begin, move.end)
        return
    if only_hours_change(roster, move):
        gain = roster.rules.duty[roster.cell[move.other * roster.days + move.begin]].balance
        gain -= roster.rules.duty[roster.cell[move.row * roster.days + move.begin]].balance
        one.balance = one.balance + gain
        other.balance = other.balance - gain
    else:
        if roster.aim != MEND and not allowed and (overruns(roster, move, 0) or overruns(roster, move, 1)):
            return
        roster.rate_with(move.row, move.other, move.begin, move.end, &one)
        if roster.aim != MEND and one.faults > allowed:
            return
        roster.rate_with(move.other, move.row, move.begin, move.end, &other)
        if roster.aim != MEND and one.faults + other.faults > allowed:
            return
    roster.count(&totals, move.row, roster.line + move.row, -1)
    roster.count(&totals, move.other, roster.line + move.other, -1)
    roster.count(&totals, move.row, &one, 1)
    roster.count(&totals, move.other, &other, 1)
    if roster.aim == RANK:
        totals.worst = worst_after(roster, move, &one, &other)
    roster.score_of(&totals, change)
    subtract(change, &roster.score)


cdef inline void exchange(Roster roster, const Stretch* move) noexcept nogil:
    roster.c_exchange(move.row, move.other, move.begin, move.end)


cdef require_roster(solution):
    if not isinstance(solution, Roster):
        raise TypeError(f"this part works only on rostering, not on {type(solution).__name__}")
    require_ready(solution)


cdef class Exchange(StretchExchange):
    """Prices and makes an exchange of days between two crews. Subclasses choose the moves."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_roster(solution)

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        price_exchange(<Roster>solution, move, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        exchange(<Roster>solution, move)
        return 0

    cdef int c_attributes(self, Solution solution, const Move* given, Attributes* out) except -1 nogil:
        """An exchange is its own reverse."""
        cdef const Stretch* move = <const Stretch*>given
        cdef uint64_t crews = <uint64_t>min(move.row, move.other) << 32 | max(move.row, move.other)
        out.made = out.dropped = scrambled(crews) + move.begin * 1024 + move.end
        return 0


cdef class Stretches(Exchange):
    """One day, a few, or all up to an end of the roster. While there are faults, most moves touch one."""

    cdef double single
    cdef int faulty

    def __cinit__(self, double single):
        self.single = single

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        return self.draw(<Roster>solution, random, move)

    cdef int draw(self, Roster roster, Random random, Stretch* move) noexcept nogil:
        cdef int _
        cdef int day = below(random, roster.days)
        cdef bint rests = True
        cdef bint groups = True
        cdef bint needs_day_off = False
        if roster.size < 2 or roster.aim == MEND and is_legal(&roster.score):
            return 0
        move.row = below(random, roster.size)
        if roster.totals.faults and below(random, 4):
            move.row = self.find_faulty(roster, random)
            day = self.near_fault(roster, move.row, random)
            groups = not roster.line[move.row].mixed and below(random, 16)
            rests = below(random, 4)
            needs_day_off = below(random, 2)
        self.stretch(roster.days, day, random, move)
        if (
            not roster.rules.plain and roster.aim != MEND and below(random, 4) == 0
            and self.steadies(roster, random, move)
        ):
            return 1
        for _ in range(4 * PARTNERS if needs_day_off else PARTNERS):
            move.other = below(random, roster.size)
            if needs_day_off and roster.cell[move.other * roster.days + day] != OFF:
                continue
            if promising(roster, move, rests, groups):
                return 1
        return 0

    cdef bint steadies(self, Roster roster, Random random, Stretch* move) noexcept nogil:
        """Find the partner whose stretch has the duty that the crew has next to it,
        or the one that it wishes for.
        """
        cdef const int* row = row_of(roster, move.row)
        cdef int cell
        cdef int day = move.begin
        cdef int wanted = OFF
        cdef int who = roster.profile[move.row]
        if who < roster.rules.named and roster.rules.wishes[who * roster.days + day].name >= 0:
            wanted = roster.rules.wishes[who * roster.days + day].name
        elif roster.rules.weekly.duty_change:
            cell = row[move.begin - 1] if move.begin else OFF
            if move.end < roster.days and (cell == OFF or below(random, 2)):
                day = move.end - 1
                cell = row[move.end]
            wanted = OFF if cell == OFF else roster.rules.duty[cell].name
        if wanted == OFF or (row[day] != OFF and roster.rules.duty[row[day]].name == wanted):
            return False
        for move.other in range(roster.size):
            cell = roster.cell[move.other * roster.days + day]
            if cell != OFF and roster.rules.duty[cell].name == wanted:
                return promising(roster, move, True, True)
        return False

    cdef void stretch(self, int days, int day, Random random, Stretch* move) noexcept nogil:
        cdef int length
        move.begin = day
        move.end = day + 1
        if below(random, 1024) < 1024 * self.single:
            return
        if below(random, 2):
            length = 2 + below(random, 3 if below(random, 2) else 14)
            move.begin = max(day - below(random, length), 0)
            move.end = min(move.begin + length, days)
        elif below(random, 2):
            move.end = days
        else:
            move.begin = 0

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
        if roster.rules.day[day].sunday and not below(random, 3):
            return day - 7 * below(random, day // 7 + 1)
        return max(day - below(random, 2 if below(random, 3) == 0 else 7), 0)


cdef class RotaLinks(Neighborhood):
    """Two lines exchange the lines that follow them. That joins two rotas, or cuts one in two."""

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

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        cdef int _
        cdef int size = (<Roster>solution).size
        if (
            not (<Roster>solution).rotates or size < 2
            or (<Roster>solution).aim == MEND and is_legal(&solution.score)
        ):
            return 0
        for _ in range(1 if is_legal(&solution.score) else PARTNERS):
            move.row = below(random, size)
            if (<Roster>solution).line[move.row].faults or (<Roster>solution).line[move.row].rota_faults:
                break
        move.row = (<Roster>solution).previous[move.row]
        move.other = below(random, size)
        return move.row != move.other

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        cdef int misfits = (<Roster>solution).misfits
        relink(<Roster>solution, move.row, move.other, True)
        price_rows(
            <Roster>solution, (<Roster>solution).next[move.row], (<Roster>solution).next[move.other], change
        )
        relink(<Roster>solution, move.row, move.other, False)
        (<Roster>solution).misfits = misfits
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Stretch* move = <const Stretch*>given
        relink(<Roster>solution, move.row, move.other, True)
        (<Roster>solution).refresh((<Roster>solution).next[move.row])
        (<Roster>solution).refresh((<Roster>solution).next[move.other])
        (<Roster>solution).score_of(&(<Roster>solution).totals, &solution.score)
        return 0


cdef void relink(Roster roster, int one, int other, bint measures) noexcept nogil:
    cdef int lengths[4]
    measures &= roster.rules.weekly.fewest_lines > 1 or roster.rules.weekly.most_lines < roster.size
    if measures:
        lengths[0] = roster.rota_length(one)
        lengths[1] = roster.rota_length(other)
    roster.next[one], roster.next[other] = roster.next[other], roster.next[one]
    roster.previous[roster.next[one]] = one
    roster.previous[roster.next[other]] = other
    if not measures:
        return
    lengths[2] = roster.rota_length(one)
    lengths[3] = roster.rota_length(other)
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

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        cdef int size = (<Roster>solution).size
        if size < 2 or not self.spans.shape[0]:
            return 0
        move.row = below(random, size)
        move.other = below(random, size)
        move.detail = below(random, self.spans.shape[0])
        move.begin = self.spans[move.detail, 0]
        move.end = self.spans[move.detail, 1]
        return self.changes(<Roster>solution, move)

    cdef int c_next(self, Solution solution, Move* given, bint first) except -1 nogil:
        cdef Stretch* move = <Stretch*>given
        cdef int size = (<Roster>solution).size
        if first:
            move.row = move.other = move.detail = 0
        while size > 1:
            move.other += 1
            if move.other == size:
                move.row = (move.row + 1) % (size - 1)
                move.other = move.row + 1
                move.detail = move.detail + (move.row == 0)
            if move.detail >= self.spans.shape[0]:
                break
            move.begin = self.spans[move.detail, 0]
            move.end = self.spans[move.detail, 1]
            if self.changes(<Roster>solution, move):
                return 1
        return 0

    cdef bint changes(self, Roster roster, const Stretch* move) noexcept nogil:
        cdef const int* one = roster.cell + move.row * roster.days
        cdef const int* other = roster.cell + move.other * roster.days
        return one[move.begin] != other[move.begin] or one[move.end - 1] != other[move.end - 1]


cdef class AllPairs(Perturbation):
    """On one random span, every pair of crews in turn makes the exchange, if the rules allow it."""

    cdef Weekends weekends

    def __cinit__(self, spans):
        self.weekends = Weekends(spans)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        self.weekends.prepare(solution)

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        cdef Stretch move
        cdef Score change
        cdef int one, other
        cdef int span = below(random, self.weekends.spans.shape[0])
        if not self.weekends.spans.shape[0]:
            return 0
        move.begin = self.weekends.spans[span, 0]
        move.end = self.weekends.spans[span, 1]
        for one in range((<Roster>solution).size):
            for other in range(one + 1, (<Roster>solution).size):
                move.row = one
                move.other = other
                if self.weekends.changes(<Roster>solution, &move):
                    price_exchange(<Roster>solution, &move, &change)
                    if change.cost < INFINITY:
                        exchange(<Roster>solution, &move)
        return 0
