cimport cython
from libc.stdint cimport int64_t, uint64_t

from runcut_kernels.grid cimport Grid
from runcut_kernels.score cimport Score

from runcut_rostering.native.terms cimport Line, RowRules

cdef enum:  # what a roster's cost measures
    RANK = 0
    BALANCE = 1
    MEND = 2

ctypedef struct Totals:
    int64_t faults, crews, missing, open, cost, squares, rota_faults
    int worst


@cython.final
cdef class Roster(Grid):  # a row is a crew, and a cell its duty or OFF
    cdef RowRules rules
    cdef readonly int aim
    cdef const int* profile  # of each crew
    cdef Line* line
    cdef uint64_t* stamp  # a hash of each row, so that only changed rows are copied
    cdef Totals totals
    cdef Totals absent  # of the named crews that have no row
    cdef readonly object grid, who
    cdef object lines, stamps

    cdef bint rotates
    cdef int* next  # each row's next line, which is its own unless the roster rotates
    cdef int* previous
    cdef int misfits  # the lines that rotas have too many or too few
    cdef readonly object links  # the two arrays above

    cdef int adopt(self, object grid, object who, object after) except -1
    cdef void c_exchange(self, int one, int other, int begin, int end) noexcept nogil  # keeps the score
    cdef int require_cell(self, crew, day, duty) except -1
    cdef void rate_row(self, int crew, Line* line) noexcept nogil
    # Adds to `count` rows this one and the later lines that it bears on, each once. Returns their new number.
    cdef int add_affected(self, int crew, int* rows, int count) noexcept nogil
    cdef int rota_length(self, int crew) noexcept nogil
    cdef int misfit(self, int length) noexcept nogil
    cdef void refresh_one(self, int crew) noexcept nogil
    cdef void count(self, Totals* totals, int crew, const Line* line, int sign) noexcept nogil
    cdef int worst_without(self, int one, int other) noexcept nogil
    cdef void score_of(self, const Totals* totals, Score* score) noexcept nogil
    cdef void refresh(self, int crew) noexcept nogil
    cdef void rate_with(self, int crew, int donor, int first, int stop, Line* line) noexcept nogil
