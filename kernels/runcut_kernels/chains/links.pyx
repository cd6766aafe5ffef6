"""Neighbour lists: the few pairs of items that are worth trying next to each other."""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles, frozen, ints, whole_numbers
from runcut_kernels.chains.rules cimport PY_DISTANCE, ChainRules, distance, follows
from runcut_kernels.generator cimport Random, uniform

import numpy as np

cdef enum:
    NEAR = 12  # the nearest, on each side of an item
    FAR = 8  # and some that fit well after a longer gap
    ANY_ORDER = 24  # the nearest, where the order is free
    FAR_TRIES = 12
    LONGEST_RUN = 8
    LONGEST_SCAN = 4000

ctypedef struct Gaps:  # `ChainRules.least_gaps`, as seen from one side. Without them, `least` is NULL
    const int* here  # by item: its place on this side, and
    const int* there  # its place when it is the neighbour
    const int* group
    const double* least
    size_t places


cdef class Links:
    """Links(pairs, size, distances=None)\n--\n
    Pairs of items that are worth trying next to each other, indexed by either end.

    `pairs` has one row (before, after) for each link, sorted. `distances` order those of one target.
    """

    def __cinit__(self, pairs, int size, distances=None):
        if size < 0:
            raise ValueError("the number of items is not negative")
        pairs = frozen(whole_numbers(pairs, "links").reshape(-1, 2))
        if len(pairs) and not 0 <= pairs.min() <= pairs.max() < size:
            raise IndexError("a link names an item that does not exist")
        if (np.diff(pairs[:, 0]) < 0).any():
            raise ValueError("links are sorted by their first items")
        keys = (pairs[:, 1],) if distances is None else (distances, pairs[:, 1])
        by_target = pairs[np.lexsort(keys)]
        self.pairs = pairs
        self.count = len(pairs)
        self.distances = distances
        items = np.arange(size + 1)
        columns = (
            by_target[:, 0], np.searchsorted(self.pairs[:, 0], items), np.searchsorted(by_target[:, 1], items)
        )
        self.storage = tuple([frozen(np.ascontiguousarray(column, dtype=np.int32)) for column in columns])
        self.link = <Link*>ints(self.pairs)
        self.sources = ints(self.storage[0])
        self.first = ints(self.storage[1])
        self.first_source = ints(self.storage[2])

    def among(self, present):
        """The links whose two ends are both marked in an array of booleans."""
        kept = present[self.pairs[:, 0]] & present[self.pairs[:, 1]]
        return Links(self.pairs[kept], len(present), None if self.distances is None else self.distances[kept])


def nearby(ChainRules rules not None):
    """Each item's best neighbours on both sides.
    In order, the scan for each is bounded, so time is linear.
    """
    if not rules.ordered:
        return nearby_in_any_order(rules)
    found = np.full((2, rules.size, NEAR + FAR), -1, dtype=np.int32)
    starts = rules.starts
    ends = rules.ends
    forward, backward = gaps_by_side(rules)
    search_side(rules, 1, starts, ends, forward, ints(found))
    search_side(rules, -1, -ends, -starts, backward, ints(found) + rules.size * (NEAR + FAR))
    own = np.broadcast_to(np.arange(rules.size)[:, None], found.shape)[found >= 0]
    other = found[found >= 0]
    keys = np.sort(np.minimum(own, other) * rules.size + np.maximum(own, other))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return Links(np.column_stack(np.divmod(keys, max(rules.size, 1))), rules.size)


cdef tuple gaps_by_side(ChainRules rules):
    """Checked copies of `least_gaps`, in the order of `Gaps`, for looking forward and for looking back."""
    if (given := rules.least_gaps()) is None:
        return None, None
    origins, destinations, least, groups = given
    least = np.array(least, dtype=np.float64, order="C")
    if least.ndim != 2 or least.shape[0] != least.shape[1]:
        raise ValueError("the table of `least_gaps` has a row and a column for each place")
    columns = [whole_numbers(own, "places and groups") for own in (origins, destinations, groups)]
    if any([own.shape != (rules.size,) for own in columns]):
        raise ValueError("`least_gaps` gives each item an origin, a destination and a group")
    if any([((own < 0) | (own >= len(least))).any() for own in columns[:2]]):
        raise IndexError("`least_gaps` names a place that its table lacks")
    origins, destinations, groups = columns
    return (destinations, origins, groups, least), (origins, destinations, groups, least.T.copy())


cdef Links nearby_in_any_order(ChainRules rules):
    cdef int before, after
    cdef int size = rules.size
    found = np.zeros((2, size, ANY_ORDER), dtype=np.int32)
    ranks = np.full((2, size, ANY_ORDER), INFINITY)
    cdef int* other = ints(found)
    cdef double* rank = doubles(ranks)
    cdef size_t out, back
    cdef double far
    with nogil:
        for before in range(size):
            for after in range(size):
                out = <size_t>before * ANY_ORDER
                back = <size_t>(size + after) * ANY_ORDER
                far = max(rank[out + ANY_ORDER - 1], rank[back + ANY_ORDER - 1])
                far = apart(rules, before, after, far) if before != after else INFINITY
                enlist(rank + out, other + out, ANY_ORDER, far, after)
                enlist(rank + back, other + back, ANY_ORDER, far, before)
    own = np.broadcast_to(np.arange(size)[:, None], found[0].shape)
    listed = ranks < INFINITY
    keys = np.stack([own * size + found[0], found[1].astype(np.int64) * size + own])[listed]
    keys, firsts = np.unique(keys, return_index=True)
    pairs = np.column_stack(np.divmod(keys, max(size, 1)))
    distances = ranks[listed][firsts]
    order = np.lexsort((distances, pairs[:, 0]))
    return Links(pairs[order], size, distances[order])


cdef inline void enlist(double* ranks, int* items, int count, double rank, int item) noexcept nogil:
    """Put an item into a list of the `count` of lowest rank, if it belongs there."""
    cdef int at = count - 1
    if not rank < ranks[at]:
        return
    while at > 0 and ranks[at - 1] > rank:
        ranks[at] = ranks[at - 1]
        items[at] = items[at - 1]
        at -= 1
    ranks[at] = rank
    items[at] = item


cdef int search_side(ChainRules rules, int step, near_ends, far_ends, tuple given, int* slots) except -1:
    """Times run in the direction of `step`. In the order of their near ends, the items' gaps only grow."""
    order = np.lexsort((step * np.arange(rules.size), near_ends)).astype(np.int32)
    firsts = np.searchsorted(near_ends[order], far_ends).astype(np.int32)
    if rules.size and not np.ptp(np.r_[near_ends, far_ends]):  # with no times, only the numbers give an order
        firsts = np.argsort(order).astype(np.int32)
    cdef const int* others = ints(order)
    cdef const int* first = ints(firsts)
    cdef int item
    cdef double snug
    cdef Random random = Random(step + 1)
    cdef Gaps gaps = Gaps(NULL, NULL, NULL, NULL, 0)
    if given is not None:
        gaps = Gaps(ints(given[0]), ints(given[1]), ints(given[2]), doubles(given[3]), len(given[3]))
    with nogil:
        for item in range(rules.size):
            snug = nearest(rules, &gaps, item, step, others + first[item], rules.size - first[item], slots)
            scattered(rules, &gaps, item, step, snug, slots + NEAR, random)
            slots += NEAR + FAR
    return 0


cdef inline int gap(ChainRules rules, int before, int after) noexcept nogil:
    return rules.start[after] - rules.end[before]


cdef inline bint in_reach(const Gaps* gaps, int item, int other, int wait) noexcept nogil:
    return gaps.least == NULL or (
        gaps.group[item] == gaps.group[other]
        and wait >= gaps.least[gaps.here[item] * gaps.places + gaps.there[other]]
    )


cdef inline double apart(ChainRules rules, int before, int after, double limit) except? -1 nogil:
    """Their distance, if one may follow the other and it is below `limit`; or else infinity."""
    if rules.in_python & PY_DISTANCE and not follows(rules, before, after):
        return INFINITY
    # Natively the distance is the cheaper question, and it settles nearly every pair.
    cdef double rank = (
        distance(rules, before, after) if rules.in_python & PY_DISTANCE else rules.c_distance(before, after)
    )
    return rank if rank < limit and follows(rules, before, after) else INFINITY


cdef double nearest(
    ChainRules rules, const Gaps* gaps, int item, int step, const int* others, int count, int* slots
) except? -1 nogil:
    """Fill `slots` with the item's nearest neighbours, and return the second lowest misfit among them.

    A misfit is the distance less the gap. The lowest is passed over, since it may be a special case.
    """
    cdef double ranks[NEAR]
    cdef double rank
    cdef double least = INFINITY
    cdef double second = INFINITY
    cdef int at, index, before, after
    for at in range(NEAR):
        ranks[at] = INFINITY
    for index in range(min(count, LONGEST_SCAN)):
        before = item if step > 0 else others[index]
        after = others[index] if step > 0 else item
        if gap(rules, before, after) >= ranks[NEAR - 1] or gap(rules, before, after) > rules.horizon:
            break
        if before >= after or not in_reach(gaps, item, others[index], gap(rules, before, after)):
            continue
        rank = apart(rules, before, after, ranks[NEAR - 1])
        if rank < INFINITY:
            enlist(ranks, slots, NEAR, rank, others[index])
            rank -= gap(rules, before, after)
            least, second = min(least, rank), min(second, max(least, rank))
    return second if second < INFINITY else 0


cdef int scattered(
    ChainRules rules, const Gaps* gaps, int item, int step, double snug, int* slots, Random random
) except -1 nogil:
    """For each slot, the best fit among a few random items, most of them after short gaps.

    Where there are many items, each draw is a run of them, which is far kinder to the cache.
    """
    cdef int slot, _, first, offset, before, after, wait
    cdef int room = rules.size - 1 - item if step > 0 else item
    cdef int run = min(1 + rules.size // 5000, LONGEST_RUN)
    cdef int draws = FAR_TRIES + min(rules.size // 500, 8) // run
    cdef double misfit, least, reach
    for slot in range(FAR if room else 0):
        least = INFINITY
        reach = (slot + 1.0) / FAR
        for _ in range(draws):
            first = 1 + <int>(uniform(random) * reach * reach * room)
            for offset in range(first, min(first + run, room + 1)):
                before = min(item, item + step * offset)
                after = max(item, item + step * offset)
                wait = gap(rules, before, after)
                if wait <= rules.horizon and in_reach(gaps, item, item + step * offset, wait):
                    misfit = apart(rules, before, after, least + wait) - wait
                    if misfit < least:
                        least = misfit
                        slots[slot] = item + step * offset
            if least <= snug:
                break
    return 0
