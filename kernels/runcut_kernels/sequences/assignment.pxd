from runcut_kernels.sequences.vector cimport Vector


cdef class Assignment(Vector):
    cdef readonly int choices
