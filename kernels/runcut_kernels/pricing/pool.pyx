"""A growing set of distinct legal chains, as the columns of a partition."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from runcut_kernels.arrays cimport doubles, ints, resized
from runcut_kernels.chains.rules cimport Rating, rate
from runcut_kernels.generator cimport scrambled
from runcut_kernels.pricing.fixings cimport Fixings, allows
from runcut_kernels.score cimport is_legal

import numpy as np

cdef enum:
    COST, TALLY, VALUE

cdef size_t WORD = sizeof(int)


cdef class Pool:
    """Chains of `items`, which become rows 0, 1 and on. The rules price each one as it comes in."""

    def __init__(self, ChainRules rules not None, items):
        if self.slots != NULL:
            raise TypeError("a pool is initialised once")
        self.rules, self.items = rules, rules.checked(items)
        self.size, self.item = len(self.items), ints(self.items)
        self.buffer = <int*>resized(NULL, self.size * sizeof(int))
        self.index(1024)

    def __dealloc__(self):
        free(self.column)
        free(self.entries)
        free(self.slots)
        free(self.buffer)

    cdef int c_add(self, const int* rows, int length) except -1 nogil:
        cdef uint64_t key = 0
        cdef int at
        cdef Rating rating
        for at in range(length):
            key, self.buffer[at] = scrambled(key + rows[at]), self.item[rows[at]]
        cdef int slot = key & self.slot_mask
        while self.slots[slot]:
            if self.column[self.slots[slot] - 1].key == key:
                return self.slots[slot] - 1
            slot = (slot + 1) & self.slot_mask
        rate(self.rules, self.buffer, length, &rating)
        if not is_legal(&rating.score):
            return -2
        if self.count == self.room:
            self.column = <Column*>resized(self.column, (2 * self.room + 256) * sizeof(Column))
            self.room = 2 * self.room + 256
        if self.entry_count + length > self.entry_room:
            self.entries = <int*>resized(self.entries, 2 * <size_t>(self.entry_count + length) * sizeof(int))
            self.entry_room = 2 * (self.entry_count + length)
        memcpy(self.entries + self.entry_count, rows, length * sizeof(int))
        self.column[self.count] = Column(
            rating.score.cost, 0, key, self.entry_count, length, rating.tally, True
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
        cdef Column column
        self.count = self.entry_count = 0
        for at in range(count):
            if not doomed[at]:
                column = self.column[at]
                memmove(&self.entries[self.entry_count], &self.entries[column.first], column.length * WORD)
                column.first = self.entry_count
                self.column[self.count] = column
                self.entry_count, self.count = self.entry_count + column.length, self.count + 1
        return self.index(self.slot_mask + 1)

    def add(self, chain, value=None):
        """Add a chain of items, if it is legal, and return its number or None."""
        items = self.rules.checked(chain)
        rows = np.searchsorted(self.items, items).astype(np.int32)
        if not len(rows) or rows[len(rows) - 1] >= self.size or (self.items[rows] != items).any():
            raise ValueError(f"{list(chain)} is no chain of the pool's items")
        cdef int number = self.c_add(ints(rows), len(rows))
        if number >= 0 and value is not None:
            self.column[number].value = value
        return None if number < 0 else number

    def absorb(self, Pool other not None, numbers=None):
        """Add those of another pool's columns, by default all, that have only our items."""
        if other is self or other.rules.size != self.rules.size:
            raise ValueError("a pool absorbs another pool of the same problem")
        ours = np.full(self.rules.size, -1, dtype=np.int32)
        ours[self.items] = np.arange(self.size)
        ours, path = ours[other.items], np.empty(other.size + 1, dtype=np.int32)
        chosen = np.arange(other.count, dtype=np.int32)[slice(None) if numbers is None else numbers]
        cdef int* row_of = ints(ours)
        cdef int* rows = ints(path)
        cdef int* number = ints(chosen)
        cdef int index, at, count = len(chosen)
        cdef const Column* column
        with nogil:
            for index in range(count):
                column = &other.column[number[index]]
                for at in range(column.length):
                    rows[at] = row_of[other.entries[column.first + at]]
                    if rows[at] < 0:
                        break
                else:
                    self.c_add(rows, column.length)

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
                column.open = allows(fixings, self.entries[column.first + column.length - 1], self.size)
                for at in range(column.first, column.first + column.length):
                    column.open = column.open and allows(fixings, before, self.entries[at])
                    before = self.entries[at]
                column.value *= column.open

    def rows(self, int number):
        """The rows of a column."""
        if not 0 <= number < self.count:
            raise IndexError(f"there is no column {number}")
        cdef int at
        return [self.entries[self.column[number].first + at] for at in range(self.column[number].length)]

    def chain(self, int number):
        """The items of a column."""
        return [self.item[<int>row] for row in self.rows(number)]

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

    def _field(self, int which):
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
    def values(self):
        """How much of each column the master takes."""
        return self._field(VALUE)

    def __len__(self):
        return self.count
