"""The cheapest paths through pieces of driving, in one pass over time.

Links are not listed. Whatever arrives is handed on to a timeline at each place, so a pass takes time in nodes
times places.
"""

from libc.math cimport INFINITY
from runcut_kernels.arrays cimport floats, ints
from runcut_kernels.pricing.cells cimport lower_exactly

cimport cython

import numpy as np

WAY = np.dtype([("minutes", "i4"), ("break_minutes", "i4"), ("cost", "f4")])


@cython.final
cdef class Sweep:
    """Paths of at most `longest` cells of `grain` minutes, whose first break is within `stretch` cells.

    `nodes` and `ways` are as in the .pxd file. Times begin `longest` cells after 0. With `longest` equal to
    `stretch`, breaks are left out.
    """

    def __cinit__(self, nodes, ways, int grain, int stretch, int longest, int break_minutes):
        nodes, ways = np.array(nodes, dtype=np.int32, order="C"), np.array(ways, dtype=WAY, order="C")
        self.size, (self.families, self.places, places) = len(nodes), ways.shape
        starts, ends, _, destinations, previous = nodes.T
        if not (0 < grain and 0 <= stretch <= longest < 1 << 14 and places == self.places and self.size):
            raise ValueError("these are no cells, ways or nodes")
        if starts.min() < grain * longest or (ends < starts).any() or (np.diff(starts) < 0).any():
            raise ValueError("nodes are in order of time, which begins `longest` cells after 0")
        if not 0 <= nodes[:, 2:4].min() <= nodes[:, 2:4].max() < places or ends.max() > 1 << 20:
            raise ValueError("a node has a place that does not exist, or ends too late")
        if (previous >= np.arange(self.size)).any() or min(ways["minutes"].min(), break_minutes) < 0:
            raise ValueError("no link leads back in time")
        if (ends[previous] > starts)[previous >= 0].any() or (ways["break_minutes"] < ways["minutes"]).any():
            raise ValueError("no link leads back in time")
        self.grain, self.cells, self.break_minutes = grain, ends.max() // grain + 1, break_minutes
        self.layers = 3 if longest > stretch else 1
        self.width[FRESH], self.width[RESTED], self.width[ARRIVING] = stretch, longest, longest
        arrivals = np.lexsort((ends, destinations)).astype(np.int32)
        self.storage = (
            nodes, ways.view(np.int32), arrivals,
            np.searchsorted(destinations[arrivals], np.arange(places + 1)).astype(np.int32),
            np.argsort(ends, kind="stable").astype(np.int32),
            np.empty((self.families, places, self.layers, self.cells), dtype=np.float32),
            np.empty((self.families, places, 2, places), dtype=np.int32),
            *[np.empty((self.size, self.width[at] + 1), dtype=np.float32) for at in range(self.layers)],
        )
        self.node, self.way, self.arrivals = <Node*>ints(nodes), <Way*>ints(self.storage[1]), ints(arrivals)
        self.first_arrival, self.by_end = ints(self.storage[3]), ints(self.storage[4])
        self.hubs, self.cursors = floats(self.storage[5]), ints(self.storage[6])
        for at in range(self.layers):
            self.vectors[<int>at] = floats(self.storage[7 + at])

    def price(self, own, opening, leaving, entering):
        """Find all paths under these costs, each by node. The last two have a line for each family."""
        shapes = [self.size, self.size, (self.families, self.size), (self.families, self.size)]
        given = zip((own, opening, leaving, entering), shapes)
        self.prices = tuple([np.array(costs, np.float32, order="C").reshape(shape) for costs, shape in given])
        self.own, self.opening = floats(self.prices[0]), floats(self.prices[1])
        self.leaving, self.entering = floats(self.prices[2]), floats(self.prices[3])
        self.storage[5][:], self.storage[6][:] = INFINITY, self.storage[3][: self.places]
        with nogil:
            self.run()

    cdef void run(self) noexcept nogil:
        cdef int index, family, layer, at, begin, first
        cdef float* row
        for index in range(self.size):
            begin = self.node[index].start // self.grain
            for layer in range(self.layers):
                row = vector(self, layer, index)
                for at in range(first_cell(self, layer, index), last_cell(self, index) + 1):
                    row[at] = INFINITY
            if self.own[index] == INFINITY:
                continue
            for family in range(self.families):
                if self.entering[family * self.size + index] < INFINITY:
                    self.absorb(family, index)
            if self.node[index].previous >= 0:
                follow(self, self.node[index].previous, index)
            for layer in range(0, self.layers, 2):
                if begin >= first_cell(self, layer, index):
                    row = vector(self, layer, index)
                    row[begin] = min(row[begin], self.opening[index])
            if self.layers > 1:
                first = first_cell(self, RESTED, index)
                row = vector(self, ARRIVING, index) + first
                at = begin + (self.grain > self.break_minutes)  # a short break can lie within one cell
                lower_exactly(vector(self, RESTED, index) + first, row, 0, at - first)
            for layer in range(min(self.layers, 2)):
                row = vector(self, layer, index)
                for at in range(first_cell(self, layer, index), last_cell(self, index) + 1):
                    row[at] += self.own[index]

    cdef void absorb(self, int family, int index) noexcept nogil:
        """Bring the timeline at a node's origin up to its start, and let the node take from it."""
        cdef const Node* node = &self.node[index]
        cdef size_t line = family * self.places + node.origin
        cdef float* hub = self.hubs + line * self.layers * self.cells
        cdef int place, source, layer, first, rests, now = node.start // self.grain
        cdef const Way* way
        cdef int* cursor
        cdef float step
        for place in range(self.places):
            way = &self.way[(family * self.places + place) * self.places + node.origin]
            for rests in range(1 + (self.layers > 1)):
                cursor = self.cursors + (2 * line + rests) * self.places + place
                while cursor[0] < self.first_arrival[place + 1]:
                    source = self.arrivals[cursor[0]]
                    if source >= index or node.start - self.node[source].end < least_gap(way, rests):
                        break
                    cursor[0] += 1
                    step = self.leaving[family * self.size + source] + way.cost
                    for layer in range(min(self.layers, 2) if step < INFINITY else 0):
                        first = now - self.width[ARRIVING if rests else layer]
                        first = max(first_cell(self, layer, source), first)
                        lower_exactly(
                            hub + (ARRIVING if rests else layer) * self.cells + first,
                            vector(self, layer, source) + first, step,
                            self.node[source].start // self.grain + 1 - first,
                        )
        for layer in range(self.layers):
            first = first_cell(self, layer, index)
            lower_exactly(
                vector(self, layer, index) + first, hub + layer * self.cells + first,
                self.entering[family * self.size + index], now + 1 - first,
            )

    cdef Step before(self, int index, int layer, int cell) noexcept nogil:
        """The step by which the path from this cell came to a node. It looks back until the costs match."""
        cdef const Node* node = &self.node[index]
        cdef Step best = Step(-1, FRESH, OPENING)
        cdef float least = INFINITY, own = 0 if layer == ARRIVING else self.own[index], step
        cdef float wanted = vector(self, layer, index)[cell]
        cdef int source, family, gap, low = 0, high = self.size
        cdef const Way* way
        if cell == node.start // self.grain and (layer != RESTED or self.grain > self.break_minutes):
            least = self.opening[index]
        if node.previous >= 0:
            gap = node.start - self.node[node.previous].end
            weigh(self, node.previous, FOLLOWER, layer, cell, gap >= self.break_minutes, 0, 0, &least, &best)
        while low < high:
            source = (low + high) // 2
            if self.node[self.by_end[source]].end <= node.start:
                low = source + 1
            else:
                high = source
        while low > 0 and least + own > wanted:
            low -= 1
            source = self.by_end[low]
            if last_cell(self, source) < cell:
                break
            gap = node.start - self.node[source].end
            for family in range(self.families if source < index else 0):
                way = &self.way[
                    (family * self.places + self.node[source].destination) * self.places + node.origin
                ]
                step = self.leaving[family * self.size + source] + way.cost
                if gap >= way.minutes and step < INFINITY:
                    weigh(
                        self, source, family, layer, cell, gap >= way.break_minutes, step,
                        self.entering[family * self.size + index], &least, &best,
                    )
        return best


cdef inline int least_gap(const Way* way, bint rests) noexcept nogil:
    return way.break_minutes if rests else way.minutes


cdef void follow(Sweep sweep, int source, int index) noexcept nogil:
    cdef bint rests = sweep.node[index].start - sweep.node[source].end >= sweep.break_minutes
    cdef int layer, target, first
    for layer in range(min(sweep.layers, 2)):
        for target in range(sweep.layers):
            if target == layer or (target == ARRIVING and rests):
                first = max(first_cell(sweep, layer, source), first_cell(sweep, target, index))
                lower_exactly(
                    vector(sweep, target, index) + first, vector(sweep, layer, source) + first, 0,
                    last_cell(sweep, source) + 1 - first,
                )


cdef inline void weigh(
    Sweep sweep, int source, int family, int target, int cell, bint rests, float step, float entry,
    float* least, Step* best,
) noexcept nogil:
    cdef int layer
    for layer in range(min(sweep.layers, 2)):
        if (layer == target or (rests and target != FRESH)) and (
            first_cell(sweep, layer, source) <= cell <= last_cell(sweep, source)
            and vector(sweep, layer, source)[cell] + step + entry < least[0]
        ):
            least[0], best[0] = vector(sweep, layer, source)[cell] + step + entry, Step(source, layer, family)
