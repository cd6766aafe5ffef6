"""Finding a declaration's chains of lowest reduced cost: label setting, best first at each node,
within a beam.
"""

from libc.math cimport INFINITY, fabs
from libc.stdlib cimport free

from runcut_kernels.arrays cimport doubles, ints, resized
from runcut_kernels.chains.rules cimport deviation
from runcut_kernels.pricing.pool cimport Pool, add_priced
from runcut_kernels.resources cimport machine as m
from runcut_kernels.resources.graph cimport Arc, Closing, Node, StateGraph, bounds_of, cell_of
from runcut_kernels.resources.rules cimport Workspace
from runcut_kernels.score cimport Score, clear, is_legal
from runcut_kernels.search cimport Search, spend

import numpy as np

cdef enum:
    MOST_CLOSINGS = 4
    TRIES = 8  # candidates that a node may turn down for each label that it may keep

cdef double HUGE = 1e15
cdef size_t MOST_BYTES = 1 << 30  # of labels. Past it, each node keeps one.

ctypedef struct Mark:  # a label, but for its resources
    double cost  # with the duals taken off
    int parent, node, cell, state

ctypedef struct Span:  # a node's labels
    int first, last, least_cell
    float cheapest

ctypedef struct Candidate:  # a label that may take an arc; or with no parent, all of the arc's source
    float estimate  # no whole chain that begins so has a lower reduced cost
    int arc, parent


cdef class StatePricer:
    """Adds what it finds to `pool`, which has the graph's items: up to `closings` chains that end at each."""

    cdef StateGraph graph
    cdef Pool pool
    cdef Workspace space
    cdef const m.Program* program
    cdef const double* dual
    cdef const double* price_of  # by counter
    cdef Mark* marks
    cdef double* numbers  # by label: the resources' values, and then their excesses
    cdef Span* span
    cdef Candidate* heap
    cdef m.Rank* ranks
    cdef int* path
    cdef int* heeded  # by resource
    cdef double* ranges  # by ending, as in the graph
    cdef double* scratch
    cdef tuple storage
    cdef int room, heap_count, heap_room, rank_count, width, size, cheapest_end
    cdef bint is_relaxed
    cdef double threshold, cheapest_cost
    cdef double best_cost[MOST_CLOSINGS]
    cdef int best_end[MOST_CLOSINGS]
    cdef public int closings
    cdef bint exhaustive  # no label dominates another, and every chain below the threshold is added
    cdef int most  # columns of such a list
    cdef readonly int label_count
    cdef readonly double lowest, found

    def __cinit__(self, StateGraph graph not None, Pool pool not None, Workspace space not None):
        if not graph.complete or not np.array_equal(graph.items, pool.items):
            raise ValueError("a pricer needs a complete graph, and a pool of the same items")
        if pool.rules is not graph.rules or space.rules is not graph.rules:
            raise ValueError("a pricer's graph, pool and workspace are for the same rules")
        self.graph = graph
        self.pool = pool
        self.space = space
        self.program = graph.program
        self.size = 2 * self.program.resources
        self.closings = 2
        self.storage = (
            np.zeros(graph.size + 1, dtype=np.int32), np.zeros(self.size + 1, dtype=np.int32),
            np.ravel([own[: 2 * self.size] for own in graph.ending_ranges]).astype(np.float64),
            np.zeros(self.size + 2 * self.program.counters + 1),
        )
        self.path = ints(self.storage[0])
        self.heeded = ints(self.storage[1])
        self.ranges = doubles(self.storage[2])
        self.scratch = doubles(self.storage[3])
        self.span = <Span*>resized(NULL, graph.node_count * sizeof(Span))
        self.ranks = <m.Rank*>resized(NULL, self.program.rank_count * sizeof(m.Rank))
        self.ignore([at for at, resource in enumerate(graph.rules.compiled.resources) if resource.relaxed])

    def __dealloc__(self):
        free(self.marks)
        free(self.numbers)
        free(self.span)
        free(self.heap)
        free(self.ranks)

    def ignore(self, resources):
        """From now on, let the resources of these numbers have any value.
        It is faster, and `lowest` lower.
        """
        cdef int at
        for at in range(self.program.resources):
            self.heeded[at] = at not in resources or at == self.graph.load
        self.rank_count = 0
        self.is_relaxed = bool(resources)
        for at in range(self.program.rank_count):
            if self.heeded[self.program.ranks[at].at % self.program.resources]:
                self.ranks[self.rank_count] = self.program.ranks[at]
                self.rank_count += 1

    def cheapest(self):
        """The items of the cheapest label that the last pricing closed, if it was below the threshold."""
        cdef int at
        cdef int length = self.trace(self.cheapest_end) if self.cheapest_end else 0
        return [self.pool.item[self.path[at]] for at in range(self.graph.size - length, self.graph.size)]

    def price(self, duals, prices, double threshold, int width, Search search not None):
        """Add chains whose cost, less their duals and plus their counts' prices, is below the threshold.

        Each node keeps `width` labels. Afterwards `found` is the lowest such value that was found, and no
        chain at all is below `lowest`; if the two are equal, nothing was lost. Returns how many columns are
        new.
        """
        given = np.ascontiguousarray(duals, dtype=np.float64).reshape(self.graph.size)
        charged = np.ascontiguousarray(prices, dtype=np.float64).reshape(self.program.counters + 1)
        floors = self.graph.priced_floors(charged)
        cdef const double* floor = doubles(floors)
        cdef int before = self.pool.count
        self.dual = doubles(given)
        self.price_of = doubles(charged)
        self.width = min(max(width, 1), 1 << 24)
        self.threshold = self.lowest = self.found = self.cheapest_cost = threshold
        self.cheapest_end = 0
        with nogil:
            self.graph.look_ahead(self.dual, floor)
            self.sweep(search)
        self.lowest = min(self.lowest, self.found)
        return self.pool.count - before

    def list_all(self, duals, prices, double threshold, int most, Search search not None):
        """Add every chain that `price` looks for. False if the pool passed `most`, or the budget ran out."""
        self.exhaustive = True
        self.most = most
        try:
            self.price(duals, prices, threshold, 1 << 24, search)
        finally:
            self.exhaustive = False
        return self.lowest > -INFINITY

    cdef int sweep(self, Search search) except -1 nogil:
        cdef int index, at
        self.label_count = 0
        self.reserve()
        self.marks[0] = Mark(0, -1, 0, 0, 0)
        self.span[0] = Span(0, 1, 0, 0)
        self.label_count = 1
        for at in range(self.size):
            self.numbers[at] = 0 if 2 * at < self.size else -HUGE
        for at in range(MOST_CLOSINGS):
            self.best_cost[at] = self.threshold
            self.best_end[at] = 0
        for index in range(1, self.graph.node_count):
            spend(search, self.gather(index))
            self.close(index)
            if (
                index + 1 == self.graph.node_count
                or self.graph.node[index + 1].row != self.graph.node[index].row
            ):
                self.add_best()
            if search.over or self.exhaustive and max(self.pool.count, self.label_count // 8) > self.most:
                self.lowest = -INFINITY
                break
        return spend(search, 1)

    cdef inline int reserve(self) except -1 nogil:
        if self.label_count == self.room:
            self.marks = <Mark*>resized(self.marks, (2 * <size_t>self.room + 1024) * sizeof(Mark))
            self.numbers = <double*>resized(
                self.numbers, (2 * <size_t>self.room + 1024) * sizeof(double) * self.size
            )
            self.room = 2 * self.room + 1024
        return 0

    cdef inline double* numbers_of(self, int label) noexcept nogil:
        return self.numbers + <size_t>label * self.size

    cdef int gather(self, int index) except -1 nogil:
        """Give a node its labels, in the order of their estimates. Returns how many were tried."""
        cdef const Node* node = &self.graph.node[index]
        cdef Span* span = &self.span[index]
        cdef Candidate candidate
        cdef int tried = 0
        cdef int width = self.width
        if self.label_count * (sizeof(Mark) + self.size * sizeof(double)) > MOST_BYTES:
            width = 1
        span[0] = Span(self.label_count, self.label_count, self.graph.cells, INFINITY)
        self.enlist_arcs(node, bounds_of(self.graph, index))
        while self.heap_count:
            if span.last - span.first >= width or tried >= TRIES * width + 32:
                self.lowest = -INFINITY if self.exhaustive else min(self.lowest, self.heap[0].estimate)
                break
            candidate = pop(self.heap, &self.heap_count)
            if candidate.parent < 0:
                self.enlist_labels(node, bounds_of(self.graph, index), candidate.arc)
                continue
            tried += 1
            if (
                self.extend(index, &candidate) and self.rank_count == 0
                and self.program.seen_states == self.program.states and self.graph.cells == 1
                and not self.exhaustive
            ):
                break  # the cheapest dominates all others
        return tried

    cdef inline int make_room(self, int more) except -1 nogil:
        if self.heap_count + more > self.heap_room:
            self.heap = <Candidate*>resized(
                self.heap, 2 * <size_t>(self.heap_count + more) * sizeof(Candidate)
            )
            self.heap_room = 2 * (self.heap_count + more)
        return 0

    cdef inline int enlist_arcs(self, const Node* node, const float* bounds) except -1 nogil:
        cdef const Arc* arc
        cdef const Span* span
        cdef float estimate
        cdef float dual = self.dual[node.row]
        cdef float threshold = self.threshold
        cdef int at
        cdef int count = 0
        self.heap_count = 0
        if bounds[0] == INFINITY:
            return 0
        self.make_room(node.last - node.first)
        for at in range(node.first, node.last):
            arc = &self.graph.arcs[at]
            span = &self.span[arc.source]
            if span.least_cell <= arc.top:
                estimate = span.cheapest + arc.cost - dual + bounds[max(span.least_cell + arc.shift, arc.low)]
                self.heap[count] = Candidate(estimate, at, -1)
                count += estimate < threshold
        self.heap_count = count
        for at in range(count // 2 - 1, -1, -1):
            sink(self.heap, count, at, self.heap[at])
        return 0

    cdef inline int enlist_labels(self, const Node* node, const float* bounds, int number) except -1 nogil:
        cdef const Arc* arc = &self.graph.arcs[number]
        cdef const Span* span = &self.span[arc.source]
        cdef double estimate
        cdef double step = arc.cost - self.dual[node.row]
        cdef int at
        self.make_room(span.last - span.first)
        for at in range(span.first, span.last):
            if self.marks[at].cell <= arc.top:
                estimate = self.marks[at].cost + step + bounds[max(self.marks[at].cell + arc.shift, arc.low)]
                if estimate < self.threshold:
                    push(self.heap, &self.heap_count, Candidate(estimate, number, at))
        return 0

    cdef inline const m.Step* step_of(self, int label, int after, int way) noexcept nogil:
        cdef const Node* node = &self.graph.node[self.marks[label].node]
        cdef int count
        cdef const char* steps = m.fetch(
            &self.space.machine, node.item, after, self.marks[label].state, self.graph.kind, &count
        )
        return m.step_at(self.program, steps, min(way, count - 1))

    cdef inline bint keeps_limits(self, const double* numbers) noexcept nogil:
        cdef int at
        cdef int count = self.program.resources
        for at in range(count):
            if numbers[count + at] > 1e-9 and self.program.hard[at] and self.heeded[at]:
                return False
        return True

    cdef int extend(self, int index, const Candidate* candidate) except -1 nogil:
        """Returns whether the node keeps the new label."""
        cdef const Arc* arc = &self.graph.arcs[candidate.arc]
        cdef const Node* node = &self.graph.node[index]
        cdef const m.Step* step = self.step_of(candidate.parent, node.item, arc.way)
        cdef Span* span = &self.span[index]
        self.reserve()
        cdef double* own = self.numbers_of(self.label_count)
        cdef double cost = self.marks[candidate.parent].cost + step.score.cost - self.dual[node.row]
        cdef int at
        cdef int cell = 0
        m.carry(self.program, self.numbers_of(candidate.parent), m.numbers(step), own)
        if arc.source:
            cost += deviation(self.graph.rules, self.graph.node[arc.source].item, node.item)
        if self.graph.load >= 0:
            cell = cell_of(self.graph, node, own[self.graph.load])
        if not self.keeps_limits(own) or cost + bounds_of(self.graph, index)[cell] >= self.threshold:
            return 0
        for at in range(span.first, span.first if self.exhaustive else span.last):
            if (
                self.marks[at].cost <= cost + 1e-9 and self.marks[at].state == step.state
                and m.is_no_worse(self.ranks, self.rank_count, self.numbers_of(at), own)
            ):
                return 0
        self.marks[self.label_count] = Mark(cost, candidate.parent, index, cell, step.state)
        self.label_count += 1
        span[0] = Span(
            span.first, self.label_count, min(span.least_cell, cell), min(span.cheapest, <float>cost)
        )
        return 1

    cdef int close(self, int index) except -1 nogil:
        cdef const Node* node = &self.graph.node[index]
        cdef const m.Step* step
        cdef int label, at, to
        cdef double cost
        if self.span[index].first == self.span[index].last or not node.closes:
            return 0
        for at in range(node.first_closing, node.last_closing):
            for label in range(self.span[index].first, self.span[index].last):
                step = self.step_of(label, m.OUTSIDE, self.graph.closings[at].way)
                cost = self.closed(label, &self.graph.closings[at], step)
                self.lowest = min(self.lowest, cost)
                if cost < self.cheapest_cost:
                    self.cheapest_cost = cost
                    self.cheapest_end = label
                if self.exhaustive and cost < self.threshold:
                    self.list_chain(label)
                elif cost < self.best_cost[MOST_CLOSINGS - 1]:
                    to = MOST_CLOSINGS - 1
                    while to > 0 and self.best_cost[to - 1] > cost:
                        self.best_cost[to] = self.best_cost[to - 1]
                        self.best_end[to] = self.best_end[to - 1]
                        to -= 1
                    self.best_cost[to] = cost
                    self.best_end[to] = label
        return 0

    cdef double closed(self, int label, const Closing* closing, const m.Step* step) noexcept nogil:
        """The reduced cost of the whole chain, or infinity if it is illegal or surely above the threshold."""
        cdef double* inputs = self.space.machine.register + m.INPUTS
        cdef double* counts = self.scratch + self.size
        cdef const double* ranges = self.ranges + <size_t>closing.ending * 2 * self.size
        cdef int at
        cdef int count = self.program.resources
        cdef int counters = self.program.counters
        cdef Score score
        m.carry(self.program, self.numbers_of(label), m.numbers(step), inputs)
        if not self.keeps_limits(inputs):
            return INFINITY
        for at in range(self.size if self.is_relaxed else 0):
            inputs[self.size + at] = inputs[at] if self.heeded[at % count] else ranges[self.size + at]
            inputs[at] = inputs[at] if self.heeded[at % count] else ranges[at]
        clear(&score)
        m.finish(
            &self.space.machine, m.ENCLOSING
            if self.is_relaxed else m.FINISHING, step.state, self.graph.kind, &score, counts
        )
        for at in range(counters):
            score.cost += self.price_of[at] * counts[
                at + counters * (self.is_relaxed and self.price_of[at] < 0)
            ]
        return self.marks[label].cost + closing.cost + score.cost if is_legal(&score) else INFINITY

    cdef int add_best(self) except -1 nogil:
        cdef int at
        for at in range(MOST_CLOSINGS):
            if self.best_end[at] and at < self.closings:
                self.add(self.best_end[at], self.best_cost[at])
            self.best_cost[at] = self.threshold
            self.best_end[at] = 0
        return 0

    cdef int add(self, int label, double promised) except -1 nogil:
        """The rules rate each column afresh, so what a label leaves out is enforced here."""
        cdef int length = self.trace(label)
        cdef const int* rows = self.path + self.graph.size - length
        cdef double cost = add_priced(
            self.pool, rows, length, self.graph.kind, self.dual, self.price_of, promised
        )
        self.found = min(self.found, cost)
        return 0

    cdef int list_chain(self, int label) except -1 nogil:
        """Add the chain of the label that was closed last, with its variants.

        Over other ways than its rating's, a chain may count otherwise. If no column counts as this label
        does, the list lacks a choice that the caps might need, and so proves nothing.
        """
        cdef int length = self.trace(label)
        cdef const int* rows = self.path + self.graph.size - length
        cdef int counters = self.program.counters
        cdef int variants = self.graph.rules.kinds if self.graph.rules.kinds_are_variants else 1
        cdef int variant, number, at
        cdef double difference
        if not self.pool.add_variants(rows, length, self.graph.kind) or self.program.ways == 1:
            return 0
        for variant in range(variants):
            number = self.pool.add_as(rows, length, self.graph.kind + variant, NULL)
            difference = 0 if number >= 0 else INFINITY
            for at in range(counters if number >= 0 else 0):
                difference += fabs(
                    self.pool.counted[<size_t>number * counters + at] - self.scratch[self.size + at]
                )
            if difference < 1e-9:
                return 0
        self.lowest = -INFINITY
        return 0

    cdef int trace(self, int end) noexcept nogil:
        """Write a label's rows at the end of `path`, and return their number."""
        cdef int begin = self.graph.size
        while end:
            begin -= 1
            self.path[begin] = self.graph.node[self.marks[end].node].row
            end = self.marks[end].parent
        return self.graph.size - begin


cdef inline void sink(Candidate* heap, int count, int at, Candidate candidate) noexcept nogil:
    cdef int child = 2 * at + 1
    while child < count:
        child += child + 1 < count and heap[child + 1].estimate < heap[child].estimate
        if heap[child].estimate >= candidate.estimate:
            break
        heap[at] = heap[child]
        at = child
        child = 2 * child + 1
    heap[at] = candidate


cdef inline Candidate pop(Candidate* heap, int* count) noexcept nogil:
    cdef Candidate top = heap[0]
    count[0] -= 1
    sink(heap, count[0], 0, heap[count[0]])
    return top


cdef inline void push(Candidate* heap, int* count, Candidate candidate) noexcept nogil:
    cdef int at = count[0]
    count[0] += 1
    while at and heap[(at - 1) // 2].estimate > candidate.estimate:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at] = candidate
