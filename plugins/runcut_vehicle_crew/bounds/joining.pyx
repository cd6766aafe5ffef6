"""Whole relaxed duties from the paths of sweeps forwards and backwards in time.

A part is a forward path that arrives at a node after a break, and a backward one from there with none. So its
first and its last stretch keep their limit. A duty is one part, or two with an unpaid gap between them.
"""

cimport cython
from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles, floats, ints
from runcut_kernels.pricing.cells cimport least_sum, lower_exactly
from runcut_vehicle_crew.bounds.sweep cimport (
    MOST_BANDS,
    Graph,
    Rests,
    Step,
    Stretches,
    first_cell,
    last_cell,
    vector,
)

import numpy as np

DUTY = np.dtype(
    [
        ("cost", "f8"), ("driving", f"{MOST_BANDS}f8"), ("stretches", f"{MOST_BANDS}f8"), ("cells", "f8"),
        ("is_split", "f8")
    ]
)

ctypedef struct Duty:  # what is known of a traced one beyond its nodes
    double cost  # of its links, and of opening and closing its parts
    double driving[<int>MOST_BANDS]  # in its first and last stretches of each band
    double stretches[<int>MOST_BANDS]
    double cells, is_split

ctypedef struct Part:
    int node  # at which its last stretch starts
    int begin, length  # its first cell, and the cells from there to its last
    bint is_unbroken

ctypedef struct Trace:
    int* nodes
    int count
    Duty* duty


@cython.final
cdef class Parts:
    """The parts of one kind: whole duties, or the first or the second parts of split ones.

    Args:
        first: The stretches with which they begin.
        rests: Those with what follows up to the last break, or None if breaks are left out.
        last: The stretches with which they end. Their graph has the nodes in the order `mirrored`, at the
            times `cells` x step - 1 less theirs.
        mirrored: See `last`.
        cells: See `last`.
        longest: The most cells of a part.
        unbroken: The most cells of one that has no break.
    """

    cdef Stretches first, last
    cdef Rests rests
    cdef Graph graph
    cdef const int* mirror  # of each forward node
    cdef const int* unmirror
    cdef int cells, width, unbroken
    cdef float* costs  # by first cell and length: that of the cheapest part
    cdef float* turned  # the same by last cell, counted from the end of time
    cdef float* others  # by first cell and length: the least that the rest of the duty adds
    cdef int* middles  # by first cell and length: the node of the cheapest part, once it is known
    cdef float* tail  # scratch, by the cells from a node's start
    cdef dict arrays

    def __cinit__(
        self, Stretches first not None, Rests rests or None, Stretches last not None, mirrored, int cells,
        int longest, int unbroken
    ):
        cdef Graph graph = first.graph
        mirrored = np.array(mirrored, dtype=np.int32).reshape(graph.size)
        if last.graph.size != graph.size or (np.sort(mirrored) != np.arange(graph.size)).any():
            raise ValueError("the sweeps have the same nodes")
        nodes = graph.arrays[0][mirrored]
        turned = last.graph.arrays[0]
        sums = np.r_[nodes["start"] + turned["end"], nodes["end"] + turned["start"]]
        if last.graph.step != graph.step or (sums != cells * graph.step - 1).any():
            raise ValueError("the backward sweep mirrors the forward one")
        if (
            longest < last.best.width
            or rests is not None and (rests.first is not first or rests.arriving.width != longest)
        ):
            raise ValueError("the sweeps have other limits than the parts")
        self.graph = graph
        self.first = first
        self.rests = rests
        self.last = last
        self.cells = cells
        self.width = longest + 1
        self.unbroken = min(unbroken, longest)
        self.arrays = {
            name: np.empty((cells, self.width), dtype=np.float32) for name in ("costs", "turned", "others")
        }
        self.arrays["middles"] = np.empty((cells, self.width), dtype=np.int32)
        self.arrays["tail"] = np.empty(self.width, dtype=np.float32)
        self.arrays["unmirror"] = mirrored
        self.arrays["mirror"] = np.argsort(mirrored).astype(np.int32)
        self.costs = floats(self.arrays["costs"])
        self.turned = floats(self.arrays["turned"])
        self.others = floats(self.arrays["others"])
        self.middles = ints(self.arrays["middles"])
        self.tail = floats(self.arrays["tail"])
        self.unmirror = ints(self.arrays["unmirror"])
        self.mirror = ints(self.arrays["mirror"])

    cdef int clear(self) except -1:
        if not (
            self.first.is_priced and self.last.is_priced and (self.rests is None or self.rests.is_priced)
        ):
            raise ValueError("all sweeps must be priced first")
        for name in ("costs", "turned", "others"):
            self.arrays[name][:] = INFINITY
        self.arrays["middles"][:] = -1
        return 0

    cdef inline int read_tail(self, int index) noexcept nogil:
        """Write the costs of the last stretches from a node to `tail`. Returns how many there are."""
        cdef int twin = self.mirror[index]
        cdef int last = last_cell(self.last.graph, twin)
        cdef const float* row = vector(self.last.graph, self.last.best, twin)
        cdef int count = self.last.best.width + 1
        cdef int at
        for at in range(count):
            self.tail[at] = row[last - at]
        while count and self.tail[count - 1] == INFINITY:
            count -= 1
        return count

    cdef inline float head(self, int index, int cell, bint is_unbroken) noexcept nogil:
        """The cost of what leads from a cell up to a node's stretch."""
        if is_unbroken:
            return self.first.opening[index] if cell == self.first.begin[index] else INFINITY
        if self.rests is None or cell < first_cell(self.graph, self.rests.arriving, index):
            return INFINITY
        return vector(self.graph, self.rests.arriving, index)[cell]

    cdef void tabulate(self) noexcept nogil:
        cdef int index, cell, now, count, length
        cdef float head
        for index in range(self.graph.size):
            now = self.graph.node[index].start // self.graph.step
            count = self.read_tail(index)
            cell = self.first.begin[index]
            if self.first.opening[index] < INFINITY:
                lower_exactly(
                    self.costs + cell * self.width + now - cell, self.tail, self.first.opening[index],
                    min(count, self.unbroken + 1 - (now - cell)),
                )
            for cell in range(now + 1 - self.width * (self.rests is not None), now + 1):
                head = self.head(index, cell, False)
                if head < INFINITY:
                    lower_exactly(
                        self.costs + cell * self.width + now - cell, self.tail, head,
                        min(count, self.width - (now - cell))
                    )
        for cell in range(self.cells):
            for length in range(min(self.width, self.cells - cell)):
                self.turned[
                    (self.cells - 1 - cell - length) * self.width + length
                ] = self.costs[cell * self.width + length]

    cdef float through(self, int index, Part* best) noexcept nogil:
        """The cheapest duty with such a part whose last stretch starts at this node."""
        cdef int now = self.graph.node[index].start // self.graph.step
        cdef int count = self.read_tail(index)
        cdef float least = INFINITY
        cdef int cell, at, room
        weigh_part(self, Part(index, self.first.begin[index], 0, True), now, count, &least, best)
        for cell in range(now + 1 - self.width * (self.rests is not None), now + 1):
            weigh_part(self, Part(index, cell, 0, False), now, count, &least, best)
        if least == INFINITY:
            return least
        cdef const float* others = self.others + best.begin * self.width + now - best.begin
        cdef float value = INFINITY
        room = (self.unbroken + 1 if best.is_unbroken else self.width) - (now - best.begin)
        for at in range(min(count, room)):
            if self.tail[at] + others[at] < value:
                value = self.tail[at] + others[at]
                best.length = now - best.begin + at
        return least

    cdef Part part_at(self, int cell, int length) noexcept nogil:
        """The cheapest part with this first cell and length."""
        cdef int* middle = &self.middles[cell * self.width + length]
        cdef int end = self.cells - 1 - cell - length
        cdef float least = INFINITY
        cdef float value
        cdef int index, now, twin, is_unbroken
        for index in range(self.graph.size if middle[0] < 0 else 0):
            now = self.graph.node[index].start // self.graph.step
            twin = self.mirror[index]
            if now > cell + length or least <= self.costs[cell * self.width + length]:
                break
            if cell > now or end < first_cell(self.last.graph, self.last.best, twin):
                continue
            for is_unbroken in range(1 + (length <= self.unbroken)):
                value = (
                    self.head(index, cell, is_unbroken) + vector(self.last.graph, self.last.best, twin)[end]
                )
                if value < least:
                    least = value
                    middle[0] = 2 * index + is_unbroken
        return Part(middle[0] >> 1, cell, length, middle[0] & 1)

    cdef void trace(self, Part part, Trace* trace) noexcept nogil:
        """Append a part's nodes, in order of time."""
        cdef int first = trace.count
        cdef bint was_rested = True
        cdef Step step = Step(part.node, 0, 0)
        cdef int at, other
        if part.node < 0:
            return
        trace.duty.cells += part.length
        if part.is_unbroken:
            trace.duty.cost += self.first.opening[part.node]
        else:
            step = self.rests.before(True, part.node, part.begin, &was_rested)
            trace.duty.cost += step.cost
            while was_rested and step.node >= 0:
                append(trace, step.node)
                step = self.rests.before(False, step.node, part.begin, &was_rested)
                trace.duty.cost += step.cost
            trace_stretch(self.first, step.node, part.begin, NULL, trace)
        for at in range((trace.count - first) // 2):
            other = trace.nodes[first + at]
            trace.nodes[first + at] = trace.nodes[trace.count - 1 - at]
            trace.nodes[trace.count - 1 - at] = other
        trace_stretch(
            self.last, self.mirror[part.node], self.cells - 1 - part.begin - part.length, self.unmirror, trace
        )


cdef inline void weigh_part(
    Parts parts, Part part, int now, int count, float* least, Part* best
) noexcept nogil:
    cdef float value = parts.head(part.node, part.begin, part.is_unbroken)
    if value == INFINITY:
        return
    cdef int room = (parts.unbroken + 1 if part.is_unbroken else parts.width) - (now - part.begin)
    value += least_sum(
        parts.tail, parts.others + part.begin * parts.width + now - part.begin, min(count, room)
    )
    if value < least[0]:
        least[0] = value
        best[0] = part


cdef inline void append(Trace* trace, int node) noexcept nogil:
    trace.nodes[trace.count] = node
    trace.count += 1


cdef void trace_stretch(
    Stretches stretches, int index, int cell, const int* numbers, Trace* trace
) noexcept nogil:
    """Append the nodes from this one back to the stretch's opening, by their `numbers` if there are any."""
    if index < 0:
        return
    cdef int band = stretches.band_of(index, cell)
    cdef Step step
    trace.duty.stretches[band] += 1
    while index >= 0:
        append(trace, numbers[index] if numbers != NULL else index)
        step = stretches.before(band, index, cell)
        trace.duty.driving[band] += stretches.graph.node[index].driving
        trace.duty.cost += step.cost
        index = step.node


@cython.final
cdef class Joining:
    """Duties of one `whole` part, or of a `first` and a `second`. Any of those may be the same object.

    The unpaid gap spans at least `gap` cells, and the duty at most `spread`.
    """

    cdef Parts whole, first, second
    cdef list kinds
    cdef int cells, width, gap, spread
    cdef const float* whole_hours  # by length: the cost of the hours, without a split and with one
    cdef const float* split_hours
    cdef float* reach  # scratch, by length
    cdef char* has_partners  # scratch, by cell
    cdef dict arrays

    def __cinit__(
        self, Parts whole not None, Parts first not None, Parts second not None, int gap, int spread
    ):
        cdef Parts parts
        self.kinds = list({id(parts): parts for parts in (whole, first, second)}.values())
        for parts in self.kinds:
            if parts.graph is not whole.graph or (parts.cells, parts.width) != (whole.cells, whole.width):
                raise ValueError("all parts have the same graph and cells")
        if not 0 <= gap < 1 << 20 or spread > 1 << 20:
            raise ValueError("the gap and the spread are times")
        self.whole = whole
        self.first = first
        self.second = second
        self.cells = whole.cells
        self.width = whole.width
        self.gap = gap
        self.spread = spread
        self.arrays = {
            "hours": np.empty((3, self.width), dtype=np.float32),
            "cells": np.empty(self.cells, dtype=np.int32)
        }
        self.whole_hours = floats(self.arrays["hours"][0])
        self.split_hours = floats(self.arrays["hours"][1])
        self.reach = floats(self.arrays["hours"][2])
        self.has_partners = <char*>ints(self.arrays["cells"])

    def duties(self, whole_hours, split_hours, double threshold, int most):
        """The lowest cost of any duty, and up to `most` below the threshold, each through another node.

        Call it once all sweeps are priced.

        Returns:
            That cost; where each duty's nodes begin; all those nodes; and an array of `DUTY`.
        """
        cdef Parts parts
        cdef int size = self.whole.graph.size
        self.arrays["hours"][:2] = whole_hours, split_hours
        for parts in self.kinds:
            parts.clear()
            with nogil:
                parts.tabulate()
        self.whole.arrays["others"][:] = self.arrays["hours"][0]
        with nogil:
            self.pair(self.first.costs, self.second.costs, self.first.others, False)
            self.pair(self.second.turned, self.first.turned, self.second.others, True)
        values = np.empty((len(self.kinds), size), dtype=np.float32)
        found = np.empty((len(self.kinds), size, sizeof(Part) // sizeof(int)), dtype=np.int32)
        cdef float* value = floats(values)
        cdef Part* part = <Part*>ints(found)
        cdef int index, kind
        for kind, parts in enumerate(self.kinds):
            with nogil:
                for index in range(size):
                    value[kind * size + index] = parts.through(index, &part[kind * size + index])
        lowest = values.min(axis=0)
        chosen = np.argsort(lowest, kind="stable")[: max(most, 0)]
        chosen = chosen[lowest[chosen] < threshold]
        duties = np.zeros(len(chosen) + 1, dtype=DUTY)
        buffer = np.empty(4 * size + 2, dtype=np.int32)
        cdef Trace trace = Trace(ints(buffer), 0, <Duty*>doubles(duties.view(np.float64)))
        nodes = []
        for index, kind in zip(chosen.tolist(), values.argmin(axis=0)[chosen].tolist()):
            parts = self.kinds[kind]
            trace.count = 0
            with nogil:
                self.trace(parts, part[kind * size + index], &trace)
            nodes.append(buffer[: trace.count].copy())
            trace.duty += 1
        starts = np.cumsum([0, *map(len, nodes)])
        return float(lowest.min()), starts, np.concatenate([buffer[:0], *nodes]), duties[: len(chosen)]

    cdef void pair(
        self, const float* parts, const float* partners, float* others, bint is_turned
    ) noexcept nogil:
        """Lower what the rest adds to each part by its best later partner.

        Turned round, that is an earlier one.
        """
        cdef int cell, later, length, at
        cdef float* rest
        for cell in range(self.cells):
            at = cell * self.width
            self.has_partners[cell] = least_sum(partners + at, partners + at, self.width) < INFINITY
        for cell in range(self.cells):
            if least_sum(parts + cell * self.width, parts + cell * self.width, self.width) == INFINITY:
                continue
            for at in range(self.width):
                self.reach[at] = INFINITY  # the cheapest partner that starts late and ends in time
            for later in range(min(cell + self.spread, self.cells - 1), cell + self.gap - 1, -1):
                if self.has_partners[later]:
                    lower_exactly(
                        self.reach, partners + later * self.width, 0,
                        min(self.width, cell + self.spread - later + 1)
                    )
                length = later - self.gap - cell
                if length < self.width and parts[cell * self.width + length] < INFINITY:
                    at = self.cells - 1 - cell - length if is_turned else cell
                    rest = others + at * self.width + length
                    rest[0] = min(
                        rest[0], least_sum(self.reach, self.split_hours + length, self.width - length)
                    )

    cdef float best_partner(
        self, const float* partners, int begin, int length, float wanted, Part* best
    ) noexcept nogil:
        """The cheapest later partner of a part, as far as one is needed to reach the wanted cost."""
        cdef float least = INFINITY
        cdef float value
        cdef const float* row
        cdef int cell, count, at
        for cell in range(begin + length + self.gap, min(begin + self.spread + 1, self.cells)):
            row = partners + cell * self.width
            count = min(self.width - length, begin + self.spread - cell + 1)
            value = least_sum(row, self.split_hours + length, count)
            if value < least:
                least = value
                at = 0
                while at + 1 < count and row[at] + self.split_hours[length + at] > least:
                    at += 1
                best[0] = Part(-1, cell, at, False)
                if least <= wanted:
                    break
        return least

    cdef void trace(self, Parts parts, Part part, Trace* trace) noexcept nogil:
        cdef float wanted = parts.others[part.begin * self.width + part.length]
        cdef Part partner
        if parts is self.whole and self.whole_hours[part.length] <= wanted:
            parts.trace(part, trace)
            return
        trace.duty.is_split = True
        if (
            parts is self.first
            and self.best_partner(self.second.costs, part.begin, part.length, wanted, &partner) <= wanted
        ):
            parts.trace(part, trace)
            self.second.trace(self.second.part_at(partner.begin, partner.length), trace)
            return
        if self.best_partner(
            self.first.turned, self.cells - 1 - part.begin - part.length, part.length, wanted, &partner
        ) < INFINITY:
            self.first.trace(
                self.first.part_at(self.cells - 1 - partner.begin - partner.length, partner.length), trace
            )
        parts.trace(part, trace)
