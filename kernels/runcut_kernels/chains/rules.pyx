"""The base class of a problem's rules for chains."""

from libc.string cimport memcpy

from runcut_kernels.arrays cimport ints
from runcut_kernels.interfaces cimport overrides
from runcut_kernels.score cimport RULES, add, read_score, score_tuple

import numpy as np


cdef class ChainRules:
    """Says what may follow what, and what a chain costs.

    In Python, define `cost`, and if they help `follows`, `distance` and `tally`. Each of `caps` is
    (limit, per_chain, rule): the chains' tallies add up to at most ceil(limit + per_chain x chains),
    and the excess counts as a violation of that rule.
    """

    def __init__(self, starts, ends, *, caps=(), horizon=None, double unit=0, penalties=()):
        if len(starts) != len(ends) or len(caps) > MOST_CAPS:
            raise ValueError(f"each item needs a start and an end, and there are at most {MOST_CAPS} caps")
        self.storage, self.size = [], len(starts)
        self.start, self.end = self.keep(starts), self.keep(ends)
        self.carrier = self.keep(np.arange(self.size))
        self.horizon = 1 << 29 if horizon is None else horizon
        self.unit, self.penalties, self.cap_count = unit, tuple(penalties), len(caps)
        for index, (limit, per_chain, rule) in enumerate(caps):
            if not 0 <= rule < RULES or min(limit, per_chain) < 0:
                raise ValueError(f"a cap is not negative, and its rule is below {RULES}")
            self.cap[index] = Cap(limit, per_chain, rule)
        for bit, method in enumerate(["follows", "distance", "cost"]):
            self.in_python |= overrides(self, method) << bit

    cdef int* keep(self, object values) except NULL:
        self.storage.append(np.append(np.ravel(values), 0).astype(np.int32))
        return ints(self.storage[len(self.storage) - 1])

    cdef int c_follows(self, int before, int after) except -1 nogil:
        return self.end[before] <= self.start[after]

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        return self.start[after] - self.end[before]

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} does not define `cost`")

    def follows(self, before, after):
        """Whether `after` may come right behind `before`. It must be true if any legal chain has them so."""
        self.checked([before, after], ordered=False)
        return before < after and bool(self.c_follows(before, after))

    def distance(self, before, after):
        """Ranks an item's neighbours: the gap between the two, plus more the worse they fit."""
        self.checked([before, after])
        return self.c_distance(before, after)

    def cost(self, items):
        """A chain's cost; or (cost, violation); or (cost, [violation of each rule])."""
        cdef Rating rating = natively_rated(self, items)
        return score_tuple(&rating.score)

    def tally(self, items):
        """What the chain counts towards the caps."""
        return 0 if self.in_python & PY_RATE else natively_rated(self, items).tally

    def labelling(self):
        """A `Labelling`, which enumeration and column generation need. Optional."""
        raise NotImplementedError(f"{type(self).__name__} defines no `labelling`, so it cannot be priced")

    def charge_departures(self, chains, double price):
        """From now on, add `price` for each item of `chains` whose successor is not the one it has there."""
        anchor = np.full(self.size, UNANCHORED)
        for chain in chains:
            anchor[self.checked(chain)] = [*chain[1:], ENDS]
        self.anchor, self.departure_price = self.keep(anchor), price

    def checked(self, items, ordered=True):
        """The items as an array that native code can trust."""
        array = np.array(items, dtype=np.int32, ndmin=1, order="C")
        cdef const int* item = ints(array)
        cdef int at, count = array.size
        cdef bint within = array.ndim == 1, rising = True
        for at in range(count):
            within = within and 0 <= item[at] < self.size
            rising = rising and (at == 0 or item[at - 1] < item[at])
        if not within:
            raise IndexError(f"items run from 0 to {self.size - 1}, so {list(items)} is no chain")
        if ordered and not rising:
            raise ValueError(f"a chain lists its items once each, in rising order; {list(items)} does not")
        return array

    @property
    def caps(self):
        """The caps, each as (limit, per_chain, rule)."""
        return [
            (self.cap[at].limit, self.cap[at].per_chain, self.cap[at].rule) for at in range(self.cap_count)
        ]

    @property
    def starts(self):
        """When each item begins."""
        return copied(self.start, self.size)

    @property
    def ends(self):
        """When each item ends."""
        return copied(self.end, self.size)

    @property
    def carriers(self):
        """For each item, the one that stands for it in chains: itself, unless it is merged into another."""
        return copied(self.carrier, self.size)


cdef object copied(const int* values, int size):
    array = np.empty(size, dtype=np.int32)
    memcpy(ints(array), values, size * sizeof(int))
    return array


cdef Rating natively_rated(ChainRules rules, object items) except *:
    cdef Rating rating
    array = rules.checked(items)
    clear(&rating.score)
    rating.tally = 0
    if len(array):
        rules.c_rate(ints(array), len(array), &rating)
    return rating


cdef int python_follows(ChainRules rules, int before, int after) except -1 nogil:
    with gil:
        return bool(rules.follows(before, after))


cdef int python_rate(ChainRules rules, const int* items, int length, Rating* rating) except -1 nogil:
    cdef Score score
    cdef int at
    with gil:
        chain = [items[at] for at in range(length)]
        read_score(rules.cost(chain), &score)
        rating.tally = rules.tally(chain) if rules.cap_count else 0
    add(&rating.score, &score)
    return 0


cdef double distance(ChainRules rules, int before, int after) except? -1 nogil:
    if not rules.in_python & PY_DISTANCE:
        return rules.c_distance(before, after)
    with gil:
        return rules.distance(before, after)
