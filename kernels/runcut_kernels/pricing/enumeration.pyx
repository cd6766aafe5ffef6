"""Listing legal chains, depth first. Completion bounds cut off every beginning that leads to none."""

from libc.math cimport INFINITY
from libc.string cimport memset

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.pricing.graph cimport Arc, Graph, cell, guide_row
from runcut_kernels.pricing.labelling cimport OUTSIDE, Label
from runcut_kernels.pricing.pool cimport Pool
from runcut_kernels.search cimport Search, spend

import numpy as np


def enumerate_chains(
    Graph graph not None, Pool pool not None, Search search not None, *, int most=1 << 28, duals=None,
    double tally_price=0, double threshold=INFINITY,
):
    """Add every legal chain, or with `duals` those whose reduced cost is below the threshold.

    Returns False if the pool reached `most` columns, or the budget ran out, before the end.
    """
    values = np.zeros(graph.size) if duals is None else np.array(duals, dtype=np.float64).reshape(graph.size)
    cdef Lister lister = Lister(graph, pool, search)
    cdef Label label
    cdef bint finished
    lister.dual = doubles(values)
    lister.tally_price = tally_price
    lister.threshold = threshold
    lister.most = most
    memset(&label, 0, sizeof(Label))
    label.item = OUTSIDE
    with nogil:
        graph.look_ahead(lister.dual, tally_price)
        finished = lister.visit(&label, graph.outside, 0)
    return finished


cdef class Lister:
    """The state of a depth-first listing: the graph's arcs by source, and the path so far."""

    cdef Graph graph
    cdef Pool pool
    cdef Search search
    cdef const double* dual
    cdef double tally_price, threshold
    cdef int most
    cdef int* first  # the arcs that leave a node are leaving[first[node]:first[node + 1]]
    cdef int* leaving
    cdef int* target
    cdef int* path
    cdef tuple storage

    def __cinit__(self, Graph graph, Pool pool, Search search):
        if not graph.complete or not np.array_equal(graph.items, pool.items):
            raise ValueError("listing needs a complete graph, and a pool of the same items")
        if pool.rules.kinds <= graph.labelling.kind:
            raise ValueError("the graph and the pool are for different problems")
        self.graph = graph
        self.pool = pool
        self.search = search
        sources, targets = np.empty((2, graph.open_count), dtype=np.int32)
        cdef int* source = ints(sources)
        cdef int index, at
        self.target = ints(targets)
        for index in range(graph.outside):
            for at in range(graph.node[index].first, graph.node[index].last):
                source[at] = graph.arcs[at].source
                self.target[at] = index
        leaving = np.argsort(sources, kind="stable").astype(np.int32)
        first = np.searchsorted(sources[leaving], np.arange(graph.outside + 2)).astype(np.int32)
        self.storage = first, leaving, targets, np.empty(graph.size + 1, dtype=np.int32)
        self.first = ints(first)
        self.leaving = ints(leaving)
        self.path = ints(self.storage[3])

    cdef int visit(self, const Label* source, int index, int depth) except -1 nogil:
        cdef Label label
        cdef const Arc* arc
        cdef int at, target, load
        cdef double step, rest
        if self.graph.close(source, index, self.tally_price, &label) and label.cost < self.threshold:
            self.pool.add_variants(self.path, depth, self.graph.labelling.kind)
        spend(self.search, 1)
        if self.search.over or self.pool.count >= self.most:
            return 0
        for at in range(self.first[index], self.first[index + 1]):
            arc = &self.graph.arcs[self.leaving[at]]
            target = self.target[self.leaving[at]]
            step = arc.cost + self.tally_price * arc.tally - self.dual[self.graph.node[target].row]
            load = source.load + arc.load
            if load > self.graph.node[target].capacity:
                continue
            rest = guide_row(self.graph, target)[cell(self.graph, &self.graph.node[target], load)]
            if source.cost + step + rest >= self.threshold:
                continue
            if self.graph.advance(source, target, arc, step, &label):
                self.path[depth] = self.graph.node[target].row
                if not self.visit(&label, target, depth + 1):
                    return 0
        return 1
