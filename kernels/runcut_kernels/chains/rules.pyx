"""The base class of a problem's rules for chains."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles, ints, whole_numbers
from runcut_kernels.interfaces cimport overrides
from runcut_kernels.score cimport RULES, add, is_number, read_score, score_tuple, violation
from runcut_kernels.sequences.costs cimport ANSWERED

import numpy as np

from runcut_kernels.chains.caps import KindedChain, sides_of
from runcut_kernels.chains.options import checked_pairs, optional_items
from runcut_kernels.sequences.compiling import address_of


cdef class ChainRules:
    """ChainRules(starts, ends, *, caps=(), horizon=None, unit=0, penalties=(), ordered=True, \
kinds=1, counters=0, optional=None, pairs=(), cost=None)\n--\n
    Says what may follow what, and what a chain costs.

    In Python, define `cost`, and if they help `follows`, `distance`, `tally` and `counts`.

    Args:
        starts: When each item begins. Unless the order is free, they rise with the item's number, or nearly.
        ends: When each item ends.
        caps: Each a `Cap` on a counter, or (limit, per_chain, rule) on the tally. The tallies then add up to
            at most ceil(limit + per_chain x chains), and the excess counts as a violation of that rule.
        horizon: The longest gap between two items of a legal chain.
        unit: A typical cost of a chain, which scales temperatures.
        penalties: A search's first weight for each rule.
        ordered: False lets a chain have its items in any order. Give a `distance` then.
        kinds: How many kinds of chain there are. With several, `cost` gets a `KindedChain`.
        counters: How many numbers `counts` gives.
        optional: The price of leaving an item out of all chains, by item. A tuple of items is a group, of
            which one is enough. With an infinite price, one of them is needed.
        pairs: Items (first, second) that are on one chain, in that order.
        cost: A function of a chain's items with the decorator `compiled`, in place of the method.
    """

    def __init__(
        self, starts, ends, *, caps=(), horizon=None, double unit=0, penalties=(), bint ordered=True,
        int kinds=1, int counters=0, optional=None, pairs=(), cost=None,
    ):
        if self.storage is not None:
            raise TypeError(f"{type(self).__name__} is initialised once")
        if len(starts) != len(ends) or kinds < 1 or counters < 0:
            raise ValueError("each item needs a start and an end, and there is at least one kind")
        starts = whole_numbers(starts, "starts")
        ends = whole_numbers(ends, "ends")
        if starts.ndim != 1 or ends.ndim != 1:
            raise ValueError("starts and ends are flat lists")
        if ordered and getattr(self, "checks_order", True):
            require_rising(starts, ends)
        cdef int longest_gap = 1 << 29 if horizon is None else min(horizon, 1 << 29)
        penalties = tuple([float(weight) for weight in penalties])
        pairs = checked_pairs(pairs, len(starts), ordered)
        optional = optional_items(optional, pairs, len(starts))
        if cost is not None and (kinds > 1 or overrides(self, "cost")):
            raise TypeError("a `cost` function is for chains of one kind, and replaces the method")
        self.callback = <Callback><size_t>address_of(cost, 1)
        self.cost_function = cost
        self.ordered = ordered
        self.kinds = kinds
        self.counters = counters
        self.sides = sides = tuple(sides_of(caps, counters, RULES))
        self.storage = []
        self.start = self.keep(starts)
        self.end = self.keep(ends)
        self.carrier = self.keep(np.arange(len(starts)))
        self.horizon = longest_gap
        self.unit = unit
        self.penalties = penalties
        self.size = len(starts)
        self.least_cost = -INFINITY
        take_options(self, optional, pairs)
        self.side = <Side*>self.keep(np.zeros(len(sides) * sizeof(Side) // sizeof(int)))
        for side in sides:
            self.side[self.side_count] = Side(
                side.sign, side.limit, side.per_chain, side.scale, side.counter, side.rule, side.whole
            )
            self.side_count += 1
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
        cdef Score score
        cdef int at
        clear(&score)
        if (
            self.callback == NULL
            or self.callback(items, length, 0, 0, 0, &score) != ANSWERED
            or not is_number(&score)
        ):
            with gil:
                if self.cost_function is None:
                    raise NotImplementedError(f"{type(self).__name__} does not define `cost`")
                read_score(self.cost_function([items[at] for at in range(length)]), &score)
                if not is_number(&score):
                    raise ValueError("the cost function returned NaN")
        add(&rating.score, &score)
        return 0

    def follows(self, before, after):
        """Whether `after` may come right behind `before`. It must be true if any legal chain has them so."""
        checked_items(self, [before, after], ordered=False)
        return (before < after if self.ordered else before != after) and bool(self.c_follows(before, after))

    def distance(self, before, after):
        """Ranks an item's neighbours: the gap between the two, plus more the worse they fit."""
        checked_items(self, [before, after])
        return self.c_distance(before, after)

    def least_gaps(self):
        """Optional: (origins, destinations, table, groups), by which large problems find neighbours sooner.

        Each item has a numbered place at either end, and a group. `follows` must be false between groups, and
        for a gap below table[destination of the first, origin of the second]. Chains in any order ignore it.
        """
        return None

    def cost(self, items):
        """A chain's cost; or (cost, violation); or (cost, [violation of each rule])."""
        cdef Rating rating = natively_rated(self, items, NULL)
        return score_tuple(&rating.score)

    def tally(self, items):
        """What the chain counts towards the caps."""
        return 0 if self.in_python & PY_RATE else natively_rated(self, items, NULL).tally

    def counts(self, items):
        """What the chain adds to each counter."""
        found = np.zeros(self.counters)
        natively_rated(self, items, doubles(found))
        return found.tolist()

    def filter(self):
        """A new `Filter`, with which one solution refuses most moves without pricing them. Optional."""
        return None

    def summaries(self):
        """New `Summaries`, with which one solution's moves are priced without rating whole chains.
        Optional.
        """
        return None

    def labelling(self):
        """A `Labelling`, which enumeration and column generation need. Optional."""
        raise NotImplementedError(f"{type(self).__name__} defines no `labelling`, so it cannot be priced")

    def charge_deviations(self, chains, double price):
        """From now on, add `price` for each item of `chains` whose successor is not the one it has there."""
        anchor = np.full(self.size, UNANCHORED)
        for chain in chains:
            anchor[checked_items(self, chain)] = [*chain[1:], ENDS]
        checked_items(self, ())
        self.anchor = self.keep(anchor)
        self.deviation_price = price

    def checked(self, items, ordered=True):
        """The items as an array that native code can trust."""
        return checked_items(self, items, ordered)

    def kind_of(self, items):
        """The kind of a `KindedChain`. For a plain list, that under which it is legal, and then cheapest."""
        return kind_for(self, items)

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


cdef object checked_items(ChainRules rules, object items, bint ordered=True):
    if rules.storage is None:
        raise TypeError(f"this {type(rules).__name__} is not initialised. Call super().__init__ first")
    array = np.atleast_1d(whole_numbers(items, "items"))
    cdef const int* item = ints(array)
    cdef int at
    cdef int count = array.size
    cdef bint within = array.ndim == 1
    cdef bint rising = True
    for at in range(count):
        within = within and 0 <= item[at] < rules.size
        rising = rising and (at == 0 or item[at - 1] < item[at])
    if not within:
        raise IndexError(f"items run from 0 to {rules.size - 1}, so {list(items)} is no chain")
    if ordered and not rules.ordered and not rising:
        if len(np.unique(array)) < count:
            raise ValueError(f"a chain lists its items once each; {list(items)} does not")
    elif ordered and not rising:
        raise ValueError(f"a chain lists its items once each, in rising order; {list(items)} does not")
    return array


cdef int kind_for(ChainRules rules, object items) except -1:
    cdef Rating rating
    cdef int kind = getattr(items, "kind", -1 if rules.kinds > 1 else 0)
    if hasattr(items, "kind") or kind == 0:
        if not 0 <= kind < rules.kinds:
            raise IndexError(f"kinds run from 0 to {rules.kinds - 1}, so there is no kind {kind}")
        return kind
    array = checked_items(rules, items)
    ranks = []
    for kind in range(rules.kinds):
        rate_as(rules, ints(array), len(array), kind, NULL, &rating)
        ranks.append((violation(&rating.score), rating.score.cost, kind))
    return min(ranks)[2]


cdef int take_options(ChainRules rules, optional, tuple pairs) except -1:
    rules.optional_groups = optional
    rules.paired_items = pairs
    if optional is not None:
        rules.group = rules.keep(optional.groups)
        rules.storage.append(optional.prices.copy())
        rules.group_price = doubles(rules.storage[len(rules.storage) - 1])
    if pairs:
        rules.partner = rules.keep(np.full(rules.size, -1))
        rules.leads = rules.keep(np.zeros(rules.size))
    for first, second in pairs:
        rules.partner[<int>first] = second
        rules.partner[<int>second] = first
        rules.leads[<int>first] = True
    return 0


cdef int parted_pairs(ChainRules rules, const int* items, int length) noexcept nogil:
    """How many items of the chain lack their partner on its right side."""
    cdef int at, back
    cdef int parted = 0
    for at in range(length):
        if rules.partner[items[at]] < 0:
            continue
        parted += 1
        for back in range(-1 if rules.leads[items[at]] else at - 1, -1, -1):
            if items[back] == rules.partner[items[at]]:
                parted -= 2
                break
    return parted


cdef int require_rising(starts, ends) except -1:
    """An item that is over before a lower one begins could only precede it, which the order forbids."""
    latest = np.maximum.accumulate(starts)
    if len(fallen := np.flatnonzero((starts < latest) & (ends <= latest))):
        item = fallen[0]
        raise ValueError(
            f"item {item} ends at {ends[item]}, and item {starts[:item].argmax()} starts at {latest[item]}, "
            "but a chain lists its items by rising number. Sort them by start, or give ordered=False"
        )
    return 0


cdef object copied(const int* values, int size):
    array = np.empty(size, dtype=np.int32)
    memcpy(ints(array), values, size * sizeof(int))
    return array


cdef Rating natively_rated(ChainRules rules, object items, double* counts) except *:
    cdef Rating rating
    array = checked_items(rules, items)
    open_rating(rules, kind_for(rules, items), counts, &rating)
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
        chain = KindedChain(chain, rating.kind) if rules.kinds > 1 else chain
        if (value := rules.cost(chain)) is None:
            raise TypeError(f"{type(rules).__name__}.cost returned nothing for the chain {chain}")
        read_score(value, &score)
        if not is_number(&score) or score.cost == -INFINITY:
            raise ValueError(f"{type(rules).__name__}.cost returned {value} for the chain {chain}")
        rating.tally = rules.tally(chain) if rules.sides else 0
        if rating.counts != NULL and rules.counters:
            counts = list(rules.counts(chain))
            if len(counts) != rules.counters:
                raise ValueError(
                    f"`counts` gives {len(counts)} numbers, and there are {rules.counters} counters"
                )
            for at in range(rules.counters):
                rating.counts[at] += counts[at]
    add(&rating.score, &score)
    return 0


cdef double distance(ChainRules rules, int before, int after) except? -1 nogil:
    if not rules.in_python & PY_DISTANCE:
        return rules.c_distance(before, after)
    with gil:
        return rules.distance(before, after)
