from runcut_kernels.chains.links cimport Links
from runcut_kernels.chains.rules cimport LANES, LinkTerms, VisitTerms
from runcut_kernels.chains.solution cimport Chains, Place
from runcut_kernels.generator cimport Random


ctypedef struct Visit:  # the first and last of a route are the outside, with node 0
    int node  # the item + 1
    LinkTerms link  # that leads here
    float value[LANES]  # after it
    float most[LANES]  # the most that a resource may be on arriving, for the rest to keep its limits


ctypedef struct Route:
    Visit* visits
    int length, room  # in items
    bint touched  # since the last `settle`
    bint ahead  # of its chain


ctypedef struct Neighbor:
    int node
    LinkTerms link  # from it or to it


cdef class Sketch:
    cdef Chains chains
    cdef const LinkTerms* outward
    cdef const LinkTerms* inward  # the same, by target first
    cdef const VisitTerms* terms
    cdef const int* first_source
    cdef const int* first_target
    cdef Neighbor* sources  # as in the chains' links, so that their terms lie side by side
    cdef Neighbor* targets
    cdef float* reach  # by node, the cheapest link in and the cheapest out that those lists lack
    cdef bint rises  # no resource ever falls
    cdef float leniency[LANES]  # minus infinity for a resource that may fall, and otherwise 0
    cdef int* holders  # as in the chains
    cdef bint may_open  # whether an insertion may begin a new route
    cdef size_t width
    cdef Route* routes  # by the chains' ids
    cdef Route* saved
    cdef Place* place  # by node; `at` counts visits
    cdef int* touched
    cdef int* ahead
    cdef int slots, touched_count, ahead_count
    cdef int opened  # how many of the chains' spare ids have been taken
    cdef bint opens  # since the last `settle`, an empty route has got items
    cdef double rise  # in cost, since the last `settle`
    cdef tuple storage

    cdef void _measure_reach(self, Links links)
    cdef int load(self) except -1 nogil
    cdef int touch(self, int route) except -1 nogil
    cdef int remove(self, int route, const char* gone) except -1 nogil
    cdef int insert(self, int item, Random random, bint insists) except -1 nogil
    cdef int seat(self, int node, int route, int at) except -1 nogil
    cdef double saving_without(self, int item) noexcept nogil
    cdef void note_holder(self, int node, int sign) noexcept nogil
    cdef int cross(self, int item, double most, Random random) except -1 nogil
    cdef int exchange_tails(self, int one, int at, int other, int to) except -1 nogil
    cdef int empty_route(self) noexcept nogil
    cdef int commit(self) except -1 nogil
    cdef int settle(self, bint accepted) except -1 nogil
    cdef void refresh(self, int route, int first, int last) noexcept nogil


cdef inline bint is_sketchable(Chains chains) noexcept nogil:
    """A sketch knows nothing of caps, and would keep undoing the chains that a lower limit asks for."""
    cdef int at
    for at in range(chains.rules.side_count):
        if chains.rules.side[at].sign < 0:
            return False
    return chains.rules.link_terms != NULL and chains.rules.kinds == 1 and chains.rules.anchor == NULL
