"""Chvátal's greedy rule: take the column that costs least for the rows that it newly covers."""

from libc.stdint cimport int64_t

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.columns.selection cimport Selection, rows_covered
from runcut_kernels.interfaces cimport require_ready

import numpy as np

# What a column's cost is divided by, when it newly covers k rows. None falls as k rises.
_DIVISORS = {
    "ratio": lambda k: k,
    "square": lambda k: k * k,
    "root": np.sqrt,
    "log": lambda k: np.log2(k + 1),
    "ratio-log": lambda k: k * np.log2(k + 1),
    "cost": np.ones_like,
}
SCORES = tuple(_DIVISORS)

ctypedef struct Entry:
    double score
    int column, gain


def cover_greedily(Selection selection not None, score="ratio", *, costs=None, among=None):
    """Add columns until every row is covered or none fits, and say whether the selection is then legal.

    A column fits unless it adds to a side row's excess or, in a partition, covers a row again.
    `costs` rank the columns in place of their own. Ties go to the greater gain, then the lower number.
    """
    require_ready(selection)
    if score not in _DIVISORS:
        raise ValueError(f"there is no score '{score}': choose from {', '.join(SCORES)}")
    columns = selection.columns
    prices = columns.costs if costs is None else np.array(costs, dtype=float).reshape(columns.column_count)
    if costs is not None and not (prices >= 0).all():
        raise ValueError("costs must be numbers, and not negative")
    numbers = np.arange(columns.column_count, dtype=np.int32) if among is None else columns.checked(among)
    divisors = _DIVISORS[score](np.arange(columns.row_count + 1.0))
    room = np.empty(2 * len(numbers))
    cdef Entry* heap = <Entry*>doubles(room)
    cdef const int* candidates = ints(numbers)
    cdef const double* price = doubles(prices)
    cdef const double* divisor = doubles(divisors)
    cdef int at
    cdef int size = len(numbers)
    with nogil:
        for at in range(size):
            heap[at].column = candidates[at]
        fill(selection, heap, size, price, divisor)
    return selection.legal


def drop_redundant(Selection selection not None):
    """Drop, dearest first, each column that no row needs, unless a side row would suffer."""
    chosen = selection.chosen
    cdef int column
    for column in chosen[np.argsort(-selection.columns.costs[chosen], kind="stable")].tolist():
        if not rows_covered(selection, column, 1) and selection.side_change(column, -1) <= 0:
            selection.c_drop(column)


cdef void fill(
    Selection selection, Entry* heap, int size, const double* price, const double* divisor
) noexcept nogil:
    """Scores only rise, so one that is out of date is mended when it reaches the top of the heap."""
    cdef int at, column, gain, room
    cdef int stale = 0
    cdef int added = 0
    cdef int waiting = 0
    size = room = rebuild(selection, heap, size, price, divisor)
    while selection.bare_count and (size or (waiting and added)):
        if not size or stale > 64 + size // 16:  # one sweep is cheaper than many more sifts
            # Columns that a side row held back wait at the far end. They get another try once others are in.
            if not size:
                for at in range(waiting):
                    heap[at] = heap[room - waiting + at]
                size = waiting
                waiting = 0
                added = 0
            size = rebuild(selection, heap, size, price, divisor)
            stale = 0
            continue
        column = heap[0].column
        gain = gain_of(selection, heap[0].column)
        if gain and gain != heap[0].gain:
            heap[0] = Entry(price[column] / divisor[gain], column, gain)
        else:
            size -= 1
            heap[0] = heap[size]
            if gain and selection.side_change(column, 1) > 1e-9:
                waiting += 1
                heap[room - waiting].column = column
            elif gain:
                selection.c_add(column)
                added += 1
        stale += 1
        sift(heap, size, 0)


cdef inline int gain_of(Selection selection, int column) noexcept nogil:
    cdef int gain = rows_covered(selection, column, 0)
    cdef const int* start = selection.columns.column_start + column
    return 0 if selection.columns.partition and gain < start[1] - start[0] else gain


cdef int rebuild(
    Selection selection, Entry* heap, int size, const double* price, const double* divisor
) noexcept nogil:
    cdef int at, column, gain
    cdef int kept = 0
    for at in range(size):
        column = heap[at].column
        gain = gain_of(selection, column)
        if gain:
            heap[kept] = Entry(price[column] / divisor[gain], column, gain)
            kept += 1
    for at in range(kept // 2 - 1, -1, -1):
        sift(heap, kept, at)
    return kept


cdef inline bint precedes(const Entry* one, const Entry* other) noexcept nogil:
    if one.score != other.score:
        return one.score < other.score
    return one.gain > other.gain if one.gain != other.gain else one.column < other.column


cdef inline void sift(Entry* heap, int size, int64_t at) noexcept nogil:
    cdef Entry moving = heap[at]
    cdef int64_t child = 2 * at + 1
    while child < size:
        child += child + 1 < size and precedes(&heap[child + 1], &heap[child])
        if not precedes(&heap[child], &moving):
            break
        heap[at] = heap[child]
        at = child
        child = 2 * child + 1
    heap[at] = moving
