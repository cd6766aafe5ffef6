from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.interfaces cimport Solution
from runcut_vehicle_crew.operation.buses cimport Buses
from runcut_vehicle_crew.operation.legs cimport Legs


cdef class Operation(Solution):
    cdef readonly object instance
    cdef readonly Chains blocks, duties  # there are no duties, and no legs, in `vehicles`
    cdef readonly Legs legs
    cdef Buses buses
    cdef readonly object layout

    cdef int rate_block(self, int block) except -1 nogil
    cdef void add_up(self) noexcept nogil
