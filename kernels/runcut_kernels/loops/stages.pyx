"""Algorithms that only arrange others: in a row, as VND, over and over, or within a smaller budget."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from runcut_kernels.arrays cimport resized
from runcut_kernels.interfaces cimport Solution
from runcut_kernels.score cimport Score, outranks
from runcut_kernels.search cimport Algorithm, Search, Window, run, spend


cdef class Sequence(Algorithm):
    """Run each stage once, on what the one before left."""

    cdef tuple stages
    cdef PyObject** stage
    cdef int count

    def __cinit__(self, stages, patience=None):  # Cython also hands it the arguments of `Repeat`
        self.stages = tuple(stages)
        self.count = len(self.stages)
        self.stage = <PyObject**>resized(self.stage, self.count * sizeof(PyObject*))
        for index, stage in enumerate(self.stages):
            if not isinstance(stage, Algorithm):
                raise TypeError(f"{stage!r} is not an Algorithm")
            self.stage[index] = <PyObject*>stage

    def __dealloc__(self):
        free(self.stage)

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int index
        for index in range(self.count):
            if not search.over:
                run(<Algorithm>self.stage[index], solution, search)
        return 0

    cdef int gains(self, int index, Solution solution, Search search) except -1 nogil:
        cdef Score before = solution.score
        run(<Algorithm>self.stage[index], solution, search)
        return outranks(&solution.score, &before, search.weights)


cdef class Vnd(Sequence):
    """Variable neighbourhood descent: go to the next stage, or after a gain back to the first."""

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int index = 0
        while index < self.count and not search.over:
            index = 0 if self.gains(index, solution, search) and index > 0 else index + 1
        return 0


cdef class Repeat(Sequence):
    """Run the stages round after round, until `patience` rounds in a row bring no gain."""

    cdef int64_t patience

    def __cinit__(self, stages, int64_t patience):
        self.patience = patience

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int64_t failures = 0
        cdef int index
        while failures < self.patience and not search.over:
            failures += 1
            for index in range(self.count):
                if not search.over and self.gains(index, solution, search):
                    failures = 0
            if not search.over:
                spend(search, 1)  # so that a count of evaluations ends even stages that find nothing to try
        return 0


cdef class Limited(Algorithm):
    """Run an algorithm on a share of the budget that is left, and within limits of its own."""

    cdef Algorithm algorithm
    cdef double share, seconds
    cdef int64_t evaluations

    def __cinit__(self, Algorithm algorithm not None, double share=1, seconds=None, evaluations=None):
        self.algorithm = algorithm
        self.share = share
        self.seconds = INFINITY if seconds is None else seconds
        self.evaluations = -1 if evaluations is None else evaluations

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef Window outer = search.narrow(self.share, self.seconds, self.evaluations)
        try:
            run(self.algorithm, solution, search)
        finally:
            search.widen(outer)
        return 0
