"""The graph that a declaration's labels travel, and their completion bounds by the load alone."""

from libc.math cimport INFINITY, floor, fmod
from libc.stdlib cimport free
from libc.string cimport memcpy

from runcut_kernels.arrays cimport address, doubles, frozen, ints, resized
from runcut_kernels.chains.rules cimport ENDS, checked_items, deviation
from runcut_kernels.pricing.cells cimport lower
from runcut_kernels.pricing.fixings cimport Fixings, allows
from runcut_kernels.resources cimport machine as m
from runcut_kernels.score cimport Score, clear, is_legal

import math

import numpy as np

cdef enum:
    CELLS = 64  # about so many, up to the load's limit
    FINE = 4  # cells of an ending to one of a node
    PADDING = 16
    MOST_COUNTERS_IN_CELLS = 64

cdef double HUGE = 1e15

ctypedef struct Found:  # an arc whose target is not numbered yet
    Arc arc
    int target


cdef class StateGraph:
    """All steps among `items`, which become rows 0, 1 and on.
    Stopped, or past `most_arcs`, it is not `complete`.
    """

    def __cinit__(
        self, DeclaredRules rules not None, items, int kind=0, int most_arcs=1 << 30, should_stop=None
    ):
        if rules.compiled is None:
            raise TypeError("the rules are not initialised")
        if not rules.ordered or not 0 <= kind < rules.kinds:
            raise ValueError("a graph is for chains in order, of a kind that exists")
        self.items = frozen(checked_items(rules, items))
        self.kind = kind
        self.program = &rules.program
        self.rules = rules
        self.size = len(self.items)
        # Each cell has a range for each counter, which takes too long where there are very many.
        self._choose_cells(rules.compiled.load if self.program.counters <= MOST_COUNTERS_IN_CELLS else None)
        cdef Builder builder = Builder(self)
        if not builder.build(most_arcs, should_stop):
            return
        if builder.is_negative:  # cells start at 0, so they would overrate such a load
            self._choose_cells(None)
            Builder(self).build(1 << 30, None)
        self.arcs = <Arc*>resized(NULL, self.arc_count * sizeof(Arc))
        self.bounds = <float*>resized(NULL, (self.node_count + 1) * <size_t>self.stride * sizeof(float))
        self._tabulate_endings()
        self.complete = True
        self.restrict(Fixings(self.size))

    def __dealloc__(self):
        free(self.node)
        free(self.arcs)
        free(self.all_arcs)
        free(self.closings)
        free(self.ranges)
        free(self.bounds)

    cdef object _choose_cells(self, load):
        self.load = -1
        self.grain = INFINITY
        self.cells = 1
        self.stride = 1
        if load is not None:
            self.load = self.rules.compiled.resources.index(load)
            self.grain = 2.0 ** round(math.log2(load.limit / CELLS))
            self.cells = int(load.limit / self.grain) + 2
            self.stride = self.cells + PADDING

    cdef object _tabulate_endings(self):
        """By ending and fine cell: the least that `finish` can cost, and the range of each count."""
        cdef int width = 2 * self.program.resources
        cdef int fine = FINE * self.cells if self.load >= 0 else 1
        cdef int ending, cell, at
        self.endings = np.zeros((len(self.states), fine, 1 + 2 * self.program.counters))
        cdef Workspace space = Workspace(self.rules)
        cdef double* out = doubles(self.endings)
        cdef double* inputs = space.machine.register + m.INPUTS
        cdef const double* ranges
        cdef Score score
        for ending in range(len(self.states)):
            ranges = doubles(self.ending_ranges[ending])
            for cell in range(fine):
                memcpy(inputs, ranges, 2 * width * sizeof(double))
                if self.load >= 0:
                    at = self.load
                    inputs[at] = max(ranges[at], cell * self.grain / FINE)
                    inputs[width + at] = max(
                        min(ranges[width + at], (cell + 1) * self.grain / FINE), inputs[at]
                    )
                clear(&score)
                m.finish(&space.machine, m.ENCLOSING, self.states[ending], self.kind, &score, out + 1)
                out[0] = score.cost if is_legal(&score) else INFINITY
                out += 1 + 2 * self.program.counters

    def priced_floors(self, prices):
        """By ending and fine cell: the least that `finish` and the counters' prices add from
        there upwards.
        """
        own = np.asarray(prices, dtype=np.float64)[: self.program.counters]
        floors = self.endings[:, :, 0] + self.endings[:, :, 1:] @ np.r_[
            np.maximum(own, 0), np.minimum(own, 0)
        ]
        return np.ascontiguousarray(np.minimum.accumulate(floors[:, ::-1], axis=1)[:, ::-1])

    def restrict(self, Fixings fixings not None, bint tighter=False):
        """Leave open only the arcs that the fixings allow; if they are `tighter`, of those open now."""
        if fixings.size != self.size or not self.complete:
            raise ValueError("the fixings are for another graph, or the graph is not complete")
        cdef int index, at, first, last
        cdef int count = 0
        cdef const Arc* given = self.arcs if tighter else self.all_arcs
        cdef Node* node
        with nogil:
            for index in range(1, self.node_count):
                node = &self.node[index]
                first, last = (node.first, node.last) if tighter else (node.first_of_all, node.last_of_all)
                node.first = count
                for at in range(first, last):
                    if allows(fixings, self.node[given[at].source].row, node.row):
                        self.arcs[count] = given[at]
                        count += 1
                node.last = count
                node.closes = allows(fixings, node.row, self.size)
        self.open_count = count

    def mark_links(self, linked):
        """Set linked[before, after] for each pair of rows that an arc joins. The last row is the outside."""
        cdef unsigned char* mark = <unsigned char*>address(linked, b"B", 1)
        cdef int index, at
        if linked.shape != (self.size + 1, self.size + 1) or not self.complete:
            raise ValueError("the array is for another graph, or the graph is not complete")
        for index in range(1, self.node_count):
            for at in range(self.node[index].first_of_all, self.node[index].last_of_all):
                mark[self.node[self.all_arcs[at].source].row * (self.size + 1LL) + self.node[index].row] = 1

    cdef void look_ahead(self, const double* duals, const double* floors) noexcept nogil:
        """Work out the completion bounds, from the last item back."""
        cdef int index, at, cell, first, flat
        cdef const Node* node
        cdef const Arc* arc
        cdef float* row
        cdef float* out
        cdef float step
        for index in range(self.node_count):
            end_at(self, index, floors)
        for index in range(self.node_count - 1, 0, -1):
            node = &self.node[index]
            row = bounds_of(self, index)
            for cell in range(node.least_cell):
                row[cell] = row[node.least_cell]
            if row[0] == INFINITY:
                continue
            if self.cells == 1:
                step = row[0] - duals[node.row]
                for at in range(node.first, node.last):
                    arc = &self.arcs[at]
                    self.bounds[arc.source] = min(self.bounds[arc.source], step + arc.cost)
                continue
            for at in range(node.first, node.last):
                arc = &self.arcs[at]
                out = bounds_of(self, arc.source)
                step = arc.cost - duals[node.row]
                first = self.node[arc.source].least_cell
                flat = min(arc.low - arc.shift, arc.top + 1)
                for cell in range(first, flat):
                    out[cell] = min(out[cell], step + row[arc.low])
                first = max(first, flat)
                # Whole blocks may reach past `top`. That only lowers bounds, which stay bounds.
                lower(out + first, row + first + arc.shift, step, arc.top + 1 - first)


cdef inline void end_at(StateGraph graph, int index, const double* floors) noexcept nogil:
    cdef const Node* node = &graph.node[index]
    cdef float* row = bounds_of(graph, index)
    cdef const Closing* closing
    cdef int at, cell
    cdef int fine = FINE * graph.cells
    cdef double load
    for cell in range(graph.stride):
        row[cell] = INFINITY
    for at in range(node.first_closing, node.last_closing if node.closes else 0):
        closing = &graph.closings[at]
        if graph.load < 0:
            row[0] = min(row[0], closing.cost + floors[closing.ending])
            continue
        for cell in range(node.least_cell, graph.cells):
            load = max(cell * graph.grain - node.bias, 0)
            if load > closing.limit + 1e-9:
                break
            load = min(max(max(load + closing.add, closing.floor), 0) * FINE / graph.grain, fine - 1)
            row[cell] = min(row[cell], closing.cost + floors[closing.ending * fine + <int>load])


cdef class Builder:
    """Lays out a graph row by row, with the range of each resource at each node."""

    cdef StateGraph graph
    cdef Workspace space
    cdef const Program* program
    cdef const int* item
    cdef int* first_node  # by row
    cdef int* node_of  # by state, for the row at hand; or 0
    cdef double* reach  # the ranges after a step
    cdef Found* found
    cdef int found_count, found_room, width
    cdef bint is_negative
    cdef tuple storage

    def __cinit__(self, StateGraph graph not None):
        if graph.complete or graph.rules is None:
            raise TypeError("only a graph's own constructor builds it")
        self.graph = graph
        self.program = graph.program
        self.space = Workspace(graph.rules, 16384)
        self.width = 2 * self.program.resources
        self.storage = (
            np.zeros(graph.size + 1, dtype=np.int32), np.zeros(self.program.seen_states, dtype=np.int32),
            np.zeros(2 * self.width + 1),
        )
        self.item = ints(graph.items)
        self.first_node = ints(self.storage[0])
        self.node_of = ints(self.storage[1])
        self.reach = doubles(self.storage[2])

    def __dealloc__(self):
        free(self.found)

    cdef int build(self, int most_arcs, should_stop) except -1:
        cdef StateGraph graph = self.graph
        cdef int row, at
        graph.node_count = graph.arc_count = graph.closing_count = 0
        for at in range(self.width):
            self.reach[at] = self.reach[self.width + at] = 0 if 2 * at < self.width else -HUGE
        self.add_node(graph.size, m.OUTSIDE, 0)
        for at in range(0, graph.size, 64):
            with nogil:
                for row in range(at, min(at + 64, graph.size)):
                    self.add_row(row)
            if graph.arc_count > most_arcs or should_stop is not None and should_stop():
                return 0
        self.add_closings()
        return 1

    cdef int add_node(self, int row, int item, int state) except -1 nogil:
        """Its ranges are `reach`."""
        cdef int index = self.graph.node_count
        cdef double bias = 0
        if index == self.graph.node_room:
            self.graph.node = <Node*>resized(self.graph.node, (2 * index + 64) * sizeof(Node))
            self.graph.ranges = <double*>resized(
                self.graph.ranges, (2 * index + 64) * sizeof(double) * 2 * self.width
            )
            self.graph.node_room = 2 * index + 64
        if item != m.OUTSIDE and self.graph.load >= 0:
            bias = fmod(
                self.graph.grain - fmod(self.graph.rules.end[item], self.graph.grain), self.graph.grain
            )
        self.graph.node[index] = Node(row, item, state, 0, 0, 0, 0, 0, 0, 0, False, bias)
        memcpy(self.ranges_of(index), self.reach, 2 * self.width * sizeof(double))
        self.graph.node_count += 1
        return index

    cdef inline double* ranges_of(self, int index) noexcept nogil:
        return self.graph.ranges + <size_t>index * 2 * self.width

    cdef int add_row(self, int row) except -1 nogil:
        cdef int earlier, index, before
        cdef int item = self.item[row]
        self.first_node[row] = self.graph.node_count
        self.found_count = 0
        self.link(0, row)
        for earlier in range(row - 1, -1, -1):
            before = self.item[earlier]
            if self.graph.rules.start[item] - self.graph.rules.end[before] > self.graph.rules.horizon:
                continue
            if m.answer(&self.space.machine, m.FOLLOWING, before, item):
                for index in range(self.first_node[earlier], self.first_node[earlier + 1]):
                    self.link(index, row)
        if self.graph.arc_count + self.found_count > self.graph.arc_room:
            self.graph.arc_room = (self.graph.arc_count + self.found_count) // 2 * 3 + 1024
            self.graph.all_arcs = <Arc*>resized(self.graph.all_arcs, self.graph.arc_room * sizeof(Arc))
        for index in range(self.first_node[row], self.graph.node_count):
            self.settle(index)
        return 0

    cdef void settle(self, int index) noexcept nogil:
        cdef Node* node = &self.graph.node[index]
        cdef int at
        self.node_of[node.state] = 0
        node.first_of_all = self.graph.arc_count
        for at in range(self.found_count):
            if self.found[at].target == index:
                self.graph.all_arcs[self.graph.arc_count] = self.found[at].arc
                self.graph.arc_count += 1
        node.last_of_all = self.graph.arc_count
        if self.graph.load >= 0:
            self.is_negative |= self.ranges_of(index)[self.graph.load] < 0
            node.least_cell = cell_of(self.graph, node, self.ranges_of(index)[self.graph.load])

    cdef bint passes(self, int source, const m.Step* step) noexcept nogil:
        """Whether some legal beginning at the source may take the step. Sets `reach` if so."""
        cdef const double* own = m.numbers(step)
        cdef double* high = self.reach + self.width
        cdef int at
        cdef int count = self.program.resources
        if not is_legal(&step.score):
            return False
        m.carry(self.program, self.ranges_of(source), own, self.reach)
        memcpy(high, self.ranges_of(source) + self.width, self.width * sizeof(double))
        for at in range(count):
            if self.program.hard[at] and not self.program.unseen[at]:
                if self.reach[count + at] > 1e-9:
                    return False
                high[at] = min(high[at], own[4 * at + 2] + 1e-9)
        m.carry(self.program, high, own, high)
        for at in range(count):
            if self.program.unseen[at]:
                self.reach[at] = -HUGE
                self.reach[count + at] = -HUGE
                high[at] = HUGE
                high[count + at] = HUGE
        return True

    cdef inline void widen(self, double* ranges) noexcept nogil:
        cdef int at
        for at in range(self.width):
            ranges[at] = min(ranges[at], self.reach[at])
            ranges[self.width + at] = max(ranges[self.width + at], self.reach[self.width + at])

    cdef int link(self, int source, int row) except -1 nogil:
        cdef int at, target
        cdef int before = self.graph.node[source].item
        cdef int item = self.item[row]
        cdef int count = m.work_out(
            &self.space.machine, before, item, self.graph.node[source].state, self.graph.kind
        )
        cdef const m.Step* step
        cdef double deviation_cost = deviation(self.graph.rules, before, item) if source else 0
        if self.found_count + count > self.found_room:
            self.found = <Found*>resized(self.found, 2 * (self.found_count + count) * sizeof(Found))
            self.found_room = 2 * (self.found_count + count)
        for at in range(count):
            step = m.step_at(self.program, self.space.machine.steps, at)
            if not self.passes(source, step) or self.is_outdone(at, count):
                continue
            target = self.node_of[step.state % self.program.seen_states]
            if target:
                self.widen(self.ranges_of(target))
            else:
                target = self.add_node(row, item, step.state % self.program.seen_states)
                self.node_of[step.state % self.program.seen_states] = target
            self.found[self.found_count] = Found(self.arc(source, target, step, at, deviation_cost), target)
            self.found_count += 1
        return 0

    cdef bint is_outdone(self, int way, int count) noexcept nogil:
        """Whether another way of the same link is at least as good for every label."""
        cdef const m.Step* step = m.step_at(self.program, self.space.machine.steps, way)
        cdef const m.Step* other
        cdef int at
        for at in range(count if self.program.seen_states == self.program.states else 0):
            other = m.step_at(self.program, self.space.machine.steps, at)
            if (
                at != way and is_as_good(self.program, other, step)
                and (at < way or not is_as_good(self.program, step, other))
            ):
                return True
        return False

    cdef inline Arc arc(
        self, int source, int target, const m.Step* step, int way, double deviation_cost
    ) noexcept nogil:
        if self.graph.load < 0:
            return Arc(step.score.cost + deviation_cost, source, 0, 0, 0, way)
        cdef const double* own = m.numbers(step) + 4 * self.graph.load
        cdef const Node* one = &self.graph.node[source]
        cdef const Node* other = &self.graph.node[target]
        cdef double cells = self.graph.cells
        cdef int shift = <int>min(
            max(floor((own[0] + other.bias - one.bias) / self.graph.grain + 1e-9), -cells), cells
        )
        cdef int top = min(cell_of(self.graph, one, own[2] + 1e-9), self.graph.cells - 1 - shift)
        return Arc(
            step.score.cost + deviation_cost, source, shift, top, cell_of(self.graph, other, own[1]), way
        )

    cdef int add_closings(self) except -1:
        cdef StateGraph graph = self.graph
        cdef Node* node
        cdef const m.Step* step
        cdef const double* own
        cdef double[4] none = [0, 0, INFINITY, 0]
        cdef int index, at, count, ending
        graph.states = []
        graph.ending_ranges = []
        numbers = {}
        for index in range(1, graph.node_count):
            node = &graph.node[index]
            node.first_closing = graph.closing_count
            count = m.work_out(&self.space.machine, node.item, m.OUTSIDE, node.state, graph.kind)
            if graph.closing_count + count > graph.closing_room:
                graph.closings = <Closing*>resized(
                    graph.closings, 2 * (graph.closing_count + count) * sizeof(Closing)
                )
                graph.closing_room = 2 * (graph.closing_count + count)
            for at in range(count):
                step = m.step_at(self.program, self.space.machine.steps, at)
                if not self.passes(index, step):
                    continue
                ending = numbers.setdefault(step.state % self.program.seen_states, len(numbers))
                if ending == len(graph.states):
                    graph.states.append(step.state % self.program.seen_states)
                    graph.ending_ranges.append(self.storage[2].copy())
                self.widen(doubles(graph.ending_ranges[ending]))
                own = m.numbers(step) + 4 * graph.load if graph.load >= 0 else <const double*>none
                self.is_negative |= graph.load >= 0 and self.reach[graph.load] < 0
                graph.closings[graph.closing_count] = Closing(
                    step.score.cost + deviation(graph.rules, node.item, ENDS), own[0], own[1], own[2], index,
                    at, ending
                )
                graph.closing_count += 1
            node.last_closing = graph.closing_count
        return 0


cdef bint is_as_good(const Program* program, const m.Step* one, const m.Step* other) noexcept nogil:
    cdef const double* a = m.numbers(one)
    cdef const double* b = m.numbers(other)
    cdef int at, first
    if one.state != other.state or one.score.cost > other.score.cost or not is_legal(&one.score):
        return False
    for at in range(program.rank_count):
        first = 4 * (program.ranks[at].at % program.resources)
        if program.ranks[at].is_word and a[first] != b[first]:
            return False
        if program.ranks[at].sign > 0 and (a[first] > b[first] or a[first + 1] > b[first + 1]):
            return False
        if (
            program.ranks[at].sign > 0
            and (
                a[first + 2] < b[first + 2]
                or a[first + 3] > max(b[first + 3], -HUGE * (1 - program.hard[first // 4]))
            )
        ):
            return False
        if program.ranks[at].sign < 0 and (a[first] < b[first] or a[first + 1] < b[first + 1]):
            return False
        if program.ranks[at].sign < 0 and (a[first + 2] > b[first + 2] or a[first + 3] < b[first + 3]):
            return False
    return True
