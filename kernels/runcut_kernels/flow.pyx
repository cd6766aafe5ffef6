"""Minimum-cost flow without capacities, by the network simplex method, in whole numbers."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from runcut_kernels.arrays cimport frozen, ints, longs

import numpy as np

cdef int64_t WORK_BETWEEN_POLLS = 3_000_000
cdef int64_t MOST_DRIFT = 1 << 60  # of the root's potential from 0

cdef enum Outcome:
    UNFINISHED
    OPTIMAL
    UNBOUNDED


cdef class Network:
    """Network(supplies, root_costs)\n--\n
    Nodes with supplies (demands are negative), and a root, numbered after them, that evens them out.

    Arc k joins node k and the root at `root_costs[k]`: towards the root if the node has a supply, else
    away from it. These arcs carry the first flow, so the flow is feasible whenever a solve stops.
    Arcs may be added and costs changed between solves, and the search goes on from where it was.
    """

    cdef readonly object tails, heads, costs, potentials
    cdef object tree, carried_array
    cdef int root, arcs, cursor
    cdef int64_t work
    cdef int* tail
    cdef int* head
    cdef int64_t* cost
    cdef int64_t* potential  # an arc's reduced cost is cost + potential[tail] - potential[head]
    # The basis is a spanning tree in which every empty arc points away from the root, which bars cycling.
    cdef int* parent
    cdef int* link  # the arc between a node and its parent
    cdef int* upward  # whether that arc points to the parent
    cdef int64_t* carried  # its flow
    cdef int* size  # of the node's subtree
    cdef int* after  # a ring of the nodes in preorder, so that every subtree is one run of it
    cdef int* before
    cdef int* last  # where the node's run ends

    def __cinit__(self, supplies, root_costs):
        supplies = np.asarray(supplies, dtype=np.int64)
        self.root = len(supplies)
        nodes = np.arange(self.root + 1)
        gives = supplies > 0
        self.tree = np.zeros((7, self.root + 1), dtype=np.int32)
        parent, link, upward, size, after, before, last = self.tree
        parent[:] = self.root
        link[:] = nodes
        upward[:self.root] = gives
        size[:] = 1
        last[:] = nodes
        after[:] = np.roll(nodes, -1)
        before[:] = np.roll(nodes, 1)
        parent[self.root] = -1
        size[self.root] = self.root + 1
        last[self.root] = before[self.root]
        self.parent = ints(parent)
        self.link = ints(link)
        self.upward = ints(upward)
        self.size = ints(size)
        self.after = ints(after)
        self.before = ints(before)
        self.last = ints(last)
        self.carried_array = np.append(np.abs(supplies), 0)
        self.potentials = frozen(np.zeros(self.root + 1, dtype=np.int64))
        self.carried = longs(self.carried_array)
        self.potential = longs(self.potentials)
        self.tails = self.heads = np.empty(0, dtype=np.int32)
        self.costs = np.empty(0, dtype=np.int64)
        nodes = nodes[:self.root]
        tails = np.where(gives, nodes, self.root)
        heads = np.where(gives, self.root, nodes)
        Network.add_arcs(self, tails, heads, root_costs)
        Network.set_costs(self, self.costs)

    def add_arcs(self, tails, heads, costs):
        """Add arcs, given as three arrays. They carry no flow yet."""
        ends = np.array([tails, heads], dtype=np.int64)
        if ends.size and not 0 <= ends.min() <= ends.max() <= self.root:
            raise IndexError("an arc names a node that does not exist")
        if ends.ndim != 2:
            raise ValueError("tails and heads are flat lists")
        self.costs = frozen(np.concatenate([self.costs, self.checked(costs, ends.shape[1])]))
        self.tails = frozen(np.concatenate([self.tails, ends[0]], dtype=np.int32))
        self.heads = frozen(np.concatenate([self.heads, ends[1]], dtype=np.int32))
        self.tail = ints(self.tails)
        self.head = ints(self.heads)
        self.cost = longs(self.costs)
        self.cursor = self.arcs
        self.arcs = len(self.costs)

    def set_costs(self, costs):
        """Change the costs of all arcs."""
        self.costs.base[:] = self.checked(costs, self.arcs)
        cdef int node = self.after[self.root]
        cdef int64_t cost
        self.potential[self.root] = 0
        while node != self.root:
            cost = self.cost[self.link[node]]
            self.potential[node] = self.potential[self.parent[node]] + (-cost if self.upward[node] else cost)
            node = self.after[node]

    def flows(self):
        """The flow on each arc."""
        flows = np.zeros(self.arcs, dtype=np.int64)
        flows[self.tree[1, :self.root]] = self.carried_array[:self.root]
        return flows

    def solve(self, should_stop=None):
        """Whether the optimum was reached before `should_stop` said so. The root's potential ends as 0."""
        cdef Outcome outcome = UNFINISHED
        while outcome == UNFINISHED and not (should_stop and should_stop()):
            PyErr_CheckSignals()
            with nogil:
                outcome = self.advance()
            self.potentials.base[:] -= self.potential[self.root]
        if outcome == UNBOUNDED:
            raise ValueError("the network has a cycle of negative cost")
        return outcome == OPTIMAL

    cdef object checked(self, costs, int count):
        costs = np.broadcast_to(np.asarray(costs, dtype=np.int64), count)
        if int(np.abs(costs).max(initial=0)) * (self.root + 1) >= 2 ** 61:
            raise OverflowError("costs this large could overflow the potentials")
        return costs

    cdef Outcome advance(self) noexcept nogil:
        cdef int arc
        self.work = 0
        while self.work < WORK_BETWEEN_POLLS:
            arc = self.entering_arc()
            if arc < 0:
                return OPTIMAL
            if not self.pivot(arc):
                return UNBOUNDED
        return UNFINISHED

    cdef int entering_arc(self) noexcept nogil:
        """The most negative arc of the next batch that has one, or -1."""
        cdef int arc, end
        cdef int batch = 10 + <int>sqrt(self.arcs)
        cdef int left = self.arcs
        cdef int best = -1
        cdef int64_t reduced
        cdef int64_t lowest = 0
        while left > 0 and best < 0:
            if self.cursor >= self.arcs:
                self.cursor = 0
            end = min(self.cursor + batch, self.arcs)
            for arc in range(self.cursor, end):
                reduced = self.cost[arc] + self.potential[self.tail[arc]] - self.potential[self.head[arc]]
                if reduced < lowest:
                    lowest = reduced
                    best = arc
            left -= end - self.cursor
            self.cursor = end
        self.work += self.arcs - left
        return best

    cdef bint pivot(self, int arc) noexcept nogil:
        """Push flow round the cycle that the arc closes. False if nothing limits it."""
        cdef int tail = self.tail[arc]
        cdef int head = self.head[arc]
        cdef int a = tail
        cdef int b = head
        cdef int64_t reduced = self.cost[arc] + self.potential[tail] - self.potential[head]
        # Of the arcs that empty first, the one to leave is the first met going round from the apex.
        cdef int on_tail_side = -1
        cdef int on_head_side = -1
        while a != b:
            self.work += 1
            if self.size[a] < self.size[b]:
                if self.upward[a] and (on_tail_side < 0 or self.carried[a] <= self.carried[on_tail_side]):
                    on_tail_side = a
                a = self.parent[a]
            else:
                if not self.upward[b] and (on_head_side < 0 or self.carried[b] < self.carried[on_head_side]):
                    on_head_side = b
                b = self.parent[b]
        if on_tail_side < 0 and on_head_side < 0:
            return False
        cdef bint tail_moves = on_head_side < 0 or (
            on_tail_side >= 0 and self.carried[on_tail_side] <= self.carried[on_head_side]
        )
        cdef int top = on_tail_side if tail_moves else on_head_side
        cdef int moving = tail if tail_moves else head
        cdef int staying = head if tail_moves else tail
        cdef int64_t amount = self.carried[top]
        if amount:
            self.push(tail, a, -amount)
            self.push(head, a, amount)
        self.detach(top, a)
        self.reroot(top, moving)
        self.link[moving] = arc
        self.upward[moving] = tail_moves
        self.carried[moving] = amount
        self.attach(moving, staying, a)
        self.shift(moving, -reduced if tail_moves else reduced)
        return True

    cdef inline void push(self, int node, int apex, int64_t upwards) noexcept nogil:
        while node != apex:
            self.carried[node] += upwards if self.upward[node] else -upwards
            node = self.parent[node]

    cdef inline void join(self, int first, int second) noexcept nogil:
        self.after[first] = second
        self.before[second] = first

    cdef inline void detach(self, int top, int apex) noexcept nogil:
        cdef int end = self.last[top]
        cdef int previous = self.before[top]
        cdef int node = self.parent[top]
        self.join(previous, self.after[end])
        self.replace_last(node, end, previous)
        self.resize(node, apex, -self.size[top])

    cdef inline void attach(self, int top, int parent, int apex) noexcept nogil:
        self.parent[top] = parent
        self.join(self.last[top], self.after[parent])
        self.join(parent, top)
        self.replace_last(parent, parent, self.last[top])
        self.resize(parent, apex, self.size[top])

    cdef inline void replace_last(self, int node, int old, int new) noexcept nogil:
        while node >= 0 and self.last[node] == old:
            self.last[node] = new
            node = self.parent[node]

    cdef inline void resize(self, int node, int apex, int change) noexcept nogil:
        while node != apex:
            self.size[node] += change
            node = self.parent[node]

    cdef inline void reroot(self, int top, int new_top) noexcept nogil:
        """Turn the path between two nodes of a detached subtree upside down."""
        cdef int further
        cdef int node = new_top
        cdef int above = self.parent[node]
        cdef int total = self.size[top]
        cdef int earlier
        cdef int end = self.last[node]
        cdef int resume = self.after[end]
        cdef int preceding = self.before[node]
        cdef int link = self.link[node]
        cdef int upward = self.upward[node]
        cdef int size = self.size[node]
        cdef int64_t carried = self.carried[node]
        while node != top:
            # What is left of the run of `above` follows: the part before the run of `node`, then that after.
            earlier = self.before[above]
            self.join(end, above)
            end = preceding
            preceding = earlier
            if self.last[above] != self.last[node]:
                self.join(end, resume)
                end = self.last[above]
                resume = self.after[end]
            further = self.parent[above]
            self.parent[above] = node
            link, self.link[above] = self.link[above], link
            upward, self.upward[above] = self.upward[above], not upward
            carried, self.carried[above] = self.carried[above], carried
            size, self.size[above] = self.size[above], total - size
            node = above
            above = further
        while node != new_top:
            self.last[node] = end
            node = self.parent[node]
        self.last[new_top] = end
        self.size[new_top] = total

    cdef inline void shift(self, int top, int64_t change) noexcept nogil:
        """Only differences of potential matter, so move the subtree or the rest, whichever is smaller."""
        cdef int node = top
        cdef int count = self.size[top]
        if 2 * count > self.root and -MOST_DRIFT < self.potential[self.root] < MOST_DRIFT:
            node = self.after[self.last[top]]
            count = self.root + 1 - count
            change = -change
        self.work += count
        for _ in range(count):
            self.potential[node] += change
            node = self.after[node]
