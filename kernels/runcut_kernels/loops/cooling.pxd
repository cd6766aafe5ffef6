# What steers a walk between its epochs: the temperature, and the weight of each rule.

from runcut_kernels.interfaces cimport Acceptance, Solution
from runcut_kernels.loops.steps cimport Mix
from runcut_kernels.score cimport RULES
from runcut_kernels.search cimport Search, Window

cdef enum:
    EPOCH = 1024  # the most tries between two corrections


cdef class Cooling:
    cdef double temperature
    cdef double weights[RULES]
    cdef int tries  # in each epoch
    cdef double progress  # from 0 to 1
    cdef bint is_over  # the schedule has ended before the budget
    cdef Window window
    cdef Acceptance acceptance  # judges each move in place of the temperature, unless it is None

    cdef int begin(self, Solution solution, Search search, Mix mix) except -1 nogil
    # `uphill` is the share of the last epoch's tries that went uphill by over half the temperature.
    cdef int correct(self, Solution solution, Search search, Mix mix, double uphill) except -1 nogil
