"""Doing with fewer chains, by counting absences (Christiaens and Vanden Berghe, 2020)."""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.ruin cimport Ruin
from runcut_kernels.chains.sketch cimport Sketch, is_sketchable
from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Solution, assign, require_class
from runcut_kernels.score cimport is_legal, outranks, violation
from runcut_kernels.search cimport Algorithm, Search, spend

import numpy as np


cdef class FewerChains(Algorithm):
    """Dissolves a chain, and ruins and recreates the others until its items have places, again and again.

    A step is kept if fewer items are then without a place, or such ones as have been so less often. It works
    where costs are sums over links, and does nothing elsewhere.
    """

    cdef int removed, longest
    cdef Ruin ruin
    cdef Sketch sketch
    cdef Chains best
    cdef int* absent
    cdef int absent_count
    cdef double* absences  # by item
    cdef tuple storage

    def __cinit__(self, int removed=10, int longest=10):
        self.removed = removed
        self.longest = longest

    cdef bint _prepare(self, Solution solution) except -1:
        require_class(self, solution, Chains)
        cdef Chains chains = solution
        if not is_sketchable(chains) or chains.holders != NULL or len(chains.free_ids) < 2:
            return False
        self.ruin = Ruin(chains, self.removed, self.longest)
        self.sketch = self.ruin.sketch = Sketch(chains)
        self.ruin.on_sketch = True
        self.sketch.may_open = False
        self.best = chains.clone()
        self.storage = np.zeros(chains.slots, dtype=np.int32), np.zeros(chains.slots)
        self.absent = ints(self.storage[0])
        self.absences = doubles(self.storage[1])
        return True

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        with gil:
            if not self._prepare(solution):
                return 0
        try:
            while not search.over and self.dissolve_one(<Chains>solution):
                while self.absent_count and not search.over:
                    self.step(search)
                if not self.absent_count:
                    self.judge(<Chains>solution, search)
        finally:
            assign(solution, self.best)
        return 0

    cdef bint dissolve_one(self, Chains chains) except -1 nogil:
        """It takes the chain whose items were absent least, and of those the shortest."""
        cdef int index, at, id
        cdef int chosen = -1
        cdef double total
        cdef double least = INFINITY
        self.sketch.load()
        for index in range(chains.count if chains.count > 1 else 0):
            id = chains.order[index]
            total = 0
            for at in range(chains.chain[id].length):
                total += 1 + self.absences[chains.chain[id].items[at]]
            if total < least and not chains.chain[id].pinned:
                chosen = id
                least = total
        if chosen < 0:
            return False
        self.ruin.cut_chain(chosen)
        self.ruin.take_out()
        self.note_absent()
        self.sketch.settle(True)
        self.ruin.forget()
        return True

    cdef int step(self, Search search) except -1 nogil:
        cdef int at, item
        cdef int count = 0
        cdef double before = 0
        cdef double after = 0
        cdef int seed = self.ruin.members[below(search.random, self.ruin.member_count)]
        if below(search.random, 2):
            seed = self.absent[below(search.random, self.absent_count)]
        self.ruin.cut_near(seed, search.random)
        for at in range(self.absent_count):
            self.ruin.loosen(self.absent[at])
            before += self.absences[self.absent[at]]
        self.ruin.arrange(search.random)
        self.ruin.take_out()
        for at in range(self.ruin.loose_count):
            item = self.ruin.loose[at]
            if self.sketch.chains.rules.partner == NULL or not follows_partner(self.sketch.chains, item):
                self.sketch.insert(item, search.random, True)
        for at in range(self.ruin.loose_count):
            if self.sketch.place[self.ruin.loose[at] + 1].chain < 0:
                after += self.absences[self.ruin.loose[at]]
                count += 1
        cdef bint accepted = (count < self.absent_count or after < before) and self.sketch.rise < 1e8
        if accepted:
            self.note_absent()
        self.sketch.settle(accepted)
        for at in range(self.absent_count):
            self.absences[self.absent[at]] += 1
        count = self.ruin.loose_count
        self.ruin.forget()
        return spend(search, max(count, 1))

    cdef void note_absent(self) noexcept nogil:
        cdef int at
        self.absent_count = 0
        for at in range(self.ruin.loose_count):
            if self.sketch.place[self.ruin.loose[at] + 1].chain < 0:
                self.absent[self.absent_count] = self.ruin.loose[at]
                self.absent_count += 1

    cdef int judge(self, Chains chains, Search search) except -1 nogil:
        """The rules have the last word on what the sketch found."""
        self.sketch.commit()
        if outranks(&chains.score, &self.best.score, search.weights):
            assign(self.best, chains)
            search.c_offer(chains)
        elif not is_legal(&chains.score) and violation(&chains.score) >= violation(&self.best.score):
            assign(chains, self.best)
        return spend(search, 1)


cdef inline bint follows_partner(Chains chains, int item) noexcept nogil:
    return chains.rules.partner[item] >= 0 and not chains.rules.leads[item]
