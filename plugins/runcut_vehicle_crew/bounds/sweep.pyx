"""The cheapest paths through pieces of work, in one pass over time.

Links are not listed. Whatever arrives is handed on to a timeline at each place, so a pass takes time in nodes
times places.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport floats, ints
from runcut_kernels.pricing.cells cimport lower_exactly

import numpy as np

NODE = np.dtype([("start", "i4"), ("end", "i4"), ("previous", "2i4"), ("rests", "2i4"), ("driving", "f4")])
WAY = np.dtype([("minutes", "2i4"), ("cost", "f4")])


@cython.final
cdef class Graph:
    """Nodes in order of time, and families of links between them.

    Args:
        nodes: An array of `NODE`.
        families: Each has arrays by node, `origin`, `destination`, `leaving` and `entering`, and its `ways`
            by destination and origin.
        step: The minutes of a cell.
    """

    def __cinit__(self, nodes, families, int step):
        nodes = np.array(nodes, dtype=NODE, order="C")
        starts = nodes["start"]
        ends = nodes["end"]
        previous = nodes["previous"]
        if step < 1 or nodes.ndim != 1 or not len(nodes) or len(families) > MOST_FAMILIES:
            raise ValueError("these are no cells, nodes or families")
        if starts.min() < 0 or (ends < starts).any() or (np.diff(starts) < 0).any() or ends.max() > 1 << 20:
            raise ValueError("nodes are in order of time, which is not negative")
        is_late = (previous >= np.arange(len(nodes))[:, None]) | (
            ends[previous.clip(0, len(nodes) - 1)] > starts[:, None]
        )
        if is_late[previous >= 0].any():
            raise ValueError("no link leads back in time")
        self.size = len(nodes)
        self.step = step
        self.cells = ends.max() // step + 1
        self.arrays = [nodes]
        self.node = <Node*>ints(nodes.view(np.int32))
        for family in families:
            add_family(self, family, ends)

    cdef Vectors new_vectors(self, int width, list owner) except *:
        if not 0 <= width <= self.node[0].start // self.step:
            raise ValueError("time begins at least as many cells after 0 as a path may have")
        owner.append(np.empty((self.size, width + 1), dtype=np.float32))
        return Vectors(floats(owner[len(owner) - 1]), width)

    cdef int new_timelines(self, Timeline* timelines, list owner) except -1:
        cdef int at
        for at in range(self.families):
            values = np.empty((self.family[at].origins, self.cells), dtype=np.float32)
            cursors = np.empty((self.family[at].origins, self.family[at].destinations), dtype=np.int32)
            owner += [values, cursors]
            timelines[at] = Timeline(floats(values), ints(cursors))
        return 0


cdef int add_family(Graph graph, given, ends) except -1:
    ways = np.array(np.transpose(given.ways), dtype=WAY, order="C")
    origin = np.array(given.origin, dtype=np.int32).reshape(graph.size)
    destination = np.array(given.destination, dtype=np.int32).reshape(graph.size)
    leaving = np.array(given.leaving, dtype=np.float32).reshape(graph.size)
    entering = np.array(given.entering, dtype=np.float32).reshape(graph.size)
    origins, destinations = ways.shape
    if (
        min(origin.min(), destination.min()) < 0
        or origin.max() >= origins
        or destination.max() >= destinations
    ):
        raise ValueError("a node has a place that does not exist")
    if ways["minutes"].min() < 0:
        raise ValueError("no link leads back in time")
    sources = np.flatnonzero(leaving < INFINITY).astype(np.int32)
    by_end = sources[np.argsort(ends[sources], kind="stable")]
    arrivals = by_end[np.argsort(destination[by_end], kind="stable")]
    firsts = np.searchsorted(destination[arrivals], np.arange(destinations + 1)).astype(np.int32)
    graph.arrays += [ways, origin, destination, leaving, entering, by_end, arrivals, firsts]
    graph.family[graph.families] = Family(
        origins, destinations, len(sources), <Way*>ints(ways.view(np.int32)), ints(origin), ints(destination),
        floats(leaving), floats(entering), ints(arrivals), ints(firsts), ints(by_end),
    )
    graph.families += 1
    return 0


@cython.final
cdef class Stretches:
    """Paths with no break.

    Args:
        graph: The nodes and links.
        begins: For each node, the cell in which a path begins that opens with it.
        opening: For each node, what that costs.
        widths: The most cells of a path in each band, in rising order.
    """

    def __cinit__(self, Graph graph not None, begins, opening, widths):
        begins = np.array(begins, dtype=np.int32).reshape(graph.size)
        opening = np.array(opening, dtype=np.float32).reshape(graph.size)
        if not 0 < len(widths) <= MOST_BANDS or sorted(set(widths)) != list(widths):
            raise ValueError("a few bands have rising widths")
        if begins.min() < 0 or (begins > graph.arrays[0]["start"] // graph.step).any():
            raise ValueError("a path begins no later than its first node")
        own = np.empty((len(widths), graph.size), dtype=np.float32)
        self.graph = graph
        self.arrays = [own, begins, opening]
        self.own = floats(own)
        self.begin = ints(begins)
        self.opening = floats(opening)
        for width in widths:
            self.band[self.bands] = self.best = graph.new_vectors(width, self.arrays)
            self.bands += 1
        if self.bands > 1:
            self.best = graph.new_vectors(self.best.width, self.arrays)
        graph.new_timelines(self.timelines, self.arrays)

    def price(self, own, prices, double allowance):
        """Find all paths.

        Args:
            own: The cost of having each node.
            prices: For each band, the cost of a minute by which a path's driving is above the allowance.
            allowance: Those minutes.
        """
        prices = np.array(prices, dtype=np.float32).reshape(self.bands)
        self.arrays[0][:] = np.reshape(
            own, self.graph.size
        ) + prices[:, None] * self.graph.arrays[0]["driving"]
        cdef const float* price = floats(prices)
        cdef int band
        with nogil:
            for band in range(self.bands):
                sweep_band(self, band)
                if self.bands > 1:
                    copy_band(self, band, -price[band] * allowance)
        self.is_priced = True

    cdef int band_of(self, int index, int cell) noexcept nogil:
        cdef int band = 0
        while band + 1 < self.bands and cell < first_cell(self.graph, self.band[band], index):
            band += 1
        return band

    cdef Step before(self, int band, int index, int cell) noexcept nogil:
        """The step by which the path from this cell came to a node."""
        cdef Step step = Step(-1, OPENS, self.opening[index])
        cdef float least = self.opening[index] if cell == self.begin[index] else INFINITY
        cdef float wanted = vector(self.graph, self.band[band], index)[cell]
        cdef float own = self.own[<size_t>band * self.graph.size + index]
        look_back(self.graph, self.band[band], index, cell, False, own, wanted, &least, &step)
        return step


cdef void sweep_band(Stretches paths, int band) noexcept nogil:
    cdef Vectors vectors = paths.band[band]
    cdef const float* own = paths.own + <size_t>band * paths.graph.size
    cdef float* row
    cdef int index
    clear_timelines(paths.graph, paths.timelines)
    for index in range(paths.graph.size):
        row = clear_vector(paths.graph, vectors, index)
        if own[index] == INFINITY:
            continue
        gather(paths.graph, paths.timelines, vectors, vectors, index, False)
        if paths.begin[index] >= first_cell(paths.graph, vectors, index):
            row[paths.begin[index]] = min(row[paths.begin[index]], paths.opening[index])
        add_own(paths.graph, vectors, index, own[index])


cdef void copy_band(Stretches paths, int band, float constant) noexcept nogil:
    cdef int shorter = paths.band[band - 1].width if band else -1
    cdef const float* source
    cdef float* target
    cdef int index, cell
    for index in range(paths.graph.size):
        source = vector(paths.graph, paths.band[band], index)
        target = vector(paths.graph, paths.best, index)
        for cell in range(
            first_cell(paths.graph, paths.band[band], index), last_cell(paths.graph, index) - shorter
        ):
            target[cell] = source[cell] + constant


@cython.final
cdef class Rests:
    """Paths of up to `width` cells that begin with one of the stretches `first`, and have a break."""

    def __cinit__(self, Stretches first not None, int width):
        if width < first.best.width:
            raise ValueError("a path is at least as long as its first stretch")
        self.graph = first.graph
        self.first = first
        self.arrays = []
        self.has_middle = width > first.best.width or first.bands > 1
        self.arriving = self.graph.new_vectors(width, self.arrays)
        self.either = first.best
        self.graph.new_timelines(self.timelines[True], self.arrays)
        if self.has_middle:
            self.rested = self.graph.new_vectors(width, self.arrays)
            self.either = self.graph.new_vectors(width, self.arrays)
            self.graph.new_timelines(self.timelines[False], self.arrays)

    def price(self):
        """Find all paths, once the first stretches are priced.

        Later ones have the costs of their first band.
        """
        if not self.first.is_priced:
            raise ValueError("the first stretches must be priced first")
        with nogil:
            sweep_rests(self)
        self.is_priced = True

    cdef Step before(self, bint is_arriving, int index, int cell, bint* was_rested) noexcept nogil:
        """The step by which a path came to a node, and whether it had had a break before that step."""
        cdef Step step = Step(-1, OPENS, 0)
        cdef float arriving = vector(self.graph, self.arriving, index)[cell]
        cdef float own = self.first.own[index]
        cdef float least = INFINITY
        cdef float wanted = INFINITY if is_arriving else vector(self.graph, self.rested, index)[cell]
        if arriving + own > wanted:
            look_back(self.graph, self.rested, index, cell, False, own, wanted, &least, &step)
            was_rested[0] = True
            return step
        look_back(self.graph, self.either, index, cell, True, 0, arriving, &least, &step)
        was_rested[0] = self.has_middle and step.node >= 0 and (
            vector(
                self.graph, self.rested, step.node
            )[cell] <= vector(self.graph, self.either, step.node)[cell]
        )
        return step


cdef void sweep_rests(Rests paths) noexcept nogil:
    cdef size_t size = (paths.arriving.width + 1) * sizeof(float)
    cdef const float* own = paths.first.own
    cdef int index, first
    clear_timelines(paths.graph, paths.timelines[True])
    if paths.has_middle:
        clear_timelines(paths.graph, paths.timelines[False])
    for index in range(paths.graph.size):
        clear_vector(paths.graph, paths.arriving, index)
        if own[index] < INFINITY:
            gather(paths.graph, paths.timelines[True], paths.either, paths.arriving, index, True)
        if not paths.has_middle:
            continue
        first = first_cell(paths.graph, paths.arriving, index)
        memcpy(
            vector(paths.graph, paths.rested, index) + first,
            vector(paths.graph, paths.arriving, index) + first, size
        )
        if own[index] < INFINITY:
            gather(paths.graph, paths.timelines[False], paths.rested, paths.rested, index, False)
            add_own(paths.graph, paths.rested, index, own[index])
        memcpy(
            vector(paths.graph, paths.either, index) + first,
            vector(paths.graph, paths.rested, index) + first, size
        )
        follow(paths.graph, paths.first.best, index, paths.either, index)


cdef void clear_timelines(Graph graph, Timeline* timelines) noexcept nogil:
    cdef const Family* family
    cdef size_t cell
    cdef int at, origin
    for at in range(graph.families):
        family = &graph.family[at]
        for cell in range(<size_t>family.origins * graph.cells):
            timelines[at].values[cell] = INFINITY
        for origin in range(family.origins):
            memcpy(
                timelines[at].cursors + origin * family.destinations, family.first_arrival,
                family.destinations * sizeof(int)
            )


cdef inline float* clear_vector(Graph graph, Vectors vectors, int index) noexcept nogil:
    cdef float* row = vectors.values + <size_t>index * (vectors.width + 1)
    cdef int at
    for at in range(vectors.width + 1):
        row[at] = INFINITY
    return vector(graph, vectors, index)


cdef inline void add_own(Graph graph, Vectors vectors, int index, float own) noexcept nogil:
    cdef float* row = vectors.values + <size_t>index * (vectors.width + 1)
    cdef int at
    for at in range(vectors.width + 1):
        row[at] += own


cdef inline void follow(Graph graph, Vectors sources, int source, Vectors targets, int index) noexcept nogil:
    cdef int first = max(first_cell(graph, sources, source), first_cell(graph, targets, index))
    cdef int count = last_cell(graph, source) + 1 - first
    lower_exactly(vector(graph, targets, index) + first, vector(graph, sources, source) + first, 0, count)


cdef inline void gather(
    Graph graph, Timeline* timelines, Vectors sources, Vectors targets, int index, bint rests
) noexcept nogil:
    """Lower a node's vector by all links to it, or if it `rests`, by those with a break."""
    cdef const Node* node = &graph.node[index]
    cdef int at
    for at in range(graph.families):
        if graph.family[at].entering[index] < INFINITY:
            absorb(graph, &graph.family[at], timelines[at], sources, targets, index, rests)
    for at in range(2):
        if node.previous[at] >= 0 and (node.rests[at] or not rests):
            follow(graph, sources, node.previous[at], targets, index)


cdef inline void absorb(
    Graph graph, const Family* family, Timeline timeline, Vectors sources, Vectors targets, int index,
    bint rests
) noexcept nogil:
    """Bring the timeline at a node's origin up to its start, and let the node take from it."""
    cdef int start = graph.node[index].start
    cdef int now = start // graph.step
    cdef size_t origin = family.origin[index]
    cdef float* values = timeline.values + origin * graph.cells
    cdef int* cursors = timeline.cursors + origin * family.destinations
    cdef const Way* ways = family.way + origin * family.destinations
    cdef int place, source, first
    for place in range(family.destinations):
        while cursors[place] < family.first_arrival[place + 1]:
            source = family.arrivals[cursors[place]]
            if start - graph.node[source].end < ways[place].minutes[rests] or source >= index:
                break
            cursors[place] += 1
            first = max(first_cell(graph, sources, source), now - targets.width)
            lower_exactly(
                values + first, vector(graph, sources, source) + first,
                family.leaving[source] + ways[place].cost,
                graph.node[source].start // graph.step + 1 - first,
            )
    first = first_cell(graph, targets, index)
    lower_exactly(
        vector(graph, targets, index) + first, values + first, family.entering[index], now + 1 - first
    )


cdef inline float value_at(Graph graph, Vectors vectors, int index, int cell) noexcept nogil:
    if first_cell(graph, vectors, index) <= cell <= last_cell(graph, index):
        return vector(graph, vectors, index)[cell]
    return INFINITY


cdef void look_back(
    Graph graph, Vectors sources, int index, int cell, bint rests, float own, float wanted, float* least,
    Step* best
) noexcept nogil:
    """Find the best link to a node for paths from a cell. It looks back until the costs match."""
    cdef const Node* node = &graph.node[index]
    cdef const Family* family
    cdef const Way* way
    cdef float value, cost
    cdef int at, rank, source
    for at in range(2):
        if node.previous[at] >= 0 and (node.rests[at] or not rests):
            value = value_at(graph, sources, node.previous[at], cell)
            if value < least[0]:
                least[0] = value
                best[0] = Step(node.previous[at], FOLLOWS, 0)
    for at in range(graph.families - 1, -1, -1):
        family = &graph.family[at]
        rank = count_ended(graph, family, node.start) if family.entering[index] < INFINITY else 0
        while rank > 0 and least[0] + own > wanted:
            rank -= 1
            source = family.by_end[rank]
            if last_cell(graph, source) < cell:
                break
            way = &family.way[<size_t>family.origin[index] * family.destinations + family.destination[source]]
            if source >= index or node.start - graph.node[source].end < way.minutes[rests]:
                continue
            cost = family.leaving[source] + way.cost
            value = value_at(graph, sources, source, cell) + cost + family.entering[index]
            if value < least[0]:
                least[0] = value
                best[0] = Step(source, at, <double>cost + family.entering[index])


cdef inline int count_ended(Graph graph, const Family* family, int time) noexcept nogil:
    cdef int low = 0
    cdef int high = family.count
    cdef int middle
    while low < high:
        middle = (low + high) // 2
        if graph.node[family.by_end[middle]].end <= time:
            low = middle + 1
        else:
            high = middle
    return low
