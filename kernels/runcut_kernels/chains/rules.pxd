# What a plugin says about its chains. Items are numbered from 0, and unless the order is free, a chain
# lists its items in rising order.

from libc.math cimport floor

from runcut_kernels.score cimport RULES, Score, clear
from runcut_kernels.sequences.costs cimport Callback

cdef enum:
    TALLY = -1  # in place of a counter's number
    LANES = 3
    ENDS = -1  # in `anchor`: the item ended its chain
    UNANCHORED = -2
    LAST_RULE = RULES - 1  # counts parted pairs, and groups that must have an item in a chain and have none

ctypedef struct Side:  # one side of a cap: sign x total <= limit + per_chain x chains, as in caps.py
    double sign, limit, per_chain, scale
    int counter, rule
    bint whole

ctypedef struct Rating:
    Score score
    int tally  # what the chain counts towards the caps
    int kind  # given to `c_rate`
    double* counts  # room for each counter, or NULL if they are not wanted


ctypedef struct LinkTerms:  # what a link and the visit behind it add to the cost, and to three resources
    float cost
    float add[LANES]


# After such a link a resource is at most `ceiling`, and is then raised to `floor`.
ctypedef struct VisitTerms:
    float floor[LANES]
    float ceiling[LANES]
    float own[LANES]  # what the item adds to a chain's total wherever it stands, or else minus infinity
    LinkTerms least_in, least_out  # the least of each term, over the item's links


cdef class ChainRules:
    cdef readonly int size
    cdef int* start  # when each item begins and ends; starts rise with the number, or nearly
    cdef int* end
    cdef int* carrier  # the item that stands in for this one while it is in no chain; by default itself
    cdef int* anchor  # each item's successor in an earlier solution, or NULL
    cdef readonly double deviation_price
    cdef readonly int horizon  # the longest gap between two items of a legal chain
    cdef readonly bint ordered
    cdef readonly int kinds, counters
    # The other kinds only forbid some ways of the first, so the labels of the first kind serve them all.
    cdef public bint kinds_are_variants
    # The problem has solutions that are no such chains, so a bound on the chains says nothing of it.
    cdef public bint is_restriction
    cdef int side_count
    cdef Side* side
    cdef readonly tuple sides
    # Optional, by (before + 1) x (size + 1) + after + 1 with -1 for outside: a legal chain costs their sum.
    # The same follows, by `after` first. The resources' terms may be too lenient: they only spare ratings.
    cdef const LinkTerms* link_terms
    cdef const VisitTerms* visit_terms  # by item + 1
    cdef int* group  # by item: the group of optional items that it is in, or -1. NULL if there are none
    cdef double* group_price  # of having no item of the group in a chain; infinite if that breaks a rule
    cdef int* partner  # by item: the other one of its pair, or -1. NULL if there are no pairs
    cdef int* leads  # by item: whether it is the first of a pair
    cdef readonly object optional_groups, paired_items  # as `OptionalItems`, and as a tuple
    cdef object cost_function  # or None
    cdef Callback callback  # its native code, or NULL
    cdef public double least_cost  # of any chain with an item, legal or not. By default minus infinity.
    cdef public double unit
    cdef public object penalties
    cdef int in_python
    cdef list storage

    # False only if no legal chain has `after` right behind `before`.
    cdef int c_follows(self, int before, int after) except -1 nogil
    # Ranks the neighbours. At least the gap between the two; the excess says how ill they fit.
    cdef double c_distance(self, int before, int after) except? -1 nogil
    # Adds to a cleared rating. `length` is at least 1. Illegal chains are priced too.
    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil

    cdef int* keep(self, object values) except NULL  # a copy as C integers that lives as long as the rules


cdef enum:
    PY_FOLLOWS = 1
    PY_DISTANCE = 2
    PY_RATE = 4

# What `checked` and `kind_of` do. Native code calls these, which a Python class cannot override.
cdef object checked_items(ChainRules rules, object items, bint ordered=*)
cdef int kind_for(ChainRules rules, object items) except -1
cdef int python_follows(ChainRules rules, int before, int after) except -1 nogil
cdef int python_rate(ChainRules rules, const int* items, int length, Rating* rating) except -1 nogil
cdef int parted_pairs(ChainRules rules, const int* items, int length) noexcept nogil
cdef double distance(ChainRules rules, int before, int after) except? -1 nogil


cdef inline int follows(ChainRules rules, int before, int after) except -1 nogil:
    if before >= after and (rules.ordered or before == after):
        return 0
    if rules.in_python & PY_FOLLOWS:
        return python_follows(rules, before, after)
    return rules.c_follows(before, after)


cdef inline double deviation(ChainRules rules, int item, int successor) noexcept nogil:
    """The price of giving `item` this successor, which may be ENDS."""
    if rules.anchor == NULL or rules.anchor[item] == UNANCHORED or rules.anchor[item] == successor:
        return 0
    return rules.deviation_price


cdef inline int rate(ChainRules rules, const int* items, int length, Rating* rating) except -1 nogil:
    """Rate a chain of the first kind, without its counts."""
    return rate_as(rules, items, length, 0, NULL, rating)


cdef inline void open_rating(ChainRules rules, int kind, double* counts, Rating* rating) noexcept nogil:
    cdef int at
    clear(&rating.score)
    rating.tally = 0
    rating.kind = kind
    rating.counts = counts
    for at in range(rules.counters if counts != NULL else 0):
        counts[at] = 0


cdef inline int rate_as(
    ChainRules rules, const int* items, int length, int kind, double* counts, Rating* rating
) except -1 nogil:
    cdef int at
    open_rating(rules, kind, counts, rating)
    if length == 0:
        return 0
    if rules.anchor != NULL:
        for at in range(length):
            rating.score.cost += deviation(rules, items[at], items[at + 1] if at + 1 < length else ENDS)
    if rules.partner != NULL:
        rating.score.broken[<int>LAST_RULE] += parted_pairs(rules, items, length)
    if rules.in_python & PY_RATE:
        return python_rate(rules, items, length, rating)
    return rules.c_rate(items, length, rating)


cdef inline double side_excess(const Side* side, double total, int chains) noexcept nogil:
    cdef double most = side.limit + side.per_chain * chains
    cdef double over = side.sign * total - (floor(most) if side.whole else most)
    return over / side.scale if over > 1e-6 else 0
