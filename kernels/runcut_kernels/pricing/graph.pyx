"""The graph that labels travel, and their completion bounds: how cheaply a chain could still end."""

from libc.math cimport INFINITY
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport address, frozen, ints, resized
from runcut_kernels.chains.rules cimport ENDS, checked_items, deviation, follows
from runcut_kernels.pricing.cells cimport lower, lower_of_two
from runcut_kernels.pricing.fixings cimport Fixings, allows
from runcut_kernels.pricing.labelling cimport MOST_PHASES, MOST_STEPS, OUTSIDE

import numpy as np

cdef enum:
    PADDING = 12


cdef class Graph:
    """All steps among `items`, which become rows 0, 1 and on. Past `most_arcs` it is not `complete`.

    A graph that is the core `of` another has the same nodes, and only the arcs that `Pricer.feed` gives it.
    """

    def __cinit__(self, Labelling labelling not None, items, int most_arcs=1 << 30, Graph of=None):
        cdef int index
        if labelling.rules is None:
            raise TypeError(f"this {type(labelling).__name__} is not initialised: call super().__init__")
        if not labelling.rules.ordered:
            raise ValueError("labels follow the items' order, so there are none where that is free")
        self.labelling = labelling
        self.items = frozen(checked_items(labelling.rules, items))
        self.size = len(self.items)
        self.step_bits = (<object>labelling.load_step).bit_length() - 1
        self.outside = self.size * labelling.phases
        self.span = 1 + max([labelling.capacity[phase] for phase in range(labelling.phases)])
        self.cells = (self.span >> self.step_bits) + PADDING
        self._lay_out_nodes()
        self._tabulate_floors()
        if of is None:
            with nogil:
                self.complete = self.build(most_arcs)
        elif of.labelling is labelling and of.complete and np.array_equal(of.items, self.items):
            memcpy(self.node, of.node, (self.outside + 1) * sizeof(Node))
            for index in range(self.outside):
                self.node[index].first_of_all = self.node[index].last_of_all = 0
            self.complete = True
        if self.complete:
            self.guide = <float*>resized(NULL, (self.outside + 2) * <size_t>self.cells * sizeof(float))
            self.restrict(Fixings(self.size))

    def __dealloc__(self):
        free(self.node)
        free(self.narrowed)
        free(self.all_arcs)
        free(self.floors)
        free(self.guide)
        free(self.endings)

    cdef object _lay_out_nodes(self):
        cdef int index
        cdef int phases = self.labelling.phases
        cdef int mask = self.labelling.load_step - 1
        cdef int* item = ints(self.items)
        cdef Node* node
        self.node = <Node*>resized(NULL, (self.outside + 1) * sizeof(Node))
        memset(self.node, 0, (self.outside + 1) * sizeof(Node))
        for index in range(self.outside):
            node = &self.node[index]
            node.row = index // phases
            node.phase = index % phases
            node.item = item[index // phases]
            node.capacity = self.labelling.capacity[node.phase]
            node.least_load = self.span
            node.bias = mask - (self.labelling.rules.end[node.item] & mask)
        self.node[self.outside].row = self.size
        self.node[self.outside].item = OUTSIDE

    cdef object _tabulate_floors(self):
        cdef int phase, load, back, capacity
        cdef int phases = self.labelling.phases
        cdef int load_step = self.labelling.load_step
        self.floors = <double*>resized(NULL, phases * self.span * sizeof(double))
        self.endings = <float*>resized(NULL, phases * (self.span + load_step) * sizeof(float))
        cdef float* ending
        for phase in range(phases):
            capacity = self.labelling.capacity[phase]
            for load in range(self.span):
                self.floors[phase * self.span + load] = (
                    self.labelling.c_floor(phase, load) if load <= capacity else INFINITY
                )
            for load in range(self.span + load_step):
                ending = &self.endings[phase * (self.span + load_step) + load]
                ending[0] = INFINITY
                for back in range(max(0, load - load_step + 1), min(load + 1, self.span)):
                    ending[0] = min(ending[0], self.floors[phase * self.span + back])

    cdef int build(self, int most_arcs) except -1 nogil:
        cdef int row, earlier, index, phase, item
        cdef int phases = self.labelling.phases
        cdef int room = MOST_STEPS * (self.outside + 1)
        cdef int counts[MOST_PHASES]
        cdef Step steps[MOST_STEPS]
        cdef Node* node
        cdef Arc* found = <Arc*>resized(NULL, <size_t>phases * room * sizeof(Arc))
        try:
            for row in range(self.size):
                memset(counts, 0, sizeof(counts))
                item = self.node[row * phases].item
                self.link(self.outside, row, found, counts, room)
                for earlier in range(row - 1, -1, -1):
                    if follows(self.labelling.rules, self.node[earlier * phases].item, item):
                        for index in range(earlier * phases, (earlier + 1) * phases):
                            self.link(index, row, found, counts, room)
                for phase in range(phases):
                    node = &self.node[row * phases + phase]
                    node.first_of_all = self.arc_count
                    node.last_of_all = self.arc_count + counts[phase]
                    if node.last_of_all > most_arcs:
                        return 0
                    if node.last_of_all >= self.arc_room:
                        self.arc_room = node.last_of_all + node.last_of_all // 2 + 1024
                        self.all_arcs = <Arc*>resized(self.all_arcs, self.arc_room * sizeof(Arc))
                    memcpy(self.all_arcs + self.arc_count, found + phase * room, counts[phase] * sizeof(Arc))
                    self.arc_count = node.last_of_all
                    if counts[phase] and self.labelling.c_steps(node.item, OUTSIDE, phase, steps):
                        node.can_close = True
                        node.closing = steps[0]
                        node.closing.cost += deviation(self.labelling.rules, node.item, ENDS)
        finally:
            free(found)
        return 1

    cdef int link(self, int source, int row, Arc* found, int* counts, int room) except -1 nogil:
        """Add the arcs from a node to a row's nodes, `room` to a phase."""
        cdef const Node* node = &self.node[source]
        cdef Node* targets = &self.node[row * self.labelling.phases]
        cdef Node* target
        cdef Step steps[MOST_STEPS]
        cdef Step* step
        cdef int at, carried
        if node.least_load > node.capacity:
            return 0
        cdef double deviation_cost = 0
        if node.item != OUTSIDE:
            deviation_cost = deviation(self.labelling.rules, node.item, targets.item)
        for at in range(self.labelling.c_steps(node.item, targets.item, node.phase, steps)):
            step = &steps[at]
            target = &targets[step.phase]
            if node.least_load + step.load <= target.capacity:
                target.least_load = min(target.least_load, node.least_load + step.load)
                carried = step.load + target.bias - node.bias
                found[step.phase * room + counts[step.phase]] = Arc(
                    step.cost + deviation_cost, source, step.load, carried >> self.step_bits, step.tally,
                    carried & (self.labelling.load_step - 1) != 0, 0,
                )
                counts[step.phase] += 1
        return 0

    def restrict(self, Fixings fixings not None, bint tighter=False):
        """Leave open only the arcs that the fixings allow; if they are `tighter`, of those open now."""
        if fixings.size != self.size or not self.complete:
            raise ValueError("the fixings are for another graph, or the graph is not complete")
        cdef int index, at, first, last
        cdef int count = 0
        cdef const Arc* given = self.arcs if tighter else self.all_arcs
        cdef Node* node
        if fixings.is_empty:
            for index in range(self.outside):
                node = &self.node[index]
                node.first = node.first_of_all
                node.last = node.last_of_all
                node.closes = node.can_close
            self.arcs = self.all_arcs
            self.open_count = self.arc_count
            return
        if given != self.narrowed or given == NULL:
            self.narrowed = <Arc*>resized(self.narrowed, self.arc_count * sizeof(Arc))
        self.arcs = self.narrowed
        with nogil:
            for index in range(self.outside):
                node = &self.node[index]
                first, last = (node.first, node.last) if tighter else (node.first_of_all, node.last_of_all)
                node.first = count
                for at in range(first, last):
                    if allows(fixings, self.node[given[at].source].row, node.row):
                        self.arcs[count] = given[at]
                        count += 1
                node.last = count
                node.closes = node.can_close and allows(fixings, node.row, self.size)
        self.open_count = count

    def mark_links(self, linked):
        """Set linked[before, after] for each pair of rows that an arc joins. The last row is the outside."""
        cdef unsigned char* mark = <unsigned char*>address(linked, b"B", 1)
        cdef int index, at
        if linked.shape != (self.size + 1, self.size + 1) or not self.complete:
            raise ValueError("the array is for another graph, or the graph is not complete")
        for index in range(self.outside):
            for at in range(self.node[index].first_of_all, self.node[index].last_of_all):
                mark[self.node[self.all_arcs[at].source].row * (self.size + 1LL) + self.node[index].row] = 1

    cdef void end_at(self, int index, double tally_price) noexcept nogil:
        cdef const Node* node = &self.node[index]
        cdef float* row = guide_row(self, index)
        cdef int at, load
        cdef int width = self.span + self.labelling.load_step
        cdef float step = node.closing.cost + tally_price * node.closing.tally
        for at in range(-1, self.cells - 1):
            row[at] = INFINITY
        if node.closes:
            for at in range(cell(self, node, node.least_load), cell(self, node, node.capacity) + 1):
                load = (at << self.step_bits) - node.bias + self.labelling.load_step - 1 + node.closing.load
                if load < width:
                    row[at] = step + self.endings[node.phase * width + load]

    cdef void look_ahead(self, const double* duals, double tally_price) noexcept nogil:
        """Work out the completion bounds, from the last item back."""
        cdef int index, at, low, high, top
        cdef Node* node
        cdef const Node* source
        cdef const Arc* arc
        cdef float* row
        cdef float* either = guide_row(self, self.outside)
        cdef float dual
        cdef float price = tally_price
        for index in range(self.outside):
            if self.node[index].last > self.node[index].first:
                self.end_at(index, tally_price)
        for index in range(self.outside - 1, -1, -1):
            node = &self.node[index]
            row = guide_row(self, index)
            node.lowest = INFINITY
            if node.last == node.first:
                continue
            top = cell(self, node, node.capacity)
            dual = duals[node.row]
            for at in range(top + 1, self.cells - 1):
                row[at] = INFINITY
            lower_of_two(either, row, self.cells)
            for at in range(top + 1):
                node.lowest = min(node.lowest, row[at])
            for at in range(node.first, node.last if node.lowest < INFINITY else 0):
                arc = &self.arcs[at]
                source = &self.node[arc.source]
                if source.last > source.first:
                    low = cell(self, source, source.least_load)
                    high = min(cell(self, source, source.capacity), top - arc.shift)
                    lower(
                        guide_row(self, arc.source) + low,
                        (either if arc.straddles else row) + low + arc.shift,
                        arc.cost + price * arc.tally - dual, high + 1 - low,
                    )

    cdef int advance(
        self, const Label* source, int target, const Arc* arc, double step, Label* label
    ) except -1 nogil:
        cdef const Node* node = &self.node[target]
        label[0] = source[0]
        label.item = node.item
        label.phase = node.phase
        label.load = source.load + arc.load
        label.cost = source.cost + step
        if label.load > node.capacity or not self.labelling.c_extend(source, label):
            return 0
        label.estimate = label.cost + guide_row(self, target)[cell(self, node, label.load)]
        return 1

    cdef int close(self, const Label* source, int index, double tally_price, Label* label) except -1 nogil:
        cdef const Node* node = &self.node[index]
        if not node.closes or source.load + node.closing.load > node.capacity:
            return 0
        label[0] = source[0]
        label.item = OUTSIDE
        label.load = source.load + node.closing.load
        label.cost += node.closing.cost + tally_price * node.closing.tally
        label.cost += self.floors[node.phase * self.span + label.load]
        return label.cost < INFINITY and self.labelling.c_extend(source, label)
