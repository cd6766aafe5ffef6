"""The LP in which each person works a mixture of legal rows, by an augmented Lagrangian."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.grid cimport row_of
from runcut_kernels.grids.rows cimport WORK_AN_EVALUATION, RowSolver
from runcut_kernels.grids.solution cimport GridRules, Need, ShiftGrid, prices_of
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.search cimport Search, spend

import numpy as np

cdef enum:
    ROOM = 48  # for each person's rows
    SWEEPS_A_STEP = 2  # of the duals


cdef class RowMaster:
    """Holds some rows for each person, their weights, and the duals of the cover.

    Cells can be fixed at a value, as in a dive. `penalty` is the cost of a squared miss of the cover.
    """

    cdef public double penalty
    cdef GridRules rules
    cdef RowSolver solver
    cdef int* cells  # by person, row and day: the day times the values, plus the value
    cdef int* count  # by person, of rows
    cdef int* fixed  # by person and day: the value, or -1
    cdef double* weight  # by person and row, as are the next two
    cdef double* cost
    cdef double* reduced
    cdef double* load  # by day and value, as are the next two
    cdef double* centre  # the duals of the last step
    cdef double* dual  # the price of one more person, at the present load
    cdef tuple storage, saved

    def __cinit__(self, GridRules rules not None, int width):
        self.rules = rules
        self.solver = RowSolver(rules, width)
        self.penalty = rules.unit
        self.storage = (
            np.zeros((rules.people, ROOM, rules.days), dtype=np.int32),
            np.zeros(rules.people, dtype=np.int32),
            np.full((rules.people, rules.days), -1, dtype=np.int32), np.zeros((3, rules.people, ROOM)),
            np.zeros((3, rules.days * rules.values)),
        )
        self.cells = ints(self.storage[0])
        self.count = ints(self.storage[1])
        self.fixed = ints(self.storage[2])
        self.weight = doubles(self.storage[3][0])
        self.cost = doubles(self.storage[3][1])
        self.reduced = doubles(self.storage[3][2])
        self.load = doubles(self.storage[4][0])
        self.centre = doubles(self.storage[4][1])
        self.dual = doubles(self.storage[4][2])

    def widen(self, int width):
        """Give the beam so many labels."""
        self.solver.widen(width)

    def start_from(self, ShiftGrid grid not None, fixed):
        """Begin anew with a legal grid's rows, whose cells stay where `fixed` is true. The duals stay."""
        require_ready(grid)
        if grid.rules is not self.rules or not grid.legal:
            raise ValueError("the grid must be legal, and of the master's rules")
        cdef int person
        self.storage[2][:] = np.where(fixed, grid.cells, -1)
        for person in range(grid.size):
            self.count[person] = 0
            self.add_row(person, row_of(grid, person))
            self.weight[person * ROOM] = 1
        self.add_up()

    def fix(self, cells):
        """Keep the cells that are marked at the values of their persons' heaviest rows."""
        cdef int person, at, day
        cdef const int* row
        cdef double total
        self.storage[2][:] = np.where(cells, self.heaviest()[0], self.storage[2])
        for person in range(self.rules.people):
            total = 0
            for at in range(self.count[person] - 1, -1, -1):
                row = self.row(person, at)
                for day in range(self.rules.days):
                    if self.fixed[person * self.rules.days + day] not in (-1, row[day] % self.rules.values):
                        self.drop_row(person, at)
                        break
                else:
                    total += self.weight[person * ROOM + at]
            for at in range(self.count[person]):
                self.weight[person * ROOM + at] /= total
        self.add_up()

    def settle(self, int sweeps, Search search not None):
        """Move the weights and the duals towards the optimum over the present rows. Returns the cost."""
        cdef int sweep, person, at
        cdef long long work = 0
        cdef double total = 0
        cdef const Need* need
        with nogil:
            for sweep in range(1, sweeps + 1):
                for person in range(self.rules.people):
                    if self.count[person] > 1:
                        self.shift_weights(person)
                        work += self.count[person] * self.rules.days
                if sweep % SWEEPS_A_STEP == 0:
                    memcpy(self.centre, self.dual, self.rules.days * self.rules.values * sizeof(double))
                    for at in range(self.rules.days * self.rules.values):
                        self.move_load(at, 0)
            for at in range(self.rules.days * self.rules.values):
                need = self.rules.need + at
                total += max(
                    need.under * (need.people - self.load[at]), need.over * (self.load[at] - need.people)
                )
            for person in range(self.rules.people):
                for at in range(person * ROOM, person * ROOM + self.count[person]):
                    total += self.weight[at] * self.cost[at]
            spend(search, 1 + work // (4 * WORK_AN_EVALUATION))
        return total

    def price(self, Search search not None):
        """Give each person the best row at the present duals.

        Returns what the new rows gain in all, and a bound on every grid that keeps the fixed cells.
        """
        cdef int person, at
        cdef double own
        cdef double gain = 0
        cdef double bound = 0
        with nogil:
            for at in range(self.rules.days * self.rules.values):
                bound -= self.centre[at] * self.rules.need[at].people
            for person in range(self.rules.people):
                if search.over:
                    bound = -INFINITY
                    break
                own = self.reduce_costs(person, self.centre)
                if not self.set_costs(person):
                    bound += own
                    continue
                self.solver.work = 0
                if self.solver.solve(person, own):
                    gain += own - self.solver.found
                    self.add_row(person, self.solver.row)
                bound += min(self.solver.lowest, own)
                spend(search, 1 + self.solver.work // WORK_AN_EVALUATION)
        return gain, bound

    def heaviest(self):
        """Each person's row of most weight, and the share of the person's mixture that has each of its cells.
        """
        rows, count, _, (weights, _, _), _ = self.storage
        weights = weights * (np.arange(ROOM) < count[:, None])
        best = rows[np.arange(len(rows)), weights.argmax(axis=1)]
        return best % self.rules.values, np.einsum("pr,prd->pd", weights, rows == best[:, None])

    def save(self):
        """Remember the rows, weights, duals and fixed cells, for `restore`."""
        self.saved = tuple([array.copy() for array in self.storage])

    def restore(self):
        """Go back to what was last saved."""
        for array, saved in zip(self.storage, self.saved or ()):
            array[...] = saved

    @property
    def estimate(self):
        """The least cost of the present rows at the present duals, which is about that of their LP."""
        cdef int at
        cdef double total = 0
        for at in range(self.rules.days * self.rules.values):
            total -= self.centre[at] * self.rules.need[at].people
        for at in range(self.rules.people):
            total += self.reduce_costs(at, self.centre)
        return total

    @property
    def duals(self):
        """A copy of the duals."""
        return self.storage[4][1].copy()

    def take_duals(self, duals):
        """Go back to earlier duals."""
        cover = self.rules.tables.cover.reshape(-1, 3)
        self.storage[4][1] = np.clip(np.asarray_chkfinite(duals), -cover[:, 1], cover[:, 2])
        self.add_up()

    cdef inline int* row(self, int person, int at) noexcept nogil:
        return self.cells + <size_t>(person * ROOM + at) * self.rules.days

    cdef inline void move_load(self, int at, double by) noexcept nogil:
        cdef const Need* need = self.rules.need + at
        self.load[at] += by
        self.dual[at] = min(
            max(self.centre[at] + self.penalty * (self.load[at] - need.people), -need.under), need.over
        )

    cdef void add_up(self) noexcept nogil:
        cdef int person, at, day
        memset(self.load, 0, self.rules.days * self.rules.values * sizeof(double))
        for person in range(self.rules.people):
            for at in range(self.count[person]):
                for day in range(self.rules.days):
                    self.load[self.row(person, at)[day]] += self.weight[person * ROOM + at]
        for at in range(self.rules.days * self.rules.values):
            self.move_load(at, 0)

    cdef double reduce_costs(self, int person, const double* duals) noexcept nogil:
        """Set the reduced costs of a person's rows, and return the least."""
        cdef int at, day
        cdef const int* row
        cdef double total
        cdef double least = INFINITY
        for at in range(self.count[person]):
            row = self.row(person, at)
            total = self.cost[person * ROOM + at]
            for day in range(self.rules.days):
                total += duals[row[day]]
            self.reduced[person * ROOM + at] = total
            least = min(least, total)
        return least

    cdef void shift_weights(self, int person) noexcept nogil:
        """Move weight from each row to the cheapest, as far as that pays."""
        cdef double least = self.reduce_costs(person, self.dual)
        cdef int at
        cdef int best = 0
        while best + 1 < self.count[person] and self.reduced[person * ROOM + best] != least:
            best += 1
        for at in range(self.count[person]):
            if at != best and self.weight[person * ROOM + at] > 0:
                self.shift_weight(person, at, best)

    cdef inline void shift_weight(self, int person, int source, int target) noexcept nogil:
        cdef const int* goes = self.row(person, source)
        cdef const int* comes = self.row(person, target)
        cdef double slope = self.cost[person * ROOM + source] - self.cost[person * ROOM + target]
        cdef int day
        cdef int differing = 0
        for day in range(self.rules.days):
            slope += self.dual[goes[day]] - self.dual[comes[day]]
            differing += goes[day] != comes[day]
        cdef double amount = slope / (1.5 * self.penalty * max(differing, 1))
        amount = min(max(amount, -self.weight[person * ROOM + target]), self.weight[person * ROOM + source])
        self.weight[person * ROOM + source] -= amount
        self.weight[person * ROOM + target] += amount
        for day in range(self.rules.days if amount else 0):
            if goes[day] != comes[day]:
                self.move_load(goes[day], -amount)
                self.move_load(comes[day], amount)

    cdef bint set_costs(self, int person) noexcept nogil:
        """Give the solver the person's reduced costs. Returns whether any cell is free."""
        cdef const int* fixed = self.fixed + person * self.rules.days
        cdef int day, value, at
        cdef bint has_choice = False
        for day in range(self.rules.days):
            has_choice |= fixed[day] < 0
            for value in range(self.rules.values):
                at = day * self.rules.values + value
                self.solver.cost[at] = prices_of(self.rules, person)[at] + self.centre[at]
                if fixed[day] >= 0 and fixed[day] != value:
                    self.solver.cost[at] = INFINITY
        return has_choice

    cdef void add_row(self, int person, const int* values) noexcept nogil:
        if self.count[person] == ROOM:
            self.make_room(person)
        cdef int day
        cdef int at = person * ROOM + self.count[person]
        cdef int* row = self.row(person, self.count[person])
        self.count[person] += 1
        self.weight[at] = self.cost[at] = 0
        for day in range(self.rules.days):
            row[day] = day * self.rules.values + values[day]
            self.cost[at] += prices_of(self.rules, person)[row[day]]

    cdef void make_room(self, int person) noexcept nogil:
        """Drop the lightest row, or of those without weight the dearest. The heaviest takes its weight."""
        cdef double* weight = self.weight + person * ROOM
        cdef const double* reduced = self.reduced + person * ROOM
        cdef int at, day
        cdef int worst = 0
        cdef int heaviest = 0
        for at in range(ROOM):
            heaviest = at if weight[at] > weight[heaviest] else heaviest
            if weight[at] < weight[worst] or (weight[at] == weight[worst] and reduced[at] > reduced[worst]):
                worst = at
        heaviest = (worst + 1) % ROOM if heaviest == worst else heaviest
        for day in range(self.rules.days):
            self.move_load(self.row(person, worst)[day], -weight[worst])
            self.move_load(self.row(person, heaviest)[day], weight[worst])
        weight[heaviest] += weight[worst]
        self.drop_row(person, worst)

    cdef void drop_row(self, int person, int at) noexcept nogil:
        self.count[person] -= 1
        cdef int last = self.count[person]
        if at != last:
            memcpy(self.row(person, at), self.row(person, last), self.rules.days * sizeof(int))
            self.weight[person * ROOM + at] = self.weight[person * ROOM + last]
            self.cost[person * ROOM + at] = self.cost[person * ROOM + last]
