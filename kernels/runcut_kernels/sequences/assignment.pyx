"""A solution that gives each item one of a few values."""

from libc.math cimport INFINITY, fabs
from runcut_kernels.arrays cimport whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Solution, require_ready
from runcut_kernels.score cimport Score, add, clear, penalised
from runcut_kernels.sequences.costs cimport REASSIGN
from runcut_kernels.sequences.vector cimport outdate

import operator


cdef class Assignment(Vector):
    """Assignment(size, choices, cost, *, delta=None, values=None)\n--\n
    A value from 0 to `choices` - 1 for each of the items 0 to `size` - 1, as in a colouring.

    Args:
        size: The number of items.
        choices: The number of values.
        cost: `cost(values)` gives the score of a list with each item's value. It may also be a `Cost` in
            Cython.
        delta: `delta(values, item, value)` gives the change if the item took that value, or None to have it
            worked out. It must leave `values` as it is.
        values: The first values. By default all are 0.
    """

    def __init__(self, size, choices, cost, *, delta=None, values=None):
        if not 0 < operator.index(choices) < 1 << 28:
            raise ValueError(f"there cannot be {choices} values")
        self.allocate(operator.index(size), cost, delta, None, 3)
        self.choices = choices
        if values is not None:
            take(self, values)
        self.calibrate()
        self.awaits_init = False

    cdef int random_move(self, Random random, int* i, int* j) noexcept nogil:
        if self.size == 0 or self.choices < 2:
            return -1
        i[0] = below(random, self.size)
        j[0] = below(random, self.choices - 1)
        j[0] += j[0] >= self.entry[i[0]]
        return REASSIGN

    cdef void release(self, int item, Random random) noexcept nogil:
        self.make(REASSIGN, item, below(random, self.choices))

    cdef int settle(self, int item, const double* weights, Random random) except -1 nogil:
        cdef int value
        cdef int best = self.entry[item]
        cdef int ties = 0
        cdef Score change, chosen
        cdef double rise
        cdef double least = INFINITY
        clear(&chosen)
        for value in range(self.choices):
            clear(&change)
            if value != self.entry[item]:
                self.price(REASSIGN, item, value, &change)
            rise = penalised(&change, weights)
            ties = 1 if rise < least - 1e-9 else ties + (rise <= least + 1e-9)
            if rise <= least + 1e-9 and below(random, ties) == 0:
                best = value
                chosen = change
                least = min(rise, least)
        self.make(REASSIGN, item, best)
        add(&self.score, &chosen)
        if not fabs(self.score.cost) < INFINITY:
            self.c_evaluate()
        return self.choices

    cdef bint c_matches(self, Solution twin) except -1:
        return (<Assignment>twin).size == self.size and (<Assignment>twin).choices == self.choices

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        cdef Assignment twin = Vector.copy(self)
        twin.choices = self.choices
        return twin

    def replace(self, values):
        """Give every item another value."""
        require_ready(self)
        take(self, values)
        self.c_evaluate()

    def give(self, item, value):
        """Give one item a value."""
        cdef Score change
        require_ready(self)
        if not (0 <= operator.index(item) < self.size and 0 <= operator.index(value) < self.choices):
            raise IndexError(f"there is no item {item}, or no value {value}")
        if value != self.entry[<int>item]:
            self.price(REASSIGN, item, value, &change)
            self.make(REASSIGN, item, value)
            add(&self.score, &change)

    @property
    def values(self):
        """Each item's value."""
        cdef int at
        return [self.entry[at] for at in range(self.size)]


cdef int take(Assignment assignment, object values) except -1:
    given = whole_numbers(values, "values")
    if given.shape != (assignment.size,) or ((given < 0) | (given >= assignment.choices)).any():
        raise ValueError(f"each of {assignment.size} items has a value from 0 to {assignment.choices - 1}")
    assignment.storage[0][0, : assignment.size] = given
    outdate(assignment, 0, assignment.size)
    return 0
