"""Whole relaxed duties from the paths of two sweeps, one forwards and one backwards in time.

A part is a forward path that arrives at a node after a break, and a backward one from there with none. So its
first and its last stretch keep their limit. A duty is one part, or two with an unpaid gap between them.
"""

from libc.math cimport INFINITY
from runcut_kernels.arrays cimport floats, ints
from runcut_kernels.pricing.cells cimport least_sum, lower_exactly
from runcut_vehicle_crew.relaxed.sweep cimport (
    ARRIVING, FRESH, OPENING, Step, Sweep, first_cell, last_cell, vector,
)

import numpy as np

cdef enum:
    SPLIT = -3  # in place of a family: the unpaid gap lies before this node

OPENS, FOLLOWS, SPLITS = OPENING, -1, SPLIT

ctypedef struct Part:
    int node, begin, length  # where its last stretch starts; its first cell; and the cells to its last


cdef class Joining:
    """The backward sweep has the nodes in the order `mirrored`, at the times `cells` x grain - 1 less theirs.

    The unpaid gap spans at least `gap` cells, and the duty at most `spread`.
    """

    cdef Sweep forward, backward
    cdef const int* mirror  # of each forward node
    cdef const int* unmirror
    cdef int cells, width, gap, spread, count, room
    cdef float* parts  # by first cell and length: the cheapest part
    cdef float* turned  # the same by last cell, counted from the end of time
    cdef float* rests  # by first cell and length: the least that the rest of the duty adds
    cdef float* scratch
    cdef int* middles  # by first cell and length: the node of the cheapest part, once it is known
    cdef const float* whole  # by length: the cost of the hours, without a split and with one
    cdef const float* split
    cdef int* path  # pairs of a node and the family of the link before it
    cdef tuple storage, hours

    def __cinit__(
        self, Sweep forward not None, Sweep backward not None, mirrored, int cells, int gap, int spread
    ):
        mirrored = np.array(mirrored, dtype=np.int32).reshape(forward.size)
        if backward.size != forward.size or (np.sort(mirrored) != np.arange(forward.size)).any():
            raise ValueError("the sweeps have the same nodes")
        times, turned = forward.storage[0][mirrored, :2], backward.storage[0][:, 1::-1]
        if backward.grain != forward.grain or (times + turned != cells * forward.grain - 1).any():
            raise ValueError("the backward sweep mirrors the forward one")
        if backward.width[FRESH] != forward.width[FRESH] or not 0 <= gap < 1 << 20 or spread > 1 << 20:
            raise ValueError("the sweeps have the same limits, and the gap and the spread are times")
        self.forward, self.backward, self.cells, self.gap, self.spread = forward, backward, cells, gap, spread
        self.width = forward.width[ARRIVING] + 1
        self.storage = (
            mirrored, np.argsort(mirrored).astype(np.int32),
            np.empty((4, cells, self.width), dtype=np.float32),
            np.empty((cells, self.width), dtype=np.int32),
        )
        self.unmirror, self.mirror = ints(mirrored), ints(self.storage[1])
        self.middles = ints(self.storage[3])
        self.parts, self.turned = floats(self.storage[2][0]), floats(self.storage[2][1])
        self.rests, self.scratch = floats(self.storage[2][2]), floats(self.storage[2][3])

    def duties(self, whole, split, double threshold, int most):
        """The lowest cost of any duty, and up to `most` below the threshold, each through another node.

        Those come as (starts, steps). A step is a node, and what leads to it: a family, FOLLOWS, OPENS or
        SPLITS. Call it once both sweeps are priced.
        """
        if self.forward.prices is None or self.backward.prices is None:
            raise ValueError("both sweeps must be priced first")
        self.hours = tuple([np.array(own, dtype=np.float32).reshape(self.width) for own in (whole, split)])
        self.whole, self.split = floats(self.hours[0]), floats(self.hours[1])
        self.storage[2][:2], self.storage[2][2], self.storage[3][:] = INFINITY, self.hours[0], -1
        values, found = np.empty(self.forward.size, np.float32), np.empty((self.forward.size, 3), np.int32)
        cdef float* value = floats(values)
        cdef Part* part = <Part*>ints(found)
        cdef int index
        with nogil:
            self.tabulate()
            self.pair(self.parts, False)
            self.pair(self.turned, True)
            for index in range(self.forward.size):
                value[index] = self.through(index, &part[index])
        chosen = np.argsort(values, kind="stable")[: max(most, 0)]
        starts, steps = [0], []
        buffer = np.empty((4 * self.forward.size + 2, 2), dtype=np.int32)
        self.path = ints(buffer)
        for index in chosen[values[chosen] < threshold].tolist():
            self.count = 0
            with nogil:
                self.trace_duty(part[index])
            steps.append(buffer[: self.count].copy())
            starts.append(starts[len(starts) - 1] + self.count)
        return float(values.min()), np.array(starts), np.concatenate([buffer[:0], *steps])

    cdef inline const float* arriving(self, int index, int* first) noexcept nogil:
        """What leads up to a node's stretch, by first cell. Without breaks, that is only the opening."""
        cdef int begin = self.forward.node[index].start // self.forward.grain
        if self.forward.layers == 1:
            first[0] = begin
            return self.forward.opening + index - begin
        first[0] = first_cell(self.forward, ARRIVING, index)
        return vector(self.forward, ARRIVING, index)

    cdef inline int stretches(self, int index, float* out) noexcept nogil:
        """Write the costs of the stretches from a node, by cells from its start. Returns how many."""
        cdef int at, twin = self.mirror[index], last = last_cell(self.backward, twin)
        cdef const float* row = vector(self.backward, FRESH, twin)
        cdef int count = min(self.backward.width[FRESH] + 1, last + 1)
        for at in range(count):
            out[at] = row[last - at]
        while count and out[count - 1] == INFINITY:
            count -= 1
        return count

    cdef void tabulate(self) noexcept nogil:
        cdef int index, cell, first, begin, count, length
        cdef const float* head
        for index in range(self.forward.size):
            head, begin = self.arriving(index, &first), self.forward.node[index].start // self.forward.grain
            count = self.stretches(index, self.scratch)
            for cell in range(first, begin + 1):
                if head[cell] < INFINITY:
                    lower_exactly(
                        self.parts + cell * self.width + begin - cell, self.scratch, head[cell],
                        min(count, self.width - begin + cell),
                    )
        for cell in range(self.cells):
            for length in range(min(self.width, self.cells - cell)):
                self.turned[(self.cells - 1 - cell - length) * self.width + length] = (
                    self.parts[cell * self.width + length]
                )

    cdef void pair(self, const float* parts, bint is_turned) noexcept nogil:
        """Lower each part's rest by its best later partner. Turned round, that is an earlier one."""
        cdef float* reach = self.scratch  # by length: the cheapest partner that starts late and ends in time
        cdef char* has_parts = <char*>(self.scratch + self.width)
        cdef int cell, later, length, at
        cdef float* rest
        for cell in range(self.cells):
            at = cell * self.width
            has_parts[cell] = least_sum(parts + at, parts + at, self.width) < INFINITY
        for cell in range(self.cells):
            for at in range(self.width if has_parts[cell] else 0):
                reach[at] = INFINITY
            for later in range(min(cell + self.spread, self.cells - 1), cell + self.gap - 1, -1):
                if not has_parts[cell]:
                    break
                if has_parts[later]:
                    length = min(self.width, cell + self.spread - later + 1)
                    lower_exactly(reach, parts + later * self.width, 0, length)
                length = later - self.gap - cell
                if length < self.width and parts[cell * self.width + length] < INFINITY:
                    at = self.cells - 1 - cell - length if is_turned else cell
                    rest = self.rests + at * self.width + length
                    rest[0] = min(rest[0], least_sum(reach, self.split + length, self.width - length))

    cdef float through(self, int index, Part* best) noexcept nogil:
        """The cheapest duty in which a part's last stretch starts with this node."""
        cdef int cell, first, at, begin = self.forward.node[index].start // self.forward.grain
        cdef const float* head = self.arriving(index, &first)
        cdef const float* rest
        cdef int count = self.stretches(index, self.scratch)
        cdef float value, least = INFINITY
        for cell in range(first, begin + 1):
            if head[cell] < INFINITY:
                rest = self.rests + cell * self.width + begin - cell
                value = head[cell] + least_sum(self.scratch, rest, min(count, self.width - begin + cell))
                if value < least:
                    least, best.begin = value, cell
        if least < INFINITY:
            cell, value = best.begin, INFINITY
            rest = self.rests + cell * self.width + begin - cell
            for at in range(min(count, self.width - begin + cell)):
                if self.scratch[at] + rest[at] < value:
                    value, best.node, best.length = self.scratch[at] + rest[at], index, begin - cell + at
        return least

    cdef void trace_duty(self, Part part) noexcept nogil:
        cdef float least = self.whole[part.length], value
        cdef float wanted = self.rests[part.begin * self.width + part.length]
        cdef int cell, count, side, length, turned = self.cells - 1 - part.begin - part.length
        cdef int best_side = -1, best_cell = 0, best_count = 0
        cdef const float* row
        for side in range(2):
            length = turned if side else part.begin
            for cell in range(length + part.length + self.gap, min(length + self.spread + 1, self.cells)):
                if least <= wanted:
                    break
                row = (self.turned if side else self.parts) + cell * self.width
                count = min(self.width - part.length, length + self.spread - cell + 1)
                value = least_sum(row, self.split + part.length, count)
                if value < least:
                    least, best_side, best_cell, best_count = value, side, cell, count
        if best_side < 0:
            self.trace_part(part, OPENING)
            return
        row, length = (self.turned if best_side else self.parts) + best_cell * self.width, 0
        while length + 1 < best_count and row[length] + self.split[part.length + length] > least:
            length += 1
        cell = self.cells - 1 - best_cell - length if best_side else best_cell
        cdef Part other = self.part_at(cell, length)
        self.trace_part(other if best_side else part, OPENING)
        self.trace_part(part if best_side else other, SPLIT)

    cdef Part part_at(self, int cell, int length) noexcept nogil:
        cdef int* middle = &self.middles[cell * self.width + length]
        cdef int index, first, begin, twin, end = self.cells - 1 - cell - length
        cdef float value, least = INFINITY
        cdef const float* head
        for index in range(self.forward.size if middle[0] < 0 else 0):
            begin, twin = self.forward.node[index].start // self.forward.grain, self.mirror[index]
            if begin > cell + length or least <= self.parts[cell * self.width + length]:
                break
            if cell <= begin and end >= first_cell(self.backward, FRESH, twin):
                head = self.arriving(index, &first)
                value = head[cell] + vector(self.backward, FRESH, twin)[end] if cell >= first else INFINITY
                if value < least:
                    least, middle[0] = value, index
        return Part(middle[0], cell, length)

    cdef void trace_part(self, Part part, int opening) noexcept nogil:
        if part.node < 0:
            return
        cdef int at, other, first = self.count
        cdef Step step = Step(part.node, ARRIVING, 0)
        while step.node >= 0:
            at = step.node
            if self.forward.layers == 1:
                step = Step(-1, FRESH, OPENING)
            else:
                step = self.forward.before(at, step.layer, part.begin)
            self.append(at, opening if step.node < 0 else step.family)
        for at in range((self.count - first) // 2):
            for other in range(2):
                self.path[2 * (first + at) + other], self.path[2 * (self.count - 1 - at) + other] = (
                    self.path[2 * (self.count - 1 - at) + other], self.path[2 * (first + at) + other]
                )
        step = Step(self.mirror[part.node], FRESH, 0)
        while True:
            step = self.backward.before(step.node, FRESH, self.cells - 1 - part.begin - part.length)
            if step.node < 0:
                return
            self.append(self.unmirror[step.node], step.family)

    cdef inline void append(self, int node, int family) noexcept nogil:
        self.path[2 * self.count], self.path[2 * self.count + 1] = node, family
        self.count += 1
