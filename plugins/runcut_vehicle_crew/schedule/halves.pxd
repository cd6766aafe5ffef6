from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.interfaces cimport Solution
from runcut_vehicle_crew.schedule.buses cimport Buses
from runcut_vehicle_crew.schedule.legs cimport Legs


cdef class Halves(Solution):
    cdef readonly object instance
    cdef readonly Chains blocks, duties  # there are no duties, and no legs, in `vehicles`
    cdef readonly Legs legs
    cdef readonly object layout
    cdef Buses buses

    cdef int rate_block(self, int block) except -1 nogil
    cdef void add_up(self) noexcept nogil
    cdef void copy_trip(self, Halves source, int trip) noexcept nogil
