"""A growing set of distinct columns, which a master LP chooses among."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from runcut_kernels.arrays cimport doubles, ints, resized, whole_numbers
from runcut_kernels.generator cimport scrambled
from runcut_kernels.score cimport clear

import numpy as np


cdef class ColumnPool:
    """Columns that cover some of `size` rows, and add to so many `counters`."""

    def __cinit__(self, *arguments, **keywords):
        self.open(0, 0)

    def __init__(self, int size, int counters):
        if size < 0 or counters < 0 or self.size:
            raise ValueError("a pool is initialised once, with rows and counters that are not negative")
        self.open(size, counters)

    def __dealloc__(self):
        free(self.column)
        free(self.entries)
        free(self.slots)
        free(self.counted)

    cdef int open(self, int size, int counters) except -1:
        self.size = size
        self.counters = counters
        self.count = self.room = self.entry_count = 0
        self.counted = <double*>resized(self.counted, counters * sizeof(double))
        return self.index(1024)

    cdef int find(self, const int* rows, int length, int kind) noexcept nogil:
        cdef uint64_t key = key_of(rows, length, kind)
        cdef int slot = key & self.slot_mask
        while self.slots[slot] and self.column[self.slots[slot] - 1].key != key:
            slot = (slot + 1) & self.slot_mask
        return self.slots[slot] - 1

    cdef int store(self, const int* rows, int length, const Rating* rating) except -1 nogil:
        cdef int number = self.count
        if self.counters:
            memmove(counts_of(self, number), rating.counts, self.counters * sizeof(double))
        if number == self.room:
            self.counted = <double*>resized(self.counted, (2 * number + 257) * sizeof(double) * self.counters)
            self.column = <Column*>resized(self.column, (2 * number + 256) * sizeof(Column))
            self.room = 2 * number + 256
        if self.entry_count + length > self.entry_room:
            self.entries = <int*>resized(self.entries, 2 * <size_t>(self.entry_count + length) * sizeof(int))
            self.entry_room = 2 * (self.entry_count + length)
        memcpy(self.entries + self.entry_count, rows, length * sizeof(int))
        cdef uint64_t key = key_of(rows, length, rating.kind)
        self.column[number] = Column(
            rating.score.cost, 0, key, self.entry_count, length, rating.tally, True, rating.kind
        )
        self.entry_count += length
        self.count += 1
        enter(self, number)
        if 2 * self.count > self.slot_mask:
            self.index(4 * (self.slot_mask + 1))
        return number

    cdef int index(self, int slot_count) except -1 nogil:
        cdef int number
        self.slots = <int*>resized(self.slots, slot_count * sizeof(int))
        self.slot_mask = slot_count - 1
        memset(self.slots, 0, slot_count * sizeof(int))
        for number in range(self.count):
            enter(self, number)
        return 0

    def extend(self, starts, rows, costs, counts):
        """Add columns as `matrix` gives them, with these costs and counts. Known ones are passed over."""
        starts = whole_numbers(starts, "starts").ravel()
        rows = whole_numbers(rows, "rows").ravel()
        cdef int count = len(starts) - 1
        costs = np.array(costs, dtype=float).reshape(count)
        counts = np.array(counts, dtype=float, order="C").reshape(count, self.counters)
        if starts[0] or starts[count] != len(rows) or (np.diff(starts) < 0).any():
            raise ValueError("starts must rise from 0 to the number of entries")
        if ((rows < 0) | (rows >= self.size)).any() or np.diff(starts).max(initial=0) > self.size:
            raise IndexError("a column has a row that does not exist, or too many")
        cdef const int* start = ints(starts)
        cdef const int* row = ints(rows)
        cdef const double* cost = doubles(costs)
        cdef int at, length
        cdef Rating rating
        clear(&rating.score)
        rating.tally = 0
        rating.counts = doubles(counts)
        with nogil:
            for at in range(count):
                length = start[at + 1] - start[at]
                rating.score.cost = cost[at]
                rating.kind = terms_key(cost[at], rating.counts, self.counters)
                if self.find(row + start[at], length, rating.kind) < 0:
                    self.store(row + start[at], length, &rating)
                rating.counts += self.counters

    def keep(self, wanted):
        """Drop the columns that an array of booleans does not mark. The rest are numbered anew."""
        kept = np.flatnonzero(np.asarray(wanted, dtype=bool).reshape(self.count)).astype(np.int32)
        cdef const int* old = ints(kept)
        cdef Column column
        cdef int number
        self.count = len(kept)
        self.entry_count = 0
        for number in range(self.count):
            column = self.column[old[number]]
            memmove(self.entries + self.entry_count, self.entries + column.first, column.length * sizeof(int))
            memmove(counts_of(self, number), counts_of(self, old[number]), self.counters * sizeof(double))
            column.first = self.entry_count
            self.column[number] = column
            self.entry_count += column.length
        self.index(self.slot_mask + 1)

    def rows(self, int number):
        """The rows of a column."""
        if not 0 <= number < self.count:
            raise IndexError(f"there is no column {number}")
        cdef int at
        return [self.entries[self.column[number].first + at] for at in range(self.column[number].length)]

    def matrix(self):
        """(starts, rows): column k covers rows[starts[k]:starts[k + 1]]."""
        starts = np.full(self.count + 1, self.entry_count, dtype=np.int32)
        rows = np.empty(self.entry_count, dtype=np.int32)
        cdef int* start = ints(starts)
        cdef int number
        for number in range(self.count):
            start[number] = self.column[number].first
        if self.entry_count:
            memcpy(ints(rows), self.entries, self.entry_count * sizeof(int))
        return starts, rows

    @property
    def costs(self):
        """The cost of each column."""
        return fields_of(self)["cost"].copy()

    @property
    def values(self):
        """How much of each column the master takes."""
        return fields_of(self)["value"].copy()

    @property
    def allowed(self):
        """Whether the last fixings allow each column."""
        return fields_of(self)["open"] != 0

    @property
    def counts(self):
        """A row for each column: what it adds to each counter, and last its tally."""
        found = np.empty((self.count, self.counters))
        if found.size:
            memcpy(doubles(found), self.counted, found.nbytes)
        return np.column_stack([found, fields_of(self)["tally"]])

    def __len__(self):
        return self.count


cdef object fields_of(ColumnPool pool):
    """A copy of the columns, as an array with some of their fields."""
    cdef Column probe
    cdef char* begin = <char*>&probe
    layout = np.dtype({
        "names": ["cost", "value", "tally", "open"],
        "formats": ["d", "d", "i", "i"],
        "offsets": [
            <char*>&probe.cost - begin, <char*>&probe.value - begin, <char*>&probe.tally - begin,
            <char*>&probe.open - begin,
        ],
        "itemsize": sizeof(Column),
    })
    return np.frombuffer((<char*>pool.column)[: pool.count * sizeof(Column)] if pool.count else b"", layout)


cdef inline uint64_t key_of(const int* rows, int length, int kind) noexcept nogil:
    cdef uint64_t key = <uint64_t>kind << 32
    cdef int at
    for at in range(length):
        key = scrambled(key + rows[at])
    return key


cdef inline int terms_key(double cost, const double* counts, int counters) noexcept nogil:
    """Tells apart columns that have the same rows."""
    cdef uint64_t key = scrambled(<long long>(64 * cost))
    cdef int at
    for at in range(counters):
        key = scrambled(key + <long long>(64 * counts[at]))
    return key >> 34


cdef inline void enter(ColumnPool pool, int number) noexcept nogil:
    cdef int slot = pool.column[number].key & pool.slot_mask
    while pool.slots[slot]:
        slot = (slot + 1) & pool.slot_mask
    pool.slots[slot] = number + 1
