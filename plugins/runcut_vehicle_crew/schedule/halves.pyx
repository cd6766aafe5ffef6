"""What native moves see of an operation."""

from libc.string cimport memcpy

from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.chains.solution cimport Chain
from runcut_kernels.score cimport RULES, add
from runcut_vehicle_crew.model.violations cimport TRIP_OVERLAP


cdef class Halves(Solution):
    """Blocks and duties, whose scores add up. Only an `Operation` gives them any content."""

    def __cinit__(self):
        self.awaits_init = True

    cdef int rate_block(self, int block) except -1 nogil:
        cdef const Chain* chain = &self.blocks.chain[block]
        cdef Rating rating
        self.buses.rate(chain.items, chain.length, self.blocks.spare_counts, &rating)
        return self.blocks.put(block, chain.items, chain.length, &rating)

    cdef void add_up(self) noexcept nogil:
        self.score = self.blocks.score
        if self.duties is not None:
            add(&self.score, &self.duties.score)

    cdef void c_add_up_parts(self) noexcept nogil:
        self.add_up()

    cdef int c_evaluate(self) except -1 nogil:
        cdef int index
        self.blocks.c_evaluate()
        for index in range(self.blocks.count):
            self.rate_block(self.blocks.order[index])
        if self.duties is not None:
            self.duties.c_evaluate()
        self.add_up()
        return 0

    cdef void c_broken_shares(self, double* shares) noexcept nogil:
        cdef double[RULES] more
        cdef int rule
        self.blocks.c_broken_shares(shares)
        if self.duties is not None:
            self.duties.c_broken_shares(more)
            for rule in range(RULES):
                shares[rule] += more[rule]
        shares[<int>TRIP_OVERLAP] = -1  # Mending an overlap late would cost a bus.

    cdef int c_assign(self, Solution other) except -1 nogil:
        cdef const Chain* sources = (<Halves>other).blocks.chain
        cdef int block, at
        if self.legs is not None and (<Halves>other).legs is None:
            with gil:
                raise ValueError("an operation with legs cannot become one that has none")
        for block in range((<Halves>other).blocks.touched):
            if self.blocks.chain[block].stamp != sources[block].stamp:
                for at in range(sources[block].length):
                    self.copy_trip(<Halves>other, sources[block].items[at])
        memcpy(self.buses.free, (<Halves>other).buses.free, self.buses.minute_count * sizeof(int))
        self.blocks.c_assign((<Halves>other).blocks)
        if self.duties is not None:
            self.duties.c_assign((<Halves>other).duties)
        self.score = other.score
        return 0

    cdef void copy_trip(self, Halves source, int trip) noexcept nogil:
        self.buses.sequel[trip] = source.buses.sequel[trip]
        if self.buses.rules.may_shift:
            self.buses.trip[trip] = source.buses.trip[trip]
        if self.legs is not None:
            self.legs.copy_trip(source.legs, trip)
