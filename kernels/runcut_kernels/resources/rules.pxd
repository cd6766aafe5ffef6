from libc.stdint cimport uint64_t

from runcut_kernels.chains.rules cimport ChainRules
from runcut_kernels.resources.machine cimport Machine, Program


cdef class DeclaredRules(ChainRules):
    cdef Program program
    cdef readonly object compiled
    # Whoever changes what the tables say of an item changes this, and `put`s its chain.
    cdef uint64_t* signature
    cdef list arrays
    cdef bint filters  # `follows` also looks at the resources' limits

    cdef int rate_by(self, Machine* machine, const int* items, int length, int kind) noexcept nogil
    cdef object _tabulate(self)


cdef class Workspace:  # a machine with its memory
    cdef DeclaredRules rules
    cdef Machine machine
    cdef char* memory
