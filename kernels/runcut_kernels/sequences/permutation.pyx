"""A solution that is an order of its items."""

from libc.math cimport INFINITY, fabs
from runcut_kernels.arrays cimport ints, whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport Score, add, clear, is_legal, penalised
from runcut_kernels.sequences.costs cimport INSERT, REVERSE
from runcut_kernels.sequences.vector cimport outdate, seen

import operator

import numpy as np

from runcut_kernels.sequences.precedences import Precedences


cdef class Permutation(Vector):
    """Permutation(size, cost, *, delta=None, insertions=None, partial=False, \
order=None, precedences=())\n--\n
    An order of the items 0 to `size` - 1, as in a flow shop or a tour.

    Args:
        size: The number of items.
        cost: `cost(order)` gives the score of a list of items. It may also be a `Cost` in Cython.
        delta: `delta(order, move)` gives the change that a move would make, or None to have it worked out.
            A move is ("insert", i, j), which takes the item at place i to place j; ("swap", i, j); or
            ("reverse", i, j) for the places i to j. It must leave `order` as it is.
        insertions: `insertions(order, item)` gives the cost with the item at each of the len(order) + 1
            places, where all together are quicker than one by one. It implies `partial`.
        partial: Whether the cost means something for an order that lacks some items. That makes ruin and
            recreate stronger. Otherwise removed items wait at the end.
        order: The first order. By default 0, 1, 2 and so on.
        precedences: Pairs (earlier, later) of items. No move breaks one.
    """

    def __init__(
        self, size, cost, *, delta=None, insertions=None, bint partial=False, order=None, precedences=()
    ):
        self.allocate(operator.index(size), cost, delta, insertions, 2)
        self.partial = partial or insertions is not None
        if len(precedences):
            if self.partial:
                raise TypeError("an order with precedences is never partial")
            restrict(self, Precedences(self.size, precedences))
            order = self.precedences.order if order is None else order
        take(self, range(size) if order is None else order)
        self.calibrate()
        check_insertions(self)
        self.awaits_init = False

    cdef int place_of(self, int item) noexcept nogil:
        cdef int at = 0
        while self.entry[at] != item:
            at += 1
        return at

    cdef int random_move(self, Random random, int* i, int* j) noexcept nogil:
        if self.length < 2:
            return -1
        cdef int one = below(random, self.length)
        cdef int other = below(random, self.length - 1)
        cdef int move = below(random, REVERSE + 1)
        other += other >= one
        i[0], j[0] = (one, other) if move == INSERT else (min(one, other), max(one, other))
        j[0] = self.reach(move, i[0], j[0])
        return move

    cdef int reach(self, int move, int i, int j) noexcept nogil:
        cdef int passed, between
        cdef int step = 1 if i < j else -1
        cdef int farthest = i
        if not self.is_restricted:
            return j
        passed = i
        while passed != j:
            passed += step
            if precedes(self, self.entry[min(i, passed)], self.entry[max(i, passed)]):
                break
            between = passed - 1
            while (
                move != INSERT and between > i and not precedes(self, self.entry[between], self.entry[passed])
            ):
                between -= 1
            if move == INSERT or between == i:
                farthest = passed
            elif move == REVERSE:
                break
        return farthest

    cdef void release(self, int item, Random random) noexcept nogil:
        cdef int at = self.place_of(item)
        if self.is_restricted:
            self.make(INSERT, at, self.reach(INSERT, at, below(random, self.length)))
        elif at < self.length:
            self.length -= 1
            self.make(INSERT, at, self.length)

    cdef int quick_insertions(self, int item) except -1 nogil:
        cdef int at
        cdef int count = 0
        if not self.partial or (self.native is None and self.insertions is None):
            return 0
        for at in range(self.length):
            self.spare[count] = self.entry[at]
            count += self.entry[at] != item
        if self.native is not None:
            return self.native.c_insertions(self.spare, count, item, self.costs)
        with gil:
            found = np.asarray(self.insertions([self.spare[at] for at in range(count)], item), dtype=float)
            if found.shape != (count + 1,) or np.isnan(found).any():
                raise ValueError(f"`insertions` must give {count + 1} costs for an order of {count} items")
            self.storage[1][: count + 1] = found
        return 1

    cdef int settle(self, int item, const double* weights, Random random) except -1 nogil:
        cdef int to, best
        cdef int ties = 0
        cdef int at = self.place_of(item)
        cdef bint is_new = at >= self.length
        cdef Score change, chosen
        cdef double rise
        cdef double least = INFINITY
        if is_new:
            self.make(INSERT, at, self.length)
            at = self.length
            self.length = self.length + 1
        cdef bint is_quick = (is_new or is_legal(&self.score)) and self.quick_insertions(item)
        if is_quick:
            clear(&self.score)
            self.score.cost = self.costs[at]
        elif is_new:
            self.c_evaluate()
        best = at
        clear(&chosen)
        for to in range(self.length):
            clear(&change)
            if is_quick:
                change.cost = self.costs[to] - self.costs[at]
            elif to != at:
                self.price(INSERT, at, to, &change)
            rise = penalised(&change, weights)
            ties = 1 if rise < least - 1e-9 else ties + (rise <= least + 1e-9)
            if rise <= least + 1e-9 and below(random, ties) == 0:
                best = to
                chosen = change
                least = min(rise, least)
        self.make(INSERT, at, best)
        add(&self.score, &chosen)
        if not fabs(self.score.cost) < INFINITY:
            self.c_evaluate()
        return self.length

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        cdef Permutation twin = Vector.copy(self)
        if self.is_restricted:
            restrict(twin, self.precedences)
        return twin

    def replace(self, order):
        """Take another order of all items."""
        require_ready(self)
        take(self, order)
        self.c_evaluate()

    def remove(self, items):
        """Take items out of the order. They are `removed` until `insert` puts them back."""
        require_ready(self)
        if self.is_restricted:
            raise TypeError("no item can be taken out of an order with precedences")
        for item in [checked(self, item) for item in items]:
            self.release(item, None)
        self.c_evaluate()

    def insert(self, item, int at):
        """Put a removed item before the one at this place, or with len(order) at the end."""
        require_ready(self)
        cdef int place = self.place_of(checked(self, item))
        if place < self.length or not 0 <= at <= self.length:
            raise ValueError(f"item {item} is not removed, or there is no place {at}")
        self.make(INSERT, place, at)
        self.length += 1
        self.c_evaluate()

    @property
    def has_insertions(self):
        """Whether one call of `insertions` prices every place for an item."""
        return self.insertions is not None

    @property
    def order(self):
        """The items in their order, without those that are removed."""
        cdef int at
        return [self.entry[at] for at in range(self.length)]

    @property
    def removed(self):
        """The items that are out of the order."""
        cdef int at
        return [self.entry[at] for at in range(self.length, self.size)]


cdef int restrict(Permutation permutation, object precedences) except -1:
    permutation.precedences = precedences
    permutation.first_successor = ints(precedences.successors[0])
    permutation.successors = ints(precedences.successors[1])
    permutation.is_restricted = True
    return 0


cdef inline bint precedes(Permutation permutation, int earlier, int later) noexcept nogil:
    cdef int at
    for at in range(permutation.first_successor[earlier], permutation.first_successor[earlier + 1]):
        if permutation.successors[at] == later:
            return True
    return False


cdef int checked(Permutation permutation, object item) except -1:
    if not 0 <= operator.index(item) < permutation.size:
        raise IndexError(f"there is no item {item}")
    return item


cdef int take(Permutation permutation, object order) except -1:
    items = whole_numbers(order, "items")
    if items.shape != (permutation.size,) or (np.sort(items) != np.arange(permutation.size)).any():
        raise ValueError(f"an order has each of the items 0 to {permutation.size - 1} once")
    if permutation.is_restricted:
        permutation.precedences.require_kept(items)
    permutation.storage[0][0, : permutation.size] = items
    permutation.length = permutation.size
    outdate(permutation, 0, permutation.size)
    return 0


cdef int check_insertions(Permutation permutation) except -1:
    cdef int to
    cdef int at = permutation.size // 2
    cdef Score change
    if not permutation.size or not permutation.quick_insertions(permutation.entry[at]):
        return 0
    if not is_legal(&permutation.score):
        raise ValueError("`insertions` gives costs alone, so it cannot serve a cost with violations")
    for to in {0, at // 2, at, seen(permutation) - 1}:
        permutation.price(INSERT, at, to, &change)
        cost = permutation.score.cost + change.cost
        claimed = permutation.costs[to]
        if abs(cost - claimed) > 1e-6 * (1 + abs(cost)):
            raise ValueError(
                f"`insertions` gives {claimed} for item {permutation.entry[at]} at place {to} of the first "
                f"order, but that costs {cost}"
            )
    return 0
