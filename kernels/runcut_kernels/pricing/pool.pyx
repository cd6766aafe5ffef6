"""A growing set of distinct legal chains, as the columns of a partition."""

from libc.stdlib cimport free
from libc.string cimport memcmp, memset

from runcut_kernels.arrays cimport frozen, ints, resized
from runcut_kernels.chains.rules cimport checked_items, kind_for, rate_as
from runcut_kernels.lp.columns cimport counts_of
from runcut_kernels.pricing.fixings cimport Fixings, allows
from runcut_kernels.score cimport clear, is_legal

import numpy as np

from runcut_kernels.chains.caps import KindedChain


cdef class Pool(ColumnPool):
    """Chains of `items`, which become rows 0, 1 and on. The rules price each one as it comes in."""

    def __cinit__(self, ChainRules rules not None, items):
        items = checked_items(rules, items)
        if (np.diff(items) < 0).any():
            raise ValueError("a pool's items are in rising order")
        self.rules = rules
        self.items = frozen(items)
        self.item = ints(self.items)
        self.open(len(items), rules.counters)
        self.buffer = <int*>resized(NULL, self.size * sizeof(int))
        self.row_of = <int*>resized(NULL, rules.size * sizeof(int))
        memset(self.row_of, -1, rules.size * sizeof(int))
        cdef int row
        for row in range(self.size):
            self.row_of[self.item[row]] = row

    def __init__(self, rules, items):
        pass

    def __dealloc__(self):
        free(self.buffer)
        free(self.row_of)

    cdef int add_rated(self, const int* items, int length, const Rating* rating) except -1 nogil:
        """Add a chain of items whose rating is known. Returns ILLEGAL also if the pool lacks one of them."""
        cdef int at
        for at in range(length):
            if self.row_of[items[at]] < 0:
                return ILLEGAL
            self.buffer[at] = self.row_of[items[at]]
        return self.add_as(self.buffer, length, rating.kind, rating)

    cdef int add_as(self, const int* rows, int length, int kind, const Rating* rating) except -1 nogil:
        cdef int number = self.find(rows, length, kind)
        cdef Rating own
        cdef int at
        if number >= 0:
            return number
        if rating == NULL:
            for at in range(length):
                self.buffer[at] = self.item[rows[at]]
            rate_as(self.rules, self.buffer, length, kind, counts_of(self, self.count), &own)
        else:
            own = rating[0]
            own.kind = kind
        return self.store(rows, length, &own) if is_legal(&own.score) else ILLEGAL

    cdef int add_variants(self, const int* rows, int length, int kind) except -1 nogil:
        cdef int first = self.add_as(rows, length, kind, NULL)
        cdef int legal = first >= 0
        cdef Rating rating
        cdef int at
        if not self.rules.kinds_are_variants:
            return legal
        for at in range(length):
            self.buffer[at] = self.item[rows[at]]
        for kind in range(1, self.rules.kinds):
            rating.counts = counts_of(self, self.count)
            rate_as(self.rules, self.buffer, length, kind, rating.counts, &rating)
            if first < 0 or memcmp(rating.counts, counts_of(self, first), self.counters * 8):
                legal += self.add_as(rows, length, kind, &rating) >= 0
        return legal

    def add(self, chain, value=None):
        """Add a chain of items, if it is legal, and return its number or None."""
        items = checked_items(self.rules, chain)
        rows = np.searchsorted(self.items, items).astype(np.int32)
        if not len(rows) or rows.max() >= self.size or (self.items[rows] != items).any():
            raise ValueError(f"{list(chain)} is no chain of the pool's items")
        cdef int number = self.add_as(ints(rows), len(rows), kind_for(self.rules, chain), NULL)
        if number >= 0 and value is not None:
            self.column[number].value = value
        return None if number < 0 else number

    def absorb(self, Pool other not None, numbers=None):
        """Add those of another pool's columns, by default all, that have only our items."""
        if other is self or (other.rules.size, other.rules.kinds) != (self.rules.size, self.rules.kinds):
            raise ValueError("a pool absorbs another pool of the same problem")
        ours = np.full(self.rules.size, -1, dtype=np.int32)
        ours[self.items] = np.arange(self.size)
        ours = ours[other.items]
        path = np.empty(other.size + 1, dtype=np.int32)
        chosen = np.ravel(np.arange(other.count, dtype=np.int32)[slice(None) if numbers is None else numbers])
        cdef int* row_of = ints(ours)
        cdef int* rows = ints(path)
        cdef int* number = ints(chosen)
        cdef int index, at
        cdef int count = len(chosen)
        cdef const Column* column
        cdef Rating rating
        cdef bint is_alike = other.rules is self.rules
        clear(&rating.score)
        with nogil:
            for index in range(count):
                column = &other.column[number[index]]
                for at in range(column.length):
                    rows[at] = row_of[other.entries[column.first + at]]
                    if rows[at] < 0:
                        break
                else:
                    rating.score.cost = column.cost
                    rating.tally = column.tally
                    rating.counts = counts_of(other, number[index])
                    self.add_as(rows, column.length, column.kind, &rating if is_alike else NULL)

    def restrict(self, Fixings fixings not None):
        """Leave open only the columns that the fixings allow."""
        if fixings.size != self.size:
            raise ValueError("the fixings are for another pool")
        cdef int index, at, before
        cdef Column* column
        with nogil:
            for index in range(self.count):
                column = &self.column[index]
                before = self.size
                column.open = True
                for at in range(column.first, column.first + column.length):
                    column.open = column.open and allows(fixings, before, self.entries[at])
                    before = self.entries[at]
                column.open = column.open and allows(fixings, before, self.size)
                column.value *= column.open

    def chain(self, int number):
        """The items of a column."""
        items = [self.item[<int>row] for row in self.rows(number)]
        return KindedChain(items, self.column[number].kind) if self.rules.kinds > 1 else items
