# Every move exchanges a stretch of one chain with a stretch of another, as `Stretches` describes it.

from runcut_kernels.chains.exchanges cimport Priced
from runcut_kernels.chains.sifting cimport Sieve
from runcut_kernels.chains.solution cimport Chains, Stretches
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Neighborhood

cdef enum:
    MOST_INFEASIBLE = 32

ctypedef struct Infeasible:  # the chains that broke a rule when they were last looked at, if those were few
    int chains[<int>MOST_INFEASIBLE]
    int count
    int draws_left  # until they are looked at again

cdef void find_infeasible(Infeasible* infeasible, Chains chains) noexcept nogil


cdef inline int infeasible_item(Infeasible* infeasible, Chains chains, Random random) noexcept nogil:
    """Now and then an item of such a chain, and otherwise -1. Blind draws would seldom meet the last few."""
    infeasible.draws_left -= 1
    if infeasible.draws_left < 0:
        find_infeasible(infeasible, chains)
    if infeasible.count == 0 or below(random, 4):
        return -1
    cdef int chain = infeasible.chains[below(random, infeasible.count)]
    if chain >= chains.touched or chains.chain[chain].length == 0:
        return -1
    return chains.chain[chain].items[below(random, chains.chain[chain].length)]


cdef class Exchange(Neighborhood):
    cdef bint near
    cdef Infeasible infeasible
    cdef Sieve sieve
    cdef Priced priced
    cdef object counts  # the memory of the counts in `priced`
    cdef bint heeds_threshold  # not in a subclass, which may add to the price
    cdef bint sifts, lone  # as `sift` has it; not in a subclass, which may join items in another way
    cdef int variants  # how many moves one pair of items can give

    # The move that puts `after` right behind `before`, which are in two chains. 0 if there is none.
    cdef int joining(self, Chains chains, int before, int after, int variant, Stretches* move) except -1 nogil
    # The move of an item towards any chain, an empty one included, or any item, whether it fits or not.
    cdef int towards(self, Chains chains, int item, int target, Stretches* move) except -1 nogil
    cdef int targets(self, Chains chains) noexcept nogil  # how many values `target` can take
    # As `joining`, for any two items.
    cdef int linking(self, Chains chains, int before, int after, int variant, Stretches* move) except -1 nogil
    cdef int around(self, Chains chains, int item, Random random, Stretches* move) except -1 nogil  # one try
