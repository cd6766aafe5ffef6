"""A grid of people by days, and its rules."""

from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport doubles, ints, whole_numbers
from runcut_kernels.grid cimport row_of
from runcut_kernels.interfaces cimport Solution, require_ready
from runcut_kernels.score cimport RULES, add, clear, score_tuple

import numpy as np

from runcut_kernels.grids.tables import grid_tables


cdef class GridRules:
    """GridRules(people, days, values, rules=(), *, cover=None, prices=0, allowed=True)\n--\n
    What makes a grid legal, and what it costs.

    Args:
        people: The number of rows.
        days: The number of columns.
        values: How many values a cell can have, such as a day off and each shift.
        rules: Each a `Runs`, `Succession`, `Count` or `Weekends`. Every row must keep them all.
        cover: The `Cover` that is wanted on each day.
        prices: By person, day and value, what that cell costs. This is where wishes go.
        allowed: By person, day and value, whether the cell may have it.
    """

    def __cinit__(self, int people, int days, int values, rules=(), *, cover=None, prices=0, allowed=True):
        self.tables = tables = grid_tables((people, days, values), tuple(rules), cover, prices, allowed)
        self.people = people
        self.days = days
        self.values = values
        self.counters = tables.limits.shape[1]
        self.price = doubles(tables.prices)
        self.need = <Need*>doubles(tables.cover)
        self.edges = <Edge*>ints(tables.edges)
        self.automata = <Automaton*>ints(tables.automata)
        self.adds = ints(tables.adds)
        self.limits = <Limit*>ints(tables.limits)
        amounts = np.abs(np.r_[tables.prices[np.isfinite(tables.prices)], tables.cover[..., 1:].ravel()])
        self.unit = np.quantile(amounts[amounts > 0], 0.25) if amounts.any() else 1
        self.is_whole = not (amounts % 1).any() and not (tables.cover % 1).any()


cdef class ShiftGrid(Grid):
    """ShiftGrid(rules, cells=None)\n--\n
    A value for each person on each day, such as a day off or a shift. It keeps its own score.

    Args:
        rules: Its `GridRules`.
        cells: The first values, by person and day. By default each cell has the lowest that is allowed.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, GridRules rules not None, cells=None):
        if self.storage is not None:
            raise TypeError(f"{type(self).__name__} is initialised once")
        self.rules = rules
        self.size = rules.people
        self.days = rules.days
        lengths = (
            [self.size * self.days] * 2 + [self.size * rules.counters, self.days * rules.values, self.size]
        )
        self.memory = sum(lengths)
        self.storage = np.zeros(self.memory + 2 * self.days, dtype=np.int32)
        self.cell = ints(self.storage)
        self.state = self.cell + <int>lengths[0]
        self.count = self.state + <int>lengths[1]
        self.load = self.count + <int>lengths[2]
        self.faults = self.load + <int>lengths[3]
        self.scratch = self.cell + self.memory
        self.keeps_score = True
        self.unit = rules.unit
        self.penalties = (10 * max(rules.tables.cover[..., 1:].max(), rules.unit),) * 2
        take(self, np.isfinite(rules.tables.prices).argmax(axis=2) if cells is None else cells)
        self.awaits_init = False

    cdef int c_evaluate(self) except -1 nogil:
        cdef int person, day, at, value, state
        cdef const Edge* edge
        cdef const Need* need
        cdef int* count
        clear(&self.score)
        memset(self.count, 0, (self.scratch - self.count) * sizeof(int))
        for person in range(self.size):
            state = 0
            count = self.count + person * self.rules.counters
            for day in range(self.days):
                value = self.cell[person * self.days + day]
                edge = edges_of(self.rules, person) + state * self.rules.values + value
                self.state[person * self.days + day] = state
                self.faults[person] += edge.broken
                self.load[day * self.rules.values + value] += 1
                self.score.cost += prices_of(self.rules, person)[day * self.rules.values + value]
                for at in range(self.rules.counters):
                    count[at] += adds_of(self.rules, day, edge.last, value)[at]
                state = edge.next
            self.score.broken[<int>SEQUENCE] += self.faults[person]
            self.score.broken[<int>COUNTS] += excess(self.rules, person, count)
        for at in range(self.days * self.rules.values):
            need = self.rules.need + at
            self.score.cost += max(
                need.under * (need.people - self.load[at]), need.over * (self.load[at] - need.people)
            )
        return 0

    cdef void price_row(self, int person, int begin, int end, const int* new, Score* change) noexcept nogil:
        cdef int count[MOST_COUNTERS]
        walk(self, person, begin, end, new, change, count, False)

    cdef void price_cover(self, int person, int begin, int end, const int* new, Score* change) noexcept nogil:
        cdef int day, comes, goes
        for day in range(begin, end):
            comes = day * self.rules.values + new[day]
            goes = day * self.rules.values + self.cell[person * self.days + day]
            if comes != goes:
                change.cost += one_more(self.rules.need + comes, self.load[comes])
                change.cost -= one_more(self.rules.need + goes, self.load[goes] - 1)

    cdef void put(self, int person, int begin, int end, const int* new) noexcept nogil:
        cdef int count[MOST_COUNTERS]
        cdef int* row = row_of(self, person)
        cdef int day
        cdef Score change
        clear(&change)
        walk(self, person, begin, end, new, &change, count, True)
        self.price_cover(person, begin, end, new, &change)
        for day in range(begin, end):
            self.load[day * self.rules.values + row[day]] -= 1
            self.load[day * self.rules.values + new[day]] += 1
            row[day] = new[day]
        memcpy(self.count + person * self.rules.counters, count, self.rules.counters * sizeof(int))
        self.faults[person] += <int>change.broken[<int>SEQUENCE]
        add(&self.score, &change)

    cdef bint is_row_legal(self, int person) noexcept nogil:
        return (
            not self.faults[person]
            and not excess(self.rules, person, self.count + person * self.rules.counters)
        )

    cdef void c_broken_shares(self, double* shares) noexcept nogil:
        cdef int person
        memset(shares, 0, RULES * sizeof(double))
        for person in range(self.size):
            shares[<int>SEQUENCE] += (self.faults[person] > 0) / <double>self.size
            shares[<int>COUNTS] += (
                excess(self.rules, person, self.count + person * self.rules.counters) > 0
            ) / <double>self.size

    cdef int c_assign(self, Solution other) except -1 nogil:
        memcpy(self.cell, (<ShiftGrid>other).cell, self.memory * sizeof(int))
        self.score = other.score
        return 0

    cdef bint c_matches(self, Solution twin) except -1:
        return (<ShiftGrid>twin).rules is self.rules

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef ShiftGrid twin = type(self).__new__(type(self))
        ShiftGrid.__init__(twin, self.rules, self.cells)
        twin.kin = self.kin
        if hasattr(self, "__dict__"):
            twin.__dict__.update(self.__dict__)
        return twin

    def replace(self, cells):
        """Take other values, by person and day."""
        require_ready(self)
        take(self, cells)

    def price(self, int person, row):
        """The change in (cost, violations) that `give` would make."""
        cdef Score change
        checked = checked_row(self, person, row)
        clear(&change)
        self.price_row(person, 0, self.days, ints(checked), &change)
        self.price_cover(person, 0, self.days, ints(checked), &change)
        return score_tuple(&change)

    def give(self, int person, row):
        """Give a person another value for each day."""
        checked = checked_row(self, person, row)
        require_allowed(self.rules, checked[None], person)
        self.put(person, 0, self.days, ints(checked))

    @property
    def cells(self):
        """A copy of the values, by person and day."""
        require_ready(self)
        return self.storage[: self.size * self.days].reshape(self.size, self.days).copy()


cdef inline double excess(GridRules rules, int person, const int* count) noexcept nogil:
    """By how many steps a row's counters are beyond their limits, each rounded up."""
    cdef const Limit* limit = rules.limits + person * rules.counters
    cdef int at, beyond
    cdef int total = 0
    for at in range(rules.counters):
        beyond = max(limit[at].least - count[at], 0) + max(count[at] - limit[at].most, 0)
        if beyond:
            total += (beyond + limit[at].step - 1) // limit[at].step
    return total


cdef inline void walk(
    ShiftGrid grid, int person, int begin, int end, const int* new, Score* change, int* count, bint commits
) noexcept nogil:
    """Run the old row and the new through the automaton, until their states meet again."""
    cdef int values = grid.rules.values
    cdef const Edge* edges = edges_of(grid.rules, person)
    cdef const double* price = prices_of(grid.rules, person)
    cdef const int* row = row_of(grid, person)
    cdef int* states = grid.state + person * grid.days
    cdef const Edge* old
    cdef const Edge* fresh
    cdef const int* comes
    cdef const int* goes
    cdef int at, value
    cdef int broken = 0
    cdef int day = begin
    cdef int state = states[begin]
    cdef int old_state = state
    memcpy(count, grid.count + person * grid.rules.counters, grid.rules.counters * sizeof(int))
    change.broken[<int>COUNTS] -= excess(grid.rules, person, count)
    while day < end or (day < grid.days and state != old_state):
        value = new[day] if day < end else row[day]
        old = edges + old_state * values + row[day]
        fresh = edges + state * values + value
        if commits:
            states[day] = state
        if old != fresh:
            broken += fresh.broken - old.broken
            change.cost += price[day * values + value] - price[day * values + row[day]]
            comes = adds_of(grid.rules, day, fresh.last, value)
            goes = adds_of(grid.rules, day, old.last, row[day])
            for at in range(grid.rules.counters):
                count[at] += comes[at] - goes[at]
        state = fresh.next
        old_state = old.next
        day += 1
    change.broken[<int>SEQUENCE] += broken
    change.broken[<int>COUNTS] += excess(grid.rules, person, count)


cdef object checked_values(GridRules rules, object cells, tuple shape):
    given = whole_numbers(cells, "values")
    if given.shape != shape or ((given < 0) | (given >= rules.values)).any():
        raise ValueError(f"this needs values from 0 to {rules.values - 1}, in the shape {shape}")
    return given


cdef object checked_row(ShiftGrid grid, int person, object row):
    require_ready(grid)
    if not 0 <= person < grid.size:
        raise IndexError(f"there is no person {person}")
    return checked_values(grid.rules, row, (grid.days,))


cdef int require_allowed(GridRules rules, object rows, int first) except -1:
    prices = np.take_along_axis(rules.tables.prices[first : first + len(rows)], rows[..., None], axis=2)
    for person, day, _ in np.argwhere(np.isinf(prices))[:1]:
        raise ValueError(f"person {first + person} is not allowed the value {rows[person, day]} on day {day}")
    return 0


cdef int take(ShiftGrid grid, object cells) except -1:
    given = checked_values(grid.rules, cells, (grid.size, grid.days))
    require_allowed(grid.rules, given, 0)
    grid.storage[: given.size] = given.ravel()
    return grid.c_evaluate()
