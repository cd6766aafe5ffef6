"""Finding the chains of lowest reduced cost: label setting, with completion bounds, within a beam."""

from libc.math cimport INFINITY
from libc.stdlib cimport free
from libc.string cimport memset

from runcut_kernels.arrays cimport doubles, ints, resized
from runcut_kernels.pricing.cells cimport any_below, lower_of_two
from runcut_kernels.pricing.fixings cimport Fixings
from runcut_kernels.pricing.graph cimport Arc, Graph, Node, cell, guide_row
from runcut_kernels.pricing.labelling cimport MOST_STEPS, OUTSIDE, Label, Labelling
from runcut_kernels.pricing.pool cimport Pool, add_priced
from runcut_kernels.search cimport Search, spend

import numpy as np

cdef enum:
    CLOSINGS = 2  # columns from each node
    MOST_RATINGS = 8  # labels of one node that may be rated to find them
    FEW = 2  # labels, which are tried faster one by one than cell by cell

ctypedef struct Span:  # a node's labels, cheapest first
    int first, last
    int low, cells  # the stretch of cells that their loads fall in
    double cheapest


cdef class Pricer:
    """Adds what it finds to `pool`, which has the graph's items."""

    cdef Graph graph
    cdef Pool pool
    cdef const double* dual
    cdef const double* price_of  # by counter
    cdef Label* labels
    cdef Span* span
    cdef float* reached  # by node and cell: the cost of the cheapest label
    cdef int* row_of
    cdef int* path
    cdef int count, room, width, held
    cdef bint has_labels  # of a whole round
    cdef double threshold, slack, cutoff, tally_price
    cdef readonly double lowest, found

    def __cinit__(self, Graph graph not None, Pool pool not None):
        if not graph.complete or not np.array_equal(graph.items, pool.items):
            raise ValueError("a pricer needs a complete graph, and a pool of the same items")
        if pool.rules is not graph.labelling.rules:
            raise ValueError("a pricer's graph and pool are for the same problem")
        self.graph = graph
        self.pool = pool
        self.span = <Span*>resized(NULL, (graph.outside + 1) * sizeof(Span))
        self.reached = <float*>resized(NULL, (graph.outside + 1) * <size_t>graph.cells * sizeof(float))
        self.path = <int*>resized(NULL, graph.size * sizeof(int))
        self.row_of = <int*>resized(NULL, graph.labelling.rules.size * sizeof(int))
        cdef int row
        for row in range(graph.size):
            self.row_of[pool.item[row]] = row

    def __dealloc__(self):
        free(self.labels)
        free(self.span)
        free(self.reached)
        free(self.path)
        free(self.row_of)

    def price(self, duals, prices, double threshold, int width, Search search not None, double slack=0):
        """Add the chains whose reduced cost is below a threshold, and return how many columns are new.

        Afterwards `found` is the lowest reduced cost that was found, and no chain at all is below `lowest`.
        If the two are equal, the beam lost nothing.

        Args:
            duals: What each row takes off a chain's cost.
            prices: What each unit of each counter adds, and last of the tally. Labels know only their own
                counter, so the other prices must not be negative for `lowest` to hold.
            threshold: The reduced cost below which chains are wanted.
            width: How many labels each node keeps.
            search: Gives the budget.
            slack: Labels up to this much above the threshold are kept too, for `feed`.
        """
        values = np.ascontiguousarray(duals, dtype=np.float64).reshape(self.graph.size)
        charged = np.ascontiguousarray(prices, dtype=np.float64).reshape(self.pool.rules.counters + 1)
        self.dual = doubles(values)
        self.price_of = doubles(charged)
        cdef int counter = self.graph.labelling.counter
        cdef double tally_price = self.price_of[counter if counter >= 0 else self.pool.rules.counters]
        cdef int index
        cdef int before = self.pool.count
        self.width = max(width, 1)
        self.tally_price = tally_price
        self.threshold = self.lowest = self.found = threshold
        self.has_labels = False
        self.slack = slack
        with nogil:
            self.graph.look_ahead(self.dual, tally_price)
            self.count = 0
            self.reserve()
            memset(self.labels, 0, sizeof(Label))
            self.labels.item = OUTSIDE
            self.held = 1
            self.settle(self.graph.outside)
            for index in range(self.graph.outside):
                spend(search, self.gather(index, self.dual[self.graph.node[index].row]))
                self.settle(index)
                self.finish(index)
                if search.over:
                    self.lowest = -INFINITY
                    break
            else:
                self.has_labels = True
            spend(search, 1)
        self.lowest = min(self.lowest, self.found)
        return self.pool.count - before

    def feed(self, Graph core not None, int memory):
        """Give a core the arcs that the labels of the last pricing took. That lifts its fixings.

        It keeps its own arcs that were taken in the last `memory` feeds, and with 0 all of them.
        """
        if core is self.graph or core.labelling is not self.graph.labelling or not core.complete:
            raise ValueError("that is no core of this pricer's graph")
        if not np.array_equal(core.items, self.graph.items) or not self.has_labels:
            raise ValueError("a core has the graph's items, and is fed after a whole round of pricing")
        marks = np.full(self.graph.outside + 1, -1, dtype=np.int32)
        cdef int* mark = ints(marks)
        cdef size_t room = core.arc_count + MOST_STEPS * (<size_t>self.count + self.graph.outside)
        cdef Arc* arcs = <Arc*>resized(NULL, room * sizeof(Arc))
        cdef int index
        cdef int count = 0
        with nogil:
            for index in range(self.graph.outside):
                count = self.merge(core, index, mark, arcs, count, min(memory, 100))
        free(core.all_arcs)
        core.all_arcs = arcs
        core.arc_count = count
        core.restrict(Fixings(core.size))

    cdef int merge(self, Graph core, int index, int* mark, Arc* arcs, int count, int memory) noexcept nogil:
        """Append one node's arcs. Each node keeps that from the outside, so that any item can open a
        chain.
        """
        cdef const Node* node = &self.graph.node[index]
        cdef Node* own = &core.node[index]
        cdef const Label* parent
        cdef int at
        cdef int first = count
        cdef int phases = self.graph.labelling.phases
        mark[self.graph.outside] = index
        for at in range(self.span[index].first, self.span[index].last):
            parent = &self.labels[self.labels[at].parent]
            if parent.item != OUTSIDE:
                mark[self.row_of[parent.item] * phases + parent.phase] = index
        for at in range(own.first_of_all, own.last_of_all):
            arcs[count] = core.all_arcs[at]
            arcs[count].idle += memory > 0
            count += mark[arcs[count].source] != index and (memory <= 0 or arcs[count].idle < memory)
        for at in range(node.first, node.last):
            if mark[self.graph.arcs[at].source] == index:
                arcs[count] = self.graph.arcs[at]
                count += 1
        own.first_of_all = first
        own.last_of_all = count
        return count

    cdef int reserve(self) except -1 nogil:
        cdef size_t needed = self.count + self.width + 1
        if needed > <size_t>self.room:
            self.labels = <Label*>resized(self.labels, 2 * needed * sizeof(Label))
            self.room = 2 * needed
        return 0

    cdef int gather(self, int index, double dual) except -1 nogil:
        """Collect a node's best labels after those that stand. Returns how many were extended."""
        cdef const Node* node = &self.graph.node[index]
        cdef const float* bounds = guide_row(self.graph, index)
        cdef float* either = guide_row(self.graph, self.graph.outside)
        cdef const Arc* arc
        cdef const Label* source
        cdef const Span* span
        cdef Label label
        cdef int at, parent, load
        cdef int extended = 0
        cdef double step
        self.reserve()
        self.held = 0
        self.cutoff = self.threshold + self.slack
        if node.lowest == INFINITY:
            return 0
        lower_of_two(either, bounds, self.graph.cells)
        for at in range(node.first, node.last):
            arc = &self.graph.arcs[at]
            span = &self.span[arc.source]
            step = arc.cost + self.tally_price * arc.tally - dual
            if span.cheapest + step + node.lowest >= self.cutoff:
                continue
            if span.last - span.first > FEW and not any_below(
                self.reached + <size_t>arc.source * self.graph.cells + span.low,
                (either if arc.straddles else bounds) + span.low + arc.shift, self.cutoff - step,
                min(span.cells, cell(self.graph, node, node.capacity) + 1 - span.low - arc.shift),
            ):
                continue
            for parent in range(span.first, span.last):
                source = &self.labels[parent]
                load = source.load + arc.load
                if source.cost + step + node.lowest >= self.cutoff:
                    break
                if load > node.capacity:
                    continue
                if source.cost + step + bounds[cell(self.graph, node, load)] >= self.cutoff:
                    continue
                extended += 1
                if self.graph.advance(source, index, arc, step, &label) and label.estimate < self.cutoff:
                    label.parent = parent
                    self.admit(self.graph.labelling, &label)
        self.lowest = min(self.lowest, self.cutoff)
        return extended

    cdef int admit(self, Labelling labelling, const Label* label) except -1 nogil:
        """Hold the label unless another dominates it. The held ones stay sorted by their estimates."""
        cdef Label* held = self.labels + self.count
        cdef int at
        cdef int kept = 0
        for at in range(self.held):
            if dominates(labelling, &held[at], label):
                return 0
        for at in range(self.held):
            if not dominates(labelling, label, &held[at]):
                if kept < at:
                    held[kept] = held[at]
                kept += 1
        at = kept
        while at > 0 and held[at - 1].estimate > label.estimate:
            held[at] = held[at - 1]
            at -= 1
        held[at] = label[0]
        self.held = min(kept + 1, self.width)
        if kept == self.width:
            self.cutoff = min(self.cutoff, held[kept].estimate)
        return 0

    cdef void settle(self, int index) noexcept nogil:
        cdef Label* held = self.labels + self.count
        cdef Label label
        cdef int at, to
        for at in range(1, self.held):
            label = held[at]
            to = at
            while to > 0 and held[to - 1].cost > label.cost:
                held[to] = held[to - 1]
                to -= 1
            held[to] = label
        cdef float* reached = self.reached + <size_t>index * self.graph.cells
        cdef int low = self.graph.cells
        cdef int high = 0
        for at in range(self.graph.cells if self.held else 0):
            reached[at] = INFINITY
        for at in range(self.held):
            to = cell(self.graph, &self.graph.node[index], held[at].load)
            reached[to] = min(reached[to], held[at].cost)
            low = min(low, to)
            high = max(high, to)
        self.span[index] = Span(
            self.count, self.count + self.held, low, high + 1 - low, held.cost if self.held else INFINITY
        )
        self.count += self.held

    cdef int finish(self, int index) except -1 nogil:
        """Turn the best few labels into columns. A label's cost may be too low, so the rules rate each."""
        cdef Label closed
        cdef double cost, least
        cdef int label, best, _
        cdef double passed = -INFINITY  # labels up to this cost have been tried
        cdef int columns = 0
        for _ in range(MOST_RATINGS):
            least = self.threshold
            best = 0
            for label in range(self.span[index].first, self.span[index].last):
                if self.graph.close(&self.labels[label], index, self.tally_price, &closed):
                    if passed < closed.cost < least:
                        least = closed.cost
                        best = label
            if best == 0:
                break
            self.lowest = min(self.lowest, least)
            passed = least
            cost = self.add(best, least)
            self.found = min(self.found, cost)
            columns += cost < self.threshold
            if columns == CLOSINGS:
                break
        return 0

    cdef int trace(self, int end) noexcept nogil:
        """Write a label's rows at the end of `path`, and return their number."""
        cdef int begin = self.graph.size
        while end:
            begin -= 1
            self.path[begin] = self.row_of[self.labels[end].item]
            end = self.labels[end].parent
        return self.graph.size - begin

    cdef double add(self, int label, double promised) except? -1 nogil:
        """Add a label's chain to the pool, and return its reduced cost."""
        cdef int length = self.trace(label)
        return add_priced(
            self.pool, self.path + self.graph.size - length, length, self.graph.labelling.kind, self.dual,
            self.price_of, promised,
        )


cdef inline int dominates(Labelling labelling, const Label* one, const Label* other) except -1 nogil:
    return one.cost <= other.cost and one.cost + labelling.c_dominance(one, other) <= other.cost
