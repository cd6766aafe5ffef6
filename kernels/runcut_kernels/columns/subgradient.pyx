"""Lagrangian bounds: any duals on the rows give one, and subgradient steps raise it."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles
from runcut_kernels.columns.matrix cimport Columns
from runcut_kernels.search cimport Search, spend

import numpy as np

cdef int PATIENCE = 15  # steps without a better bound, after which the step is halved
cdef double MEMORY = 0.7  # the share of the last direction in the next, against zigzags


def raise_bound(Columns columns not None, duals, double target, int steps, Search search not None):
    """The best bound met in so many steps from `duals`, and its duals. `target` should be above it.

    The duals are the rows' and then the side rows', as in `Columns.reduced_costs`.
    """
    cdef int _
    cdef int failures = 0
    cdef int size = columns.row_count + columns.side_count
    state = np.zeros((4, size))
    reduced = np.empty(columns.column_count)
    state[0] = duals
    cdef double* dual = doubles(state[0])
    cdef double* best = doubles(state[1])
    cdef double* slope = doubles(state[2])
    cdef double* direction = doubles(state[3])
    cdef double* reduced_cost = doubles(reduced)
    cdef double value
    cdef double bound = -INFINITY
    cdef double pace = 0.1
    with nogil:
        move(columns, dual, direction, 0)
        for _ in range(steps + 1):
            value = evaluate(columns, dual, reduced_cost, slope)
            failures += 1
            if value > bound:
                bound = value
                failures = 0
                memcpy(best, dual, size * sizeof(double))
            elif failures % PATIENCE == 0:
                pace /= 2
            spend(search, 1 + columns.column_count // 64)
            if search.over or bound >= target or pace < 1e-6:
                break
            move(columns, dual, direction, pace * (target - value) / turn(columns, dual, slope, direction))
    return bound, state[1].copy()


cdef double evaluate(Columns columns, const double* dual, double* reduced, double* slope) noexcept nogil:
    """The bound at these duals. `slope` gets what the columns of negative reduced cost leave unmet."""
    cdef int at, column
    cdef int rows = columns.row_count
    cdef int sides = columns.side_count
    cdef double value = 0
    columns.c_reduced_costs(dual, reduced)
    for at in range(rows + sides):
        slope[at] = 1 if at < rows else columns.limit[at - rows]
        value += slope[at] * dual[at]
    for column in range(columns.column_count):
        if reduced[column] < 0:
            value += reduced[column]
            for at in range(columns.column_start[column], columns.column_start[column + 1]):
                slope[columns.row_at[at]] -= 1
            for at in range(sides):
                slope[rows + at] -= columns.weight[<Py_ssize_t>column * sides + at]
    return value


cdef double turn(Columns columns, const double* dual, const double* slope, double* direction) noexcept nogil:
    """Blend the slope into the direction, and return the square of its length."""
    cdef int at
    cdef double length = 0
    for at in range(columns.row_count + columns.side_count):
        direction[at] = MEMORY * direction[at] + (1 - MEMORY) * slope[at]
        if dual[at] == 0:
            direction[at] = signed_for(columns, at, direction[at])
        length += direction[at] * direction[at]
    return max(length, 0.01)


cdef void move(Columns columns, double* dual, const double* direction, double step) noexcept nogil:
    cdef int at
    for at in range(columns.row_count + columns.side_count):
        dual[at] = signed_for(columns, at, dual[at] + step * direction[at])


cdef inline double signed_for(Columns columns, int row, double value) noexcept nogil:
    if row >= columns.row_count:
        return min(value, 0)
    return value if columns.partition else max(value, 0)
