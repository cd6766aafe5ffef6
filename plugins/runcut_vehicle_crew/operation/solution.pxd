cimport cython
from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.interfaces cimport Solution
from runcut_vehicle_crew.operation.buses cimport Buses
from runcut_vehicle_crew.operation.legs cimport Legs


@cython.final
cdef class Operation(Solution):
    cdef readonly object instance
    cdef readonly Chains blocks, duties  # there are no duties, and no legs, in `vehicles`
    cdef readonly Legs legs
    cdef Buses buses
    cdef readonly object layout

    cdef int rate_block(self, int block) except -1 nogil
    cdef void add_up(self) noexcept nogil
    cdef void hold(self, bint firmly) noexcept  # keeps Python from changing the halves, or lets our own
    cdef object _take_duties(self, ids, alone, its_ids)
    cdef object _lay_out(self, ids, vias, charges)
    cdef object _may_charge(self, int trip, int start, int end)
