"""Greedy insertion: it builds first solutions, and recreates what a ruin took out."""

from libc.math cimport INFINITY
from libc.stdlib cimport free

from runcut_kernels.arrays cimport ints, resized
from runcut_kernels.chains.rules cimport Rating, follows, rate
from runcut_kernels.chains.solution cimport Chain, charge_caps, position, splice
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Perturbation, Solution
from runcut_kernels.score cimport RULES, Score, penalised, subtract, violation

cdef enum:
    FULL_SCAN = 300  # with more chains than this, only the neighbours' and the newest are tried

ctypedef struct Choice:
    int chain
    bint breaks
    double rise


def insert_greedily(Chains chains not None, items):
    """Put each of the free items, in the given order, where it is cheapest."""
    array = chains.rules.checked(items, ordered=False)
    cdef int* item = ints(array)
    cdef int at, count = len(array)
    cdef double weights[RULES]
    read_weights(chains, weights)
    with nogil:
        for at in range(count):
            if chains.place[item[at]].chain < 0:
                insert(chains, item[at], weights)


cdef int read_weights(Chains chains, double* weights) except -1:
    cdef int rule
    chains.known_links = chains.links
    for rule in range(RULES):
        weights[rule] = chains.penalties[rule] if rule < len(chains.penalties) else 1000
    return 0


cdef int insert(Chains chains, int item, const double* weights) except -1 nogil:
    cdef Choice best = Choice(-1, True, INFINITY)
    cdef int index, other
    for index in range(max(0, chains.count - FULL_SCAN), chains.count + 1):
        consider(chains, item, chains.order[index], weights, &best)
    if chains.count > FULL_SCAN:
        for index in range(chains.known_links.first_source[item], chains.known_links.first_source[item + 1]):
            other = chains.rules.carrier[chains.known_links.sources[index]]
            consider(chains, item, chains.place[other].chain, weights, &best)
        for index in range(chains.known_links.first[item], chains.known_links.first[item + 1]):
            other = chains.rules.carrier[chains.known_links.link[index].after]
            consider(chains, item, chains.place[other].chain, weights, &best)
    if best.chain < 0:
        best.chain = chains.order[chains.count]
    index = position(&chains.chain[best.chain], item)
    cdef int length = splice(chains.buffer, &chains.chain[best.chain], index, index, &item, 1)
    return chains.put(best.chain, chains.buffer, length, NULL)


cdef int consider(Chains chains, int item, int chain, const double* weights, Choice* best) except -1 nogil:
    if chain < 0 or chains.chain[chain].pinned:
        return 0
    cdef Chain* target = &chains.chain[chain]
    cdef int at = position(target, item)
    if at > 0 and not follows(chains.rules, target.items[at - 1], item):
        return 0
    if at < target.length and not follows(chains.rules, item, target.items[at]):
        return 0
    cdef Rating rating
    rate(chains.rules, chains.buffer, splice(chains.buffer, target, at, at, &item, 1), &rating)
    cdef Score change = rating.score
    subtract(&change, &target.rating.score)
    charge_caps(chains, rating.tally - target.rating.tally, target.length == 0, &change)
    cdef Choice choice = Choice(chain, violation(&change) > 1e-7, penalised(&change, weights))
    if choice.breaks < best.breaks or choice.breaks == best.breaks and choice.rise < best.rise:
        best[0] = choice
    return 0


cdef int remove(Chains chains, int item) except -1 nogil:
    cdef int chain = chains.place[item].chain, at = chains.place[item].at
    cdef int length = splice(chains.buffer, &chains.chain[chain], at, at + 1, NULL, 0)
    return chains.put(chain, chains.buffer, length, NULL)


cdef class RuinRecreate(Perturbation):
    """Cut strings out of `strings` + level neighbouring chains, and insert their items again greedily.

    After Christiaens and Vanden Berghe (2020).
    """

    cdef int strings, longest
    cdef int* loose
    cdef double weights[RULES]

    def __init__(self, int strings=3, int longest=6):
        self.strings, self.longest = strings, max(longest, 1)

    def __dealloc__(self):
        free(self.loose)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Chains):
            raise TypeError(f"ruin and recreate works on Chains, not {type(solution).__name__}")
        read_weights(solution, self.weights)
        self.loose = <int*>resized(self.loose, (<Chains>solution).slots * sizeof(int))

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        cdef int at, other, count = self.ruin(<Chains>solution, self.strings + level, random)
        for at in range(count):
            other = at + below(random, count - at)
            self.loose[at], self.loose[other] = self.loose[other], self.loose[at]
            insert(<Chains>solution, self.loose[at], self.weights)
        return 0

    cdef int ruin(self, Chains chains, int strings, Random random) except -1 nogil:
        cdef int _, item, chain, length, begin, at, count = 0
        if chains.known_links.count == 0:
            return 0
        cdef int seed = chains.known_links.link[below(random, chains.known_links.count)].before
        cdef int first = chains.known_links.first[seed], last = chains.known_links.first[seed + 1]
        for _ in range(strings):
            item = chains.known_links.link[first + below(random, last - first)].after if count else seed
            chain = chains.place[item].chain
            if chain < 0 or chains.chain[chain].pinned:
                continue
            length = min(1 + below(random, self.longest), chains.chain[chain].length)
            begin = max(chains.place[item].at - below(random, length), 0)
            begin = min(begin, chains.chain[chain].length - length)
            for at in range(length):
                self.loose[count + at] = chains.chain[chain].items[begin + at]
            count += length
            length = splice(chains.buffer, &chains.chain[chain], begin, begin + length, NULL, 0)
            chains.put(chain, chains.buffer, length, NULL)
        return count
