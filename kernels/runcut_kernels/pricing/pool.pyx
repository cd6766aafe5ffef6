"""A growing set of distinct legal chains, as the columns of a partition."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from runcut_kernels.arrays cimport doubles, frozen, ints, resized, whole_numbers
from runcut_kernels.chains.rules cimport checked_items, kind_for, rate_as
from runcut_kernels.generator cimport scrambled
from runcut_kernels.pricing.fixings cimport Fixings, allows
from runcut_kernels.score cimport clear, is_legal

import numpy as np

from runcut_kernels.chains.caps import KindedChain

cdef enum:
    COST, TALLY, VALUE

cdef size_t WORD = sizeof(int)


cdef class Pool:
    """Chains of `items`, which become rows 0, 1 and on. The rules price each one as it comes in."""

    def __cinit__(self, ChainRules rules not None, items):
        items = checked_items(rules, items)
        if (np.diff(items) < 0).any():
            raise ValueError("a pool's items are in rising order")
        self.rules, self.items = rules, frozen(items)
        self.size, self.item = len(self.items), ints(self.items)
        self.buffer = <int*>resized(NULL, self.size * sizeof(int))
        self.row_of = <int*>resized(NULL, rules.size * sizeof(int))
        memset(self.row_of, -1, rules.size * sizeof(int))
        cdef int row
        for row in range(self.size):
            self.row_of[self.item[row]] = row
        self.counted = <double*>resized(NULL, rules.counters * sizeof(double))
        self.index(1024)

    def __dealloc__(self):
        free(self.column)
        free(self.entries)
        free(self.slots)
        free(self.buffer)
        free(self.row_of)
        free(self.counted)

    cdef int c_add(self, const int* rows, int length) except -1 nogil:
        return self.add_as(rows, length, 0, NULL)

    cdef int add_rated(self, const int* items, int length, const Rating* rating) except -1 nogil:
        """Add a chain of items whose rating is known. Returns -2 also if the pool lacks one of them."""
        cdef int at
        for at in range(length):
            if self.row_of[items[at]] < 0:
                return -2
            self.buffer[at] = self.row_of[items[at]]
        return self.add_as(self.buffer, length, rating.kind, rating)

    cdef int add_as(self, const int* rows, int length, int kind, const Rating* rating) except -1 nogil:
        cdef uint64_t key = <uint64_t>kind << 32
        cdef int at, counters = self.rules.counters
        cdef Rating fresh
        for at in range(length):
            key = scrambled(key + rows[at])
        cdef int slot = key & self.slot_mask
        while self.slots[slot]:
            if self.column[self.slots[slot] - 1].key == key:
                return self.slots[slot] - 1
            slot = (slot + 1) & self.slot_mask
        if rating == NULL:
            for at in range(length):
                self.buffer[at] = self.item[rows[at]]
            rate_as(
                self.rules, self.buffer, length, kind, self.counted + <size_t>self.count * counters, &fresh
            )
            rating = &fresh
        if not is_legal(&rating.score):
            return -2
        if counters:
            memmove(self.counted + <size_t>self.count * counters, rating.counts, counters * sizeof(double))
        if self.count == self.room:
            self.counted = <double*>resized(self.counted, (2 * self.room + 257) * sizeof(double) * counters)
            self.column = <Column*>resized(self.column, (2 * self.room + 256) * sizeof(Column))
            self.room = 2 * self.room + 256
        if self.entry_count + length > self.entry_room:
            self.entries = <int*>resized(self.entries, 2 * <size_t>(self.entry_count + length) * sizeof(int))
            self.entry_room = 2 * (self.entry_count + length)
        memcpy(self.entries + self.entry_count, rows, length * sizeof(int))
        self.column[self.count] = Column(
            rating.score.cost, 0, key, self.entry_count, length, rating.tally, True, kind
        )
        self.entry_count, self.count = self.entry_count + length, self.count + 1
        self.slots[slot] = self.count
        if 2 * self.count > self.slot_mask:
            self.index(4 * (self.slot_mask + 1))
        return self.count - 1

    cdef int index(self, int slot_count) except -1 nogil:
        cdef int at, slot
        self.slots = <int*>resized(self.slots, slot_count * sizeof(int))
        self.slot_mask = slot_count - 1
        memset(self.slots, 0, slot_count * sizeof(int))
        for at in range(self.count):
            slot = self.column[at].key & self.slot_mask
            while self.slots[slot]:
                slot = (slot + 1) & self.slot_mask
            self.slots[slot] = at + 1
        return 0

    cdef int drop(self, const char* doomed) except -1 nogil:
        cdef int at, count = self.count
        cdef size_t width = self.rules.counters
        cdef Column column
        self.count = self.entry_count = 0
        for at in range(count):
            if not doomed[at]:
                column = self.column[at]
                memmove(&self.entries[self.entry_count], &self.entries[column.first], column.length * WORD)
                memmove(self.counted + self.count * width, self.counted + at * width, width * sizeof(double))
                column.first = self.entry_count
                self.column[self.count] = column
                self.entry_count, self.count = self.entry_count + column.length, self.count + 1
        return self.index(self.slot_mask + 1)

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

    def extend(self, starts, rows, costs, counts):
        """Add columns as `matrix` gives them, with these costs and counts. The rules are not asked."""
        starts, rows = whole_numbers(starts, "starts").ravel(), whole_numbers(rows, "rows").ravel()
        cdef int at, count = len(starts) - 1
        costs = np.array(costs, dtype=float).reshape(count)
        counts = np.array(counts, dtype=float, order="C").reshape(count, self.rules.counters)
        if starts[0] or starts[count] != len(rows) or (np.diff(starts) < 0).any():
            raise ValueError("starts must rise from 0 to the number of entries")
        if ((rows < 0) | (rows >= self.size)).any() or np.diff(starts).max(initial=0) > self.size:
            raise IndexError("a column has a row that does not exist, or too many")
        cdef const int* start = ints(starts)
        cdef const int* row = ints(rows)
        cdef const double* cost = doubles(costs)
        cdef Rating rating
        clear(&rating.score)
        rating.tally, rating.counts = 0, doubles(counts)
        with nogil:
            for at in range(count):
                rating.score.cost = cost[at]
                self.add_as(row + start[at], start[at + 1] - start[at], 0, &rating)
                rating.counts += self.rules.counters

    def absorb(self, Pool other not None, numbers=None):
        """Add those of another pool's columns, by default all, that have only our items."""
        if other is self or (other.rules.size, other.rules.kinds) != (self.rules.size, self.rules.kinds):
            raise ValueError("a pool absorbs another pool of the same problem")
        ours = np.full(self.rules.size, -1, dtype=np.int32)
        ours[self.items] = np.arange(self.size)
        ours, path = ours[other.items], np.empty(other.size + 1, dtype=np.int32)
        chosen = np.ravel(np.arange(other.count, dtype=np.int32)[slice(None) if numbers is None else numbers])
        cdef int* row_of = ints(ours)
        cdef int* rows = ints(path)
        cdef int* number = ints(chosen)
        cdef int index, at, count = len(chosen)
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
                    rating.score.cost, rating.tally = column.cost, column.tally
                    rating.counts = other.counted + <size_t>number[index] * other.rules.counters
                    self.add_as(rows, column.length, column.kind, &rating if is_alike else NULL)

    def keep(self, wanted):
        """Drop the columns that an array of booleans does not mark. The rest are numbered anew."""
        cdef bytes doomed = (~np.asarray(wanted, dtype=bool).reshape(self.count)).tobytes()
        self.drop(doomed)

    def restrict(self, Fixings fixings not None):
        """Leave open only the columns that the fixings allow."""
        if fixings.size != self.size:
            raise ValueError("the fixings are for another pool")
        cdef int index, at, before
        cdef Column* column
        with nogil:
            for index in range(self.count):
                column, before = &self.column[index], self.size
                column.open = True
                for at in range(column.first, column.first + column.length):
                    column.open = column.open and allows(fixings, before, self.entries[at])
                    before = self.entries[at]
                column.open = column.open and allows(fixings, before, self.size)
                column.value *= column.open

    def rows(self, int number):
        """The rows of a column."""
        if not 0 <= number < self.count:
            raise IndexError(f"there is no column {number}")
        cdef int at
        return [self.entries[self.column[number].first + at] for at in range(self.column[number].length)]

    def chain(self, int number):
        """The items of a column."""
        items = [self.item[<int>row] for row in self.rows(number)]
        return KindedChain(items, self.column[number].kind) if self.rules.kinds > 1 else items

    def matrix(self):
        """(starts, rows): column k covers rows[starts[k]:starts[k + 1]]."""
        starts = np.full(self.count + 1, self.entry_count, dtype=np.int32)
        rows = np.empty(self.entry_count, dtype=np.int32)
        cdef int* start = ints(starts)
        cdef int at
        for at in range(self.count):
            start[at] = self.column[at].first
        if self.entry_count:
            memcpy(ints(rows), self.entries, self.entry_count * sizeof(int))
        return starts, rows

    cdef object _field(self, int which):
        found = np.empty(self.count)
        cdef double* out = doubles(found)
        cdef const Column* column
        cdef int at
        for at in range(self.count):
            column = &self.column[at]
            out[at] = column.cost if which == COST else column.tally if which == TALLY else column.value
        return found

    @property
    def costs(self):
        """The cost of each column."""
        return self._field(COST)

    @property
    def tallies(self):
        """The tally of each column."""
        return self._field(TALLY)

    @property
    def counts(self):
        """A row for each column: what it adds to each counter, and last its tally."""
        found = np.empty((self.count, self.rules.counters))
        if found.size:
            memcpy(doubles(found), self.counted, found.nbytes)
        return np.column_stack([found, self.tallies])

    @property
    def values(self):
        """How much of each column the master takes."""
        return self._field(VALUE)

    def __len__(self):
        return self.count
