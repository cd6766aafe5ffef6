# How a chain grows item by item. A chain is a path of steps: from OUTSIDE, through its items, to OUTSIDE.
# Along some path, the steps' costs, the extensions' and the floor add up to at most the chain's cost.

from runcut_kernels.chains.rules cimport ChainRules

cdef enum:
    OUTSIDE = -1
    MOST_PHASES = 8
    MOST_STEPS = 4  # between two items, from one phase
    RESOURCES = 9

ctypedef struct Step:
    double cost
    int load  # never negative
    int phase  # after the step
    int tally

ctypedef struct Label:  # the beginning of a chain
    double cost  # with the duals taken off
    float estimate  # the engine's: no whole chain that begins so has a lower reduced cost
    int parent  # the engine's
    int item, phase, load
    int resource[RESOURCES]  # the plugin's; zero at first


cdef class Labelling:
    cdef readonly ChainRules rules
    cdef readonly int phases
    cdef readonly int load_step
    cdef readonly bint proves
    cdef readonly int kind  # of the chains that it builds
    cdef readonly int counter  # that the steps' tallies add to, or TALLY
    cdef int capacity[MOST_PHASES]

    # Writes the ways to go from `before`, in `phase`, to `after`, and returns their number. Chains open
    # from phase 0, and close in at most one way.
    cdef int c_steps(self, int before, int after, int phase, Step* steps) except -1 nogil
    # What a whole chain costs on top of its steps, at least, by its last phase and its load. May be infinite.
    cdef double c_floor(self, int phase, int load) except? -1 nogil
    # `label` is a copy of `source` that has taken a step; either's item may be OUTSIDE. Updates its
    # resources, may add to its cost but never take away, and returns 0 if no legal chain begins so.
    cdef int c_extend(self, const Label* source, Label* label) except -1 nogil
    # For two labels of one item and phase: the most by which going on from `one` can cost more than going
    # on in the same way from `other`; infinite if `other` can go on where `one` cannot.
    cdef double c_dominance(self, const Label* one, const Label* other) except? -1 nogil
