from runcut_kernels.columns.matrix cimport Columns
from runcut_kernels.interfaces cimport Solution

cdef enum:  # the rules that a score counts
    UNCOVERED = 0  # rows with no column
    OVER_COVERED = 1  # in a partition, each row's columns beyond the first
    SIDE_ROWS = 2  # the sum of the excesses over the limits


cdef class Selection(Solution):
    cdef readonly Columns columns
    cdef readonly int count, bare_count
    cdef int* member  # member[:count] are the chosen columns, in no order
    cdef int* place  # by column: where it is in `member`, or -1
    cdef int* cover  # by row: how many chosen columns cover it
    cdef int* owner  # by row: the XOR of those columns, so the column itself where `cover` is 1
    cdef int* bare  # bare[:bare_count] are the uncovered rows, in no order
    cdef int* bare_place  # by uncovered row: where it is in `bare`
    cdef double* load  # by side row
    cdef tuple storage

    # Both take time in the column's length and keep the score. A drop moves the last member into the gap.
    cdef void c_add(self, int column) noexcept nogil  # the column must not be chosen
    cdef void c_drop(self, int column) noexcept nogil  # the column must be chosen
    cdef void c_clear(self) noexcept nogil
    # The change in the side rows' excess from adding the column (sign 1) or dropping it (sign -1).
    cdef double side_change(self, int column, int sign) noexcept nogil
    cdef object _allocate(self, Columns columns)


cdef inline int rows_covered(Selection selection, int column, int times) noexcept nogil:
    """How many of the column's rows are covered so many times: 0 gives an add's gain, 1 a drop's loss."""
    cdef int at
    cdef int found = 0
    for at in range(selection.columns.column_start[column], selection.columns.column_start[column + 1]):
        found += selection.cover[selection.columns.row_at[at]] == times
    return found
