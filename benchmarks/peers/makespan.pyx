"""The flow shop's cost in Cython, with Taillard's acceleration of insertions."""

from runcut_kernels.arrays cimport ints
from runcut_kernels.score cimport Score
from runcut_kernels.sequences.costs cimport Cost

import numpy as np

cdef enum:
    MOST_JOBS = 200
    MOST_MACHINES = 32


cdef class Makespan(Cost):
    cdef const int* time  # at job * machines + machine
    cdef int machines
    cdef object storage

    def __cinit__(self, times):
        self.storage = np.array(times, dtype=np.int32, order="C")
        self.time, self.machines = ints(self.storage), self.storage.shape[1]
        if len(times) > MOST_JOBS or self.machines > MOST_MACHINES:
            raise ValueError("too many jobs or machines")

    cdef inline void process(self, int job, int* done) noexcept nogil:
        cdef int machine, end = 0
        for machine in range(self.machines):
            end = done[machine] = max(end, done[machine]) + self.time[job * self.machines + machine]

    cdef int c_rate(self, const int* order, int length, Score* score) except -1 nogil:
        cdef int done[MOST_MACHINES]
        cdef int at
        for at in range(self.machines):
            done[at] = 0
        for at in range(length):
            self.process(order[at], done)
        score.cost = done[self.machines - 1]
        return 0

    cdef int c_insertions(self, const int* order, int length, int item, double* costs) except -1 nogil:
        cdef int tails[MOST_JOBS + 1][MOST_MACHINES]
        cdef int done[MOST_MACHINES]
        cdef int at, machine, end, longest
        for machine in range(self.machines):
            tails[length][machine] = done[machine] = 0
        for at in range(length - 1, -1, -1):
            end = 0
            for machine in range(self.machines - 1, -1, -1):
                end = max(end, tails[at + 1][machine]) + self.time[order[at] * self.machines + machine]
                tails[at][machine] = end
        for at in range(length + 1):
            end = longest = 0
            for machine in range(self.machines):
                end = max(end, done[machine]) + self.time[item * self.machines + machine]
                longest = max(longest, end + tails[at][machine])
            costs[at] = longest
            if at < length:
                self.process(order[at], done)
        return 1
