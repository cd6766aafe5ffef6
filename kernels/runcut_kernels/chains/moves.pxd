# Every move exchanges two stretches: items[b:c] of chain a with items[e:f] of chain d. Either may be empty.

from runcut_kernels.chains.sifting cimport Sieve
from runcut_kernels.chains.solution cimport Chains, joined, splice
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Bar, Move, Neighborhood


cdef enum:
    MOST_SORE = 32

ctypedef struct Sore:  # the chains that broke a rule when they were last looked at, if those were few
    int chains[<int>MOST_SORE]
    int count, age


cdef void find_sore(Sore* sore, Chains chains) noexcept nogil
# Whether the solution's screen shows that an exchange is above the bar.
cdef int is_screened(Chains chains, const Move* move, Bar bar) except -1 nogil


cdef inline int sore_item(Sore* sore, Chains chains, Random random) noexcept nogil:
    """Now and then an item of such a chain, and otherwise -1.
    Blind draws would hardly ever meet the last few.
    """
    sore.age -= 1
    if sore.age < 0:
        find_sore(sore, chains)
    if sore.count == 0 or below(random, 4):
        return -1
    cdef int chain = sore.chains[below(random, sore.count)]
    if chain >= chains.touched or chains.chain[chain].length == 0:
        return -1
    return chains.chain[chain].items[below(random, chains.chain[chain].length)]


cdef class Exchange(Neighborhood):
    cdef bint near
    cdef Sore sore
    cdef Sieve sieve
    cdef bint heeds_bar  # not in a subclass, which may add to the price
    cdef bint sifts, lone  # as `sift` has it; not in a subclass, which may join items in another way
    cdef int variants  # how many moves one pair of items can give

    # The move that puts `after` right behind `before`, which are in two chains. 0 if there is none.
    cdef int joining(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil
    # The move of an item towards any chain, an empty one included, or any item, whether it fits or not.
    cdef int towards(self, Chains chains, int item, int other, Move* move) except -1 nogil
    cdef int targets(self, Chains chains) noexcept nogil  # how many values `other` can take
    cdef int linking(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil
    cdef int around(self, Chains chains, int item, Random random, Move* move) except -1 nogil  # one try


cdef inline int outcome(
    Chains chains, int* out, int own, int begin, int end, int donor, int first, int last
) noexcept nogil:
    """Write chain `own` with items[begin:end] replaced by the donor's items[first:last].
    Returns the length.
    """
    if chains.rules.ordered:
        return splice(out, &chains.chain[own], begin, end, chains.chain[donor].items + first, last - first)
    return joined(out, &chains.chain[own], begin, end, chains.chain[donor].items + first, last - first)


cdef inline int first_outcome(Chains chains, const Move* move, int* out) noexcept nogil:
    return outcome(chains, out, move.a, move.b, move.c, move.d, move.e, move.f)


cdef inline int second_outcome(Chains chains, const Move* move, int* out) noexcept nogil:
    return outcome(chains, out, move.d, move.e, move.f, move.a, move.b, move.c)


cdef inline int kind_after(Chains chains, int own, int donor) noexcept nogil:
    """A chain keeps its kind in an exchange, and a new one takes the donor's."""
    return chains.chain[own if chains.chain[own].length else donor].rating.kind
