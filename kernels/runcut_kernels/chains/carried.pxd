from cpython.object cimport PyObject
from runcut_kernels.interfaces cimport Neighborhood, Solution


cdef class Carried(Neighborhood):
    cdef Neighborhood inner

    cdef int require_whole_solution(self, object solution) except -1  # TypeError unless it has the part
    cdef PyObject* chains_of(self, Solution solution) noexcept nogil
