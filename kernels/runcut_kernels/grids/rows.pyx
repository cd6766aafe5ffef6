"""The cheapest legal row of one person, at given costs of the cells.

A pass backwards over the automaton prices the counters by Lagrange's multipliers. That guides a beam of
labels forwards, which keep the counters exactly. Where the beam loses no label that matters, its row is the
cheapest.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.generator cimport below, scrambled
from runcut_kernels.grid cimport row_of
from runcut_kernels.grids.solution cimport Edge, ShiftGrid, edges_of, one_more, prices_of
from runcut_kernels.interfaces cimport Solution, require_class
from runcut_kernels.search cimport Algorithm, Search, spend

import numpy as np

cdef enum:
    STEPS = 6  # of the multipliers, for each row
    FAR = 1 << 29

# How much a label's rank suffers for each unit by which it would miss a limit: a share of the multiplier, and
# of a typical price.
cdef double PULL = 0.3
cdef double LEAST_PULL = 0.2


cdef class RowSolver:
    """Solves rows of these rules with a beam of `width` labels a day. It belongs to one thread."""

    def __cinit__(self, GridRules rules not None, int width):
        nodes = (rules.days + 1) * int(rules.tables.automata[:, 1].max())
        kinds = 7 * (rules.values + 1) * rules.values
        self.rules = rules
        self.storage = (
            np.zeros(rules.days * rules.values), np.zeros(rules.people * rules.counters), np.zeros(kinds),
            np.zeros(nodes),
            *[np.zeros(size, dtype=np.int32) for size in (
                rules.days, kinds * rules.counters, rules.days * (rules.values + 1), nodes,
                3 * nodes * rules.counters,
            )],
        )
        self.cost = doubles(self.storage[0])
        self.multipliers = doubles(self.storage[1])
        self.toll = doubles(self.storage[2])
        self.onward = doubles(self.storage[3])
        self.row = ints(self.storage[4])
        self.add = ints(self.storage[5])
        self.choices = ints(self.storage[6])
        self.policy = ints(self.storage[7])
        self.ranges = ints(self.storage[8])
        self.widen(width)

    cdef int widen(self, int width) except -1:
        if not 0 < width <= 1 << 16:
            raise ValueError("a beam has 1 to 65,536 labels")
        room = width * (self.rules.values + 1)
        self.beam_storage = (
            np.zeros(room * sizeof(Label) // sizeof(double)), np.zeros(room),
            *[
                np.zeros(size, dtype=np.int32)
                for size in (room * self.rules.counters, 2 * width * self.rules.days, 4 * room)
            ],
        )
        self.labels = <Label*>doubles(self.beam_storage[0])
        self.ranks = doubles(self.beam_storage[1])
        self.counts = ints(self.beam_storage[2])
        self.trail = ints(self.beam_storage[3])
        self.slots = ints(self.beam_storage[4])
        self.width = width
        return 0

    cdef bint solve(self, int person, double upper) noexcept nogil:
        self.person = person
        self.states = self.rules.automata[person].states
        self.found = INFINITY
        list_choices(self)
        self.lowest = relax(self, upper)
        if self.lowest < upper - 1e-9:
            measure_ranges(self)
            self.lowest = max(self.lowest, search_beam(self, upper))
        return self.found < INFINITY


cdef inline int kind_of(RowSolver solver, int day, int last) noexcept nogil:
    """Where the tolls of a day's values begin."""
    return (day % 7 * (solver.rules.values + 1) + last + 1) * solver.rules.values


cdef void list_choices(RowSolver solver) noexcept nogil:
    """Note the values that each day allows, and the counters that can bind."""
    cdef int values = solver.rules.values
    cdef int counters = solver.rules.counters
    cdef const Limit* limits = solver.rules.limits + solver.person * counters
    cdef int day, value, counter, at
    cdef int kinds = 7 * (values + 1) * values
    cdef int* choices
    cdef bint is_barred[256]
    memset(is_barred, 0, sizeof(is_barred))
    solver.binding = 0
    for counter in range(counters):
        if limits[counter].most == 0 and limits[counter].least == 0:
            for value in range(values):
                is_barred[value] |= always_adds(solver, value, counter)
        if limits[counter].least > 0 or limits[counter].most < limits[counter].step * solver.rules.days:
            solver.counter[solver.binding] = counter
            solver.limit[solver.binding] = limits[counter]
            solver.binding += 1
    counters = solver.binding
    solver.binding = 0
    for counter in range(counters):
        if solver.limit[counter].least > 0 or can_rise(solver, solver.counter[counter], is_barred):
            solver.counter[solver.binding] = solver.counter[counter]
            solver.limit[solver.binding] = solver.limit[counter]
            solver.binding += 1
    for at in range(kinds):
        for counter in range(solver.binding):
            solver.add[at * solver.binding + counter] = solver.rules.adds[
                at * solver.rules.counters + solver.counter[counter]
            ]
    for day in range(solver.rules.days):
        choices = solver.choices + day * (values + 1)
        choices[0] = 0
        for value in range(values):
            if solver.cost[day * values + value] < INFINITY and not is_barred[value]:
                choices[0] += 1
                choices[choices[0]] = value


cdef bint always_adds(RowSolver solver, int value, int counter) noexcept nogil:
    cdef int at
    for at in range(7 * (solver.rules.values + 1)):
        if solver.rules.adds[(at * solver.rules.values + value) * solver.rules.counters + counter] == 0:
            return False
    return True


cdef bint can_rise(RowSolver solver, int counter, const bint* is_barred) noexcept nogil:
    cdef int at
    for at in range(7 * (solver.rules.values + 1) * solver.rules.values):
        if (
            solver.rules.adds[at * solver.rules.counters + counter]
            and not is_barred[at % solver.rules.values]
        ):
            return True
    return False


cdef inline double* multiplier(RowSolver solver, int binding) noexcept nogil:
    """It is positive where the counter's most binds, and negative where its least does."""
    return solver.multipliers + solver.person * solver.rules.counters + solver.counter[binding]


cdef double sweep_back(RowSolver solver) noexcept nogil:
    """Set `onward` and `policy` under the present multipliers, and return the bound that they give."""
    cdef int values = solver.rules.values
    cdef int day, state, at, counter, value, chosen
    cdef const Edge* edges
    cdef const int* choices
    cdef const double* cost
    cdef const double* toll
    cdef const double* later
    cdef double least, total, price
    cdef double constant = 0
    memset(solver.toll, 0, 7 * (values + 1) * values * sizeof(double))
    for counter in range(solver.binding):
        price = multiplier(solver, counter)[0]
        constant -= price * (solver.limit[counter].most if price > 0 else solver.limit[counter].least)
        for at in range(7 * (values + 1) * values if price else 0):
            solver.toll[at] += price * solver.add[at * solver.binding + counter]
    memset(solver.onward + solver.rules.days * solver.states, 0, solver.states * sizeof(double))
    for day in range(solver.rules.days - 1, -1, -1):
        choices = solver.choices + day * (values + 1)
        cost = solver.cost + day * values
        later = solver.onward + (day + 1) * solver.states
        for state in range(solver.states):
            edges = edges_of(solver.rules, solver.person) + state * values
            toll = solver.toll + kind_of(solver, day, edges.last)
            least = INFINITY
            chosen = 0
            for at in range(1, choices[0] + 1):
                value = choices[at]
                total = (
                    INFINITY if edges[value].broken else cost[value] + toll[value] + later[edges[value].next]
                )
                chosen = value if total < least else chosen
                least = min(least, total)
            solver.onward[day * solver.states + state] = least
            solver.policy[day * solver.states + state] = chosen
        solver.work += solver.states * choices[0] // 4
    return solver.onward[0] + constant


cdef double relax(RowSolver solver, double upper) noexcept nogil:
    """Improve the multipliers by Polyak's steps, and return their bound."""
    cdef double slope[MOST_COUNTERS]
    cdef double kept[MOST_COUNTERS]
    cdef double bound, norm, aim
    cdef double best = -INFINITY
    cdef double pace = 1
    cdef double* price
    cdef int step, counter
    for step in range(STEPS):
        bound = sweep_back(solver)
        if bound >= upper - 1e-9:
            return bound
        if bound > best:
            best = bound
            for counter in range(solver.binding):
                kept[counter] = multiplier(solver, counter)[0]
        else:
            pace /= 2
        norm = slopes(solver, slope)
        if norm == 0 or step == STEPS - 1:
            break
        aim = upper if upper < INFINITY else best + 0.1 * fabs(best) + solver.rules.unit
        for counter in range(solver.binding):
            price = multiplier(solver, counter)
            price[0] = stepped(
                price[0], pace * (aim - bound) * slope[counter] / (norm * solver.limit[counter].step)
            )
    if bound < best:
        for counter in range(solver.binding):
            multiplier(solver, counter)[0] = kept[counter]
        sweep_back(solver)
    return best


cdef inline double stepped(double price, double step) noexcept nogil:
    """A multiplier stops at 0 before it changes sides."""
    return 0 if price * (price + step) < 0 else price + step


cdef double slopes(RowSolver solver, double* slope) noexcept nogil:
    """By how many steps the policy's row is beyond each limit that matters.

    Returns the sum of the squares.
    """
    cdef int day, counter, value
    cdef int state = 0
    cdef const Edge* edge
    cdef double price
    cdef double norm = 0
    memset(slope, 0, solver.binding * sizeof(double))
    for day in range(solver.rules.days):
        value = solver.policy[day * solver.states + state]
        edge = edges_of(solver.rules, solver.person) + state * solver.rules.values + value
        for counter in range(solver.binding):
            slope[counter] += solver.add[(kind_of(solver, day, edge.last) + value) * solver.binding + counter]
        state = edge.next
    for counter in range(solver.binding):
        price = multiplier(solver, counter)[0]
        if price > 0 or (price == 0 and slope[counter] > solver.limit[counter].most):
            slope[counter] -= solver.limit[counter].most
        elif price < 0 or slope[counter] < solver.limit[counter].least:
            slope[counter] -= solver.limit[counter].least
        else:
            slope[counter] = 0
        slope[counter] /= solver.limit[counter].step
        norm += slope[counter] * slope[counter]
    return norm


cdef void measure_ranges(RowSolver solver) noexcept nogil:
    cdef int values = solver.rules.values
    cdef int binding = solver.binding
    cdef int day, state, at, counter, value, node
    cdef const Edge* edges
    cdef const int* choices
    cdef const int* add
    cdef const int* later
    cdef int* own
    memset(
        solver.ranges + 3 * binding * solver.rules.days * solver.states, 0,
        3 * binding * solver.states * sizeof(int)
    )
    for day in range(solver.rules.days - 1, -1, -1):
        choices = solver.choices + day * (values + 1)
        for state in range(solver.states):
            if solver.onward[day * solver.states + state] == INFINITY:
                continue
            edges = edges_of(solver.rules, solver.person) + state * values
            own = solver.ranges + 3 * binding * (day * solver.states + state)
            for counter in range(binding):
                own[counter] = FAR
                own[binding + counter] = 0
            for at in range(1, choices[0] + 1):
                value = choices[at]
                node = (day + 1) * solver.states + edges[value].next
                if edges[value].broken or solver.onward[node] == INFINITY:
                    continue
                add = solver.add + (kind_of(solver, day, edges.last) + value) * binding
                later = solver.ranges + 3 * binding * node
                for counter in range(binding):
                    own[counter] = min(own[counter], add[counter] + later[counter])
                    own[binding + counter] = max(
                        own[binding + counter], add[counter] + later[binding + counter]
                    )
                for counter in range(binding if value == solver.policy[day * solver.states + state] else 0):
                    own[2 * binding + counter] = add[counter] + later[2 * binding + counter]
        solver.work += solver.states * choices[0]


cdef double search_beam(RowSolver solver, double upper) noexcept nogil:
    """Set `row` and `found` if there is a row below `upper`. Returns a bound on all rows."""
    cdef Label* parents = solver.labels
    cdef double lost = upper
    cdef int day, at
    cdef int best = 0
    cdef int count = 1
    memset(parents, 0, sizeof(Label))
    memset(solver.counts, 0, solver.binding * sizeof(int))
    for day in range(solver.rules.days):
        count = keep_best(solver, day, extend(solver, day, count, upper), &lost)
        if count == 0:
            return lost
    for at in range(count):
        best = at if parents[at].cost < parents[best].cost else best
    if parents[best].cost >= upper - 1e-9:
        return lost
    solver.found = parents[best].cost
    for day in range(solver.rules.days - 1, -1, -1):
        solver.row[day] = solver.trail[2 * (day * solver.width + best) + 1]
        best = solver.trail[2 * (day * solver.width + best)]
    return min(lost, solver.found)


cdef int extend(RowSolver solver, int day, int count, double upper) noexcept nogil:
    """Make the children of a day's labels, and return their number. Of equal ones only the cheapest stays."""
    cdef int values = solver.rules.values
    cdef int binding = solver.binding
    cdef const int* choices = solver.choices + day * (values + 1)
    cdef Label* children = solver.labels + solver.width
    cdef double price[MOST_COUNTERS]
    cdef double pull[MOST_COUNTERS]
    cdef int parent, at, counter, value, node, slot, total, projected
    cdef int made = 0
    cdef int mask = 15
    cdef const Edge* edge
    cdef const int* add
    cdef const int* later
    cdef const Limit* limit
    cdef int* counts
    cdef Label child
    while mask < 2 * count * choices[0] - 1:
        mask = 2 * mask + 1
    memset(solver.slots, 255, (mask + 1) * sizeof(int))
    for counter in range(binding):
        price[counter] = multiplier(solver, counter)[0]
        pull[counter] = (
            PULL * fabs(price[counter]) + LEAST_PULL * solver.rules.unit / solver.limit[counter].step
        )
    for parent in range(count):
        for at in range(1, choices[0] + 1):
            value = choices[at]
            edge = edges_of(solver.rules, solver.person) + solver.labels[parent].state * values + value
            node = (day + 1) * solver.states + edge.next
            if edge.broken or solver.onward[node] == INFINITY:
                continue
            child.cost = solver.labels[parent].cost + solver.cost[day * values + value]
            child.bound = child.cost + solver.onward[node]
            child.rank = 0
            child.hash = edge.next
            add = solver.add + (kind_of(solver, day, edge.last) + value) * binding
            later = solver.ranges + 3 * binding * node
            counts = solver.counts + (solver.width + made) * binding
            for counter in range(binding):
                limit = solver.limit + counter
                total = counts[counter] = solver.counts[parent * binding + counter] + add[counter]
                if total + later[counter] > limit.most or total + later[binding + counter] < limit.least:
                    child.bound = INFINITY
                    break
                # A row that the policy would end far from a limit has to pay more than its bound says.
                projected = total + later[2 * binding + counter]
                child.bound += price[counter] * (total - (limit.most if price[counter] > 0 else limit.least))
                child.rank += pull[counter] * max(
                    projected - (limit.least if price[counter] < 0 else limit.most),
                    (limit.most if price[counter] > 0 else limit.least) - projected, 0,
                )
                child.hash = child.hash * 0x9E3779B97F4A7C15ULL + total
            if child.bound >= upper - 1e-9:
                continue
            child.rank += child.bound
            child.state = edge.next
            child.parent = parent
            child.value = value
            child.hash = scrambled(child.hash)
            slot = child.hash & mask
            while solver.slots[slot] >= 0 and children[solver.slots[slot]].hash != child.hash:
                slot = (slot + 1) & mask
            if solver.slots[slot] < 0:
                solver.slots[slot] = made
                children[made] = child
                made += 1
            elif child.cost < children[solver.slots[slot]].cost:
                children[solver.slots[slot]] = child
    solver.work += 4 * count * choices[0]
    return made


cdef int keep_best(RowSolver solver, int day, int made, double* lost) noexcept nogil:
    """Make the best children the next day's labels, and lower `lost` to the bound of any other."""
    cdef const Label* children = solver.labels + solver.width
    cdef double last = INFINITY
    cdef int at
    cdef int ties = solver.width
    cdef int count = 0
    if made > solver.width:
        for at in range(made):
            solver.ranks[at] = children[at].rank
        last = select(solver.ranks, made, solver.width - 1)
        for at in range(made):
            ties -= children[at].rank < last
    for at in range(made):
        ties -= children[at].rank == last
        if children[at].rank > last or (children[at].rank == last and ties < 0):
            lost[0] = min(lost[0], children[at].bound)
            continue
        solver.labels[count] = children[at]
        memcpy(
            solver.counts + count * solver.binding, solver.counts + (solver.width + at) * solver.binding,
            solver.binding * sizeof(int)
        )
        solver.trail[2 * (day * solver.width + count)] = children[at].parent
        solver.trail[2 * (day * solver.width + count) + 1] = children[at].value
        count += 1
    return count


cdef double select(double* numbers, int count, int rank) noexcept nogil:
    """The number that sorting would put at a rank, by Hoare's method."""
    cdef int left, right
    cdef int low = 0
    cdef int high = count - 1
    cdef double pivot
    while low < high:
        pivot = numbers[rank]
        left = low
        right = high
        while left <= right:
            while numbers[left] < pivot:
                left += 1
            while numbers[right] > pivot:
                right -= 1
            if left <= right:
                numbers[left], numbers[right] = numbers[right], numbers[left]
                left += 1
                right -= 1
        low = left if right < rank else low
        high = right if rank < left else high
    return numbers[rank]


cdef class ResolveRows(Algorithm):
    """Gives each person in turn the best legal row beside the others, until a round gains nothing."""

    cdef int width
    cdef RowSolver solver

    def __cinit__(self, int width=32):
        self.width = width

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        with gil:
            require_class(self, solution, ShiftGrid)
            self.solver = RowSolver((<ShiftGrid>solution).rules, self.width)
        cdef int people = (<ShiftGrid>solution).size
        cdef int person = below(search.random, people)
        cdef int idle = 0
        while idle < people and not search.over:
            person = (person + 1) % people
            idle = 0 if self.improve(<ShiftGrid>solution, person, search) else idle + 1
        return search.c_offer(solution)

    cdef bint improve(self, ShiftGrid grid, int person, Search search) except -1 nogil:
        cdef const int* row = row_of(grid, person)
        cdef int at, is_own
        cdef int values = grid.rules.values
        cdef double* cost = self.solver.cost
        cdef double own = 0
        for at in range(grid.days * values):
            is_own = row[at // values] == at % values
            cost[at] = prices_of(grid.rules, person)[at]
            cost[at] += one_more(grid.rules.need + at, grid.load[at] - is_own)
            if is_own:
                own += cost[at]
        self.solver.work = 0
        cdef bint gains = self.solver.solve(person, own if grid.is_row_legal(person) else INFINITY)
        if gains:
            grid.put(person, 0, grid.days, self.solver.row)
        spend(search, 1 + self.solver.work // WORK_AN_EVALUATION)
        return gains
