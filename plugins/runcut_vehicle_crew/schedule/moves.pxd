from runcut_kernels.chains.moves cimport Exchange, Infeasible
from runcut_kernels.generator cimport Random
from runcut_kernels.interfaces cimport Move, Neighborhood
from runcut_vehicle_crew.schedule.draft cimport Draft
from runcut_vehicle_crew.schedule.halves cimport Halves
from runcut_vehicle_crew.schedule.recutting cimport Crews


cdef class BusChanges(Neighborhood):  # The last field of its moves has the draft's random bits.
    cdef Draft draft
    cdef Crews crews
    cdef Infeasible infeasible

    cdef int infeasible_trip(self, Halves operation, Random random) noexcept nogil
    cdef void fill(self, Halves operation, const Move* move) noexcept nogil  # open the draft's blocks
    cdef void begin(self, Halves operation, const Move* move) noexcept nogil


cdef class BusMoves(BusChanges):
    cdef Exchange inner
