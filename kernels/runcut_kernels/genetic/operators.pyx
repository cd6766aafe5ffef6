"""The population, and the base class of each kind of operator."""

from libc.stdlib cimport free

from runcut_kernels.arrays cimport doubles, longs, resized
from runcut_kernels.interfaces cimport call_both, overrides, require_ready

import numpy as np


cdef class Population:
    """The individuals, by place, and their costs with penalties. Operators only read it."""

    def __cinit__(self, solutions, costs):
        self.members = list(solutions)
        self.size = len(self.members)
        self.storage = np.array(costs, dtype=float).reshape(self.size), np.zeros(self.size, dtype=np.int64)
        self.cost = doubles(self.storage[0])
        self.mark = <uint64_t*>longs(self.storage[1])
        self.member = <PyObject**>resized(NULL, self.size * sizeof(PyObject*))
        for at, solution in enumerate(self.members):
            if not isinstance(solution, Solution):
                raise TypeError(f"{solution!r} is not a Solution")
            self.member[at] = <PyObject*>solution

    def __dealloc__(self):
        free(self.member)

    def __len__(self):
        return self.size

    def __getitem__(self, int at):
        if not 0 <= at < self.size:
            raise IndexError(f"the population has no place {at}")
        return self.members[at]

    @property
    def costs(self):
        """The individuals' penalised costs."""
        return self.storage[0].copy()


cdef class Operator:
    """The base of the genetic operators."""

    def prepare(self, solution):
        """Called at the start of each run. Raise TypeError if the solution does not fit."""


cdef class Initialiser(Operator):
    """Makes the first individuals."""

    def __cinit__(self):
        self.in_python = overrides(self, "initialise")

    cdef int c_initialise(self, Solution solution, Random random) except -1 nogil:
        return missing(self, "initialise")

    def initialise(self, Solution solution not None, Random random not None):
        """Turn a copy of the starting solution into a random individual."""
        prepare(self, solution)
        self.c_initialise(solution, random)

    def population(self, int size):
        """How many individuals to make, where the algorithm asks for `size`."""
        return size


cdef class Selector(Operator):
    """Chooses the parents."""

    def __cinit__(self):
        self.in_python = overrides(self, "select")

    cdef int c_select(self, Population population, Random random, int* parents) except -1 nogil:
        return missing(self, "select")

    def select(self, Population population not None, Random random not None):
        """Two places in the population."""
        cdef int[2] parents
        if not population.size:
            raise ValueError("the population is empty")
        self.c_select(population, random, parents)
        return parents[0], parents[1]


cdef class Crossover(Operator):
    """Combines two parents."""

    def __cinit__(self):
        self.in_python = overrides(self, "cross")

    cdef int c_cross(self, Solution child, Solution first, Solution second, Random random) except -1 nogil:
        return missing(self, "cross")

    def cross(
        self, Solution child not None, Solution first not None, Solution second not None,
        Random random not None,
    ):
        """Change the child, which arrives as a copy of `first`."""
        if not child.kin == first.kin == second.kin:
            raise ValueError("the parents and the child must be clones of one solution")
        prepare(self, child)
        self.c_cross(child, first, second, random)


cdef class Mutation(Operator):
    """Changes a child at random."""

    def __cinit__(self):
        self.in_python = overrides(self, "mutate")

    cdef int c_mutate(self, Solution child, int64_t number, Random random) except -1 nogil:
        return missing(self, "mutate")

    def mutate(self, Solution child not None, int64_t number, Random random not None):
        """Change the child in place. Children are numbered from 1."""
        prepare(self, child)
        self.c_mutate(child, number, random)


cdef class Repair(Operator):
    """Makes a child legal, or better."""

    def __cinit__(self):
        self.in_python = overrides(self, "repair")

    cdef int c_repair(self, Solution child, Random random) except -1 nogil:
        return missing(self, "repair")

    def repair(self, Solution child not None, Random random not None):
        """Change the child in place."""
        prepare(self, child)
        self.c_repair(child, random)


cdef class Fingerprint(Operator):
    """Recognises duplicates."""

    def __cinit__(self):
        self.in_python = overrides(self, "fingerprint")

    cdef int c_fingerprint(self, Solution solution, uint64_t* mark) except -1 nogil:
        return missing(self, "fingerprint")

    def fingerprint(self, Solution solution not None):
        """An integer that is equal for duplicates. Its low 64 bits count."""
        cdef uint64_t mark
        prepare(self, solution)
        self.c_fingerprint(solution, &mark)
        return mark


cdef class Replacement(Operator):
    """Chooses who makes way for a child."""

    def __cinit__(self):
        self.in_python = overrides(self, "replace")

    cdef int c_replace(self, Population population, double cost, Random random) except -2 nogil:
        return missing(self, "replace")

    def replace(self, Population population not None, double cost, Random random not None):
        """The place that a child of this cost takes, or None to discard it."""
        cdef int place = self.c_replace(population, cost, random)
        return None if place < 0 else place


cdef int prepare(Operator operator, Solution solution) except -1:
    require_ready(solution)
    return call_both(operator, "prepare", (solution,))


cdef int missing(object operator, const char* method) except -1 with gil:
    raise NotImplementedError(f"{type(operator).__name__} does not define `{method.decode()}`")
