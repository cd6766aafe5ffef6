"""The solution: chains of items, each with its rating, and the place of every item."""

from libc.limits cimport INT_MAX, INT_MIN
from libc.math cimport INFINITY, ceil, isfinite
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memmove, memset

from runcut_kernels.arrays cimport doubles, ints, resized
from runcut_kernels.chains.rules cimport LAST_RULE, checked_items, kind_for, open_rating, rate_as
from runcut_kernels.interfaces cimport NO_CHANGE, SAME_ITEMS, require_ready, require_whole
from runcut_kernels.score cimport RULES, add, clear, score_tuple, subtract, violation

import operator

import numpy as np

from runcut_kernels.chains.caps import KindedChain
from runcut_kernels.chains.links import nearby

cdef enum:
    SPARE = 4


cdef class Summaries:
    """The base of what lets a move be priced from its new links. Rules give one to each solution."""

    cdef int c_rate(self, const Chain* chains, const Splice* splice, Rating* rating) except -1 nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} does not define `c_rate`")

    cdef void c_forget(self, const Chain* chains, int id) noexcept nogil:
        pass


cdef class Filter:
    """The base of what bounds the price of an exchange from below. This one refuses nothing."""

    cdef double c_least_change(
        self, Chains chains, const Stretches* move, const double* weights
    ) except? -1 nogil:
        return -INFINITY

    cdef void c_warm(self, const Chain* chains, const Place* places, int count) noexcept nogil:
        pass


cdef class Chains(Solution):
    """Chains(rules, chains=(), *, links=None)\n--\n
    Items partitioned into chains. It keeps its own score, and checks whatever Python asks of it.

    `chains[id]` is a chain's items and `ids` lists the chains; `spare` is the id of an empty one.
    Where the rules have several kinds, chains go in and out as a `KindedChain`.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, ChainRules rules not None, chains=(), *, Links links=None):
        cdef int index
        if self.chain != NULL or rules.storage is None:
            raise TypeError("Chains are initialised once, from rules that have been initialised")
        if self.in_python:
            raise TypeError(
                f"{type(self).__name__}.evaluate would be ignored, since Chains keep their own score. "
                "Put the cost into the `cost` of its ChainRules"
            )
        if links is not None and len(links.storage[1]) != rules.size + 1:
            raise ValueError("the links are for another number of items")
        self.summaries = type(rules).summaries(rules)
        if self.summaries is not None:
            if self.summaries.slots:
                raise ValueError("`summaries` must give new ones each time")
            self.summaries.slots = rules.size + SPARE
        self.rules = rules
        self.known_links = links
        self.slots = rules.size + SPARE
        self.plain = rules.ordered and rules.kinds == 1 and not rules.counters and self.summaries is None
        self.filter = type(rules).filter(rules)
        self.ledger = np.zeros((4, rules.counters + 1))
        self.totals = doubles(self.ledger[0])
        self.outside_totals = doubles(self.ledger[1])
        self.pending = doubles(self.ledger[2])
        self.spare_counts = doubles(self.ledger[3])
        self.unit = rules.unit
        self.penalties = rules.penalties
        self.keeps_score = True
        self.clock = <uint64_t>self.kin << 40
        self.chain = <Chain*>resized(NULL, self.slots * sizeof(Chain))
        memset(self.chain, 0, self.slots * sizeof(Chain))
        self.order = <int*>resized(NULL, self.slots * sizeof(int))
        self.place = <Place*>resized(NULL, self.slots * sizeof(Place))
        self.leeway = <Leeway*>resized(NULL, self.slots * sizeof(Leeway))
        self.buffer = <int*>resized(NULL, 2 * self.slots * sizeof(int))
        for index in range(self.slots):
            self.order[index] = self.chain[index].rank = index
            self.place[index] = Place(-1, 0)
            self.leeway[index] = Leeway(0, 0)
        if rules.optional_groups is not None:
            open_options(
                self, np.flatnonzero(rules.optional_groups.groups >= 0),
                np.zeros(len(rules.optional_groups.prices))
            )
        self.c_evaluate()  # a cap with a lower limit is broken from the start
        self.awaits_init = False
        Chains.replace(self, (), chains)

    def __dealloc__(self):
        cdef int index
        for index in range(self.slots if self.chain != NULL else 0):
            free(self.chain[index].items)
            free(self.chain[index].rating.counts)
        free(self.chain)
        free(self.order)
        free(self.place)
        free(self.leeway)
        free(self.buffer)

    cdef int reserve(self, int chain, int length) except -1 nogil:
        cdef Chain* target = &self.chain[chain]
        if length > target.room:
            target.items = <int*>resized(target.items, (length + 32) * sizeof(int))  # moves read 16 at a time
            target.room = length + 16
        if target.rating.counts == NULL and self.rules.counters:
            target.rating.counts = <double*>resized(NULL, self.rules.counters * sizeof(double))
            memset(target.rating.counts, 0, self.rules.counters * sizeof(double))
        self.touched = max(self.touched, chain + 1)
        return 0

    cdef int put(self, int chain, const int* items, int length, const Rating* rating) except -1 nogil:
        cdef Chain* target = &self.chain[chain]
        cdef int at, other
        cdef int more = (length > 0) - (target.length > 0)
        cdef Rating fresh
        assert 0 <= chain < self.slots and 0 <= length <= self.rules.size
        if rating == NULL or (rating.counts == NULL and self.rules.counters):
            at = target.rating.kind if rating == NULL else rating.kind
            rate_known(self, chain, items, length, at, &fresh)
            rating = &fresh
        self.reserve(chain, length)
        weigh(self, rating, 1)
        weigh(self, &target.rating, -1)
        charge_caps(self, rating.tally - target.rating.tally, more, &self.score)
        subtract(&self.score, &target.rating.score)
        add(&self.score, &rating.score)
        self.tally += rating.tally - target.rating.tally
        for at in range(self.rules.counters):
            self.totals[at] += rating.counts[at] - target.rating.counts[at]
        if self.holders != NULL:
            for at in range(length):
                hold(self.rules, self.holders, items[at], 1, &self.score)
            for at in range(target.length):
                hold(self.rules, self.holders, target.items[at], -1, &self.score)
        for at in range(target.length):
            if self.place[target.items[at]].chain == chain:
                self.place[target.items[at]].chain = -1
        if length:
            memmove(target.items, items, length * sizeof(int))
        for at in range(length):
            assert 0 <= target.items[at] < self.rules.size
            assert at == 0 or not self.rules.ordered or target.items[at - 1] < target.items[at]
        seat(self, chain, length)
        self.clock += 1
        target.length = length
        target.stamp = self.clock
        copy_rating(self.rules, &target.rating, rating)
        if more:
            at = self.count if more > 0 else self.count - 1
            other = self.order[at]
            self.order[target.rank] = other
            self.order[at] = chain
            self.chain[other].rank = target.rank
            target.rank = at
            self.touched = max(self.touched, other + 1)
            self.count += more
        return 0

    cdef int c_evaluate(self) except -1 nogil:
        cdef int index, at
        cdef Chain* chain
        cdef const Side* side
        clear(&self.score)
        memset(self.totals, 0, self.rules.counters * sizeof(double))
        self.tally = 0
        for index in range(self.count):
            chain = &self.chain[self.order[index]]
            rate_as(
                self.rules, chain.items, chain.length, chain.rating.kind, chain.rating.counts, &chain.rating
            )
            for at in range(self.rules.counters):
                self.totals[at] += chain.rating.counts[at]
            self.clock += 1
            chain.stamp = self.clock
            add(&self.score, &chain.rating.score)
            self.tally += chain.rating.tally
        if self.holders != NULL:
            charge_left_out(self)
        for index in range(self.rules.side_count):
            side = &self.rules.side[index]
            self.score.broken[side.rule] += side_excess(
                side, total_of(self, side), self.count + self.outside_count
            )
        return 0

    cdef void c_broken_shares(self, double* shares) noexcept nogil:
        """Each unit by which a cap is exceeded counts as one chain."""
        cdef int index, rule
        cdef const Score* own
        cdef Score rest = self.score
        for rule in range(RULES):
            shares[rule] = 0
        for index in range(self.count):
            own = &self.chain[self.order[index]].rating.score
            subtract(&rest, own)
            for rule in range(RULES):
                shares[rule] += own.broken[rule] > 1e-7
        for rule in range(RULES):
            shares[rule] = (shares[rule] + (ceil(rest.broken[rule] - 1e-6))) / max(self.count, 1)

    cdef int c_assign(self, Solution other) except -1 nogil:
        cdef Chain* sources = (<Chains>other).chain
        cdef Chain* target
        cdef int index, at
        self.touched = max(self.touched, (<Chains>other).touched)
        for index in range(self.touched):
            target = &self.chain[index]
            target.rank = sources[index].rank
            target.pinned = sources[index].pinned
            if target.stamp == sources[index].stamp:
                continue
            self.reserve(index, sources[index].length)
            for at in range(target.length):
                if self.place[target.items[at]].chain == index:
                    self.place[target.items[at]].chain = -1
            target.length = sources[index].length
            target.stamp = sources[index].stamp
            copy_rating(self.rules, &target.rating, &sources[index].rating)
            for at in range(target.length):
                target.items[at] = sources[index].items[at]
            seat(self, index, target.length)
        memcpy(self.order, (<Chains>other).order, self.touched * sizeof(int))
        if self.holders != NULL and (<Chains>other).holders != NULL:
            memcpy(self.holders, (<Chains>other).holders, self.group_count * sizeof(int))
        memcpy(self.totals, (<Chains>other).totals, self.rules.counters * sizeof(double))
        self.count = (<Chains>other).count
        self.tally = (<Chains>other).tally
        self.score = other.score
        return 0

    cdef bint c_matches(self, Solution twin) except -1:
        if (
            not are_alike(self.rules, (<Chains>twin).rules)
            or (self.holders == NULL) != ((<Chains>twin).holders == NULL)
        ):
            return False
        (<Chains>twin).known_links = links_of(self)
        return True

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        return self.copy_under(self.rules)

    def copy_under(self, ChainRules rules not None):
        """A copy that asks other rules, which must rate every chain as these do."""
        require_ready(self)
        if not are_alike(self.rules, rules):
            raise ValueError("the rules are for another number of items, kinds or counters")
        cdef Chains twin = Chains.__new__(type(self))
        Chains.__init__(twin, rules, links=links_of(self))
        twin.outside_count = self.outside_count
        twin.outside_tally = self.outside_tally
        twin.kin = self.kin
        twin.ledger[1] = self.ledger[1]
        twin.holders = NULL
        if self.holders != NULL:
            open_options(twin, self.options[1], self.options[2])
        twin.c_assign(self)
        if hasattr(self, "__dict__"):
            twin.__dict__.update(self.__dict__)
        return twin

    def part(self, ids, reserved=0, left_out=None):
        """These chains as a problem of their own.

        The others stay as they are and count towards the caps, as does a `reserved` tally. That may
        also be an array like `counts`. The part keeps all its items, unless it is given some of those
        that are `left_out`. Then it may take or leave any optional ones.
        """
        require_ready(self)
        chains = [self[chain] for chain in ids]
        present = np.zeros(self.rules.size, dtype=bool)
        present[[item for chain in chains for item in chain]] = True
        chooses = left_out is not None and self.holders != NULL
        if chooses:
            present[
                checked_items(self.rules, [item for item in left_out if self.chain_of(item) is None], False)
            ] = True
        cdef Chains part = Chains(self.rules, chains, links=self.links.among(present))
        if chooses:
            groups = self.rules.optional_groups.groups
            outside = np.where(
                np.isin(range(self.group_count), groups[present]), self.options[0] - part.options[0], 1
            )
            open_options(part, np.flatnonzero(present & (groups >= 0)), outside, part.options[0])
        else:
            part.holders = NULL
        part.outside_count = self.outside_count + self.count - part.count
        held = np.asarray(reserved) if np.ndim(reserved) else np.r_[np.zeros(self.rules.counters), reserved]
        part.ledger[1] = self.outside_counts + self.counts - part.counts + held
        part.outside_tally = round(part.ledger[1, self.rules.counters])
        part.c_evaluate()
        return part

    def replace(self, ids, chains):
        """Dissolve the chains `ids` and add new ones, of items that are then free. Returns the new ids.

        If it raises, nothing has changed.
        """
        require_ready(self)
        cdef set old = {checked_chain(self, chain) for chain in ids}
        cdef list given = [items for items in chains if len(items)]
        cdef list new = []
        cdef list arrays = [checked_items(self.rules, items) for items in given]
        cdef int at, chain
        room = np.zeros((len(given) + 1, sizeof(Rating) // sizeof(double)))
        counts = np.zeros((len(given) + 1, self.rules.counters + 1))
        cdef Rating* ratings = <Rating*>doubles(room)
        cdef double* count = doubles(counts)
        for at, array in enumerate(arrays):
            rate_as(self.rules, ints(array), len(array), kind_for(self.rules, given[at]), count, ratings + at)
            require_finite(self.rules, array, ratings + at)
            count += self.rules.counters + 1
        require_free(self, old, arrays)
        for chain in sorted(old):
            self.put(chain, NULL, 0, NULL)
        for at, array in enumerate(arrays):
            new.append(self.order[self.count])
            self.put(self.order[self.count], ints(array), len(array), ratings + at)
        return new

    def price(self, ids, chains):
        """The change in (cost, violations) that `replace` would make."""
        cdef Score change
        cdef Rating rating
        cdef int chain
        cdef int tally = 0
        cdef int count = 0
        require_ready(self)
        old = {checked_chain(self, chain) for chain in ids}
        new = [(checked_items(self.rules, items), kind_for(self.rules, items)) for items in chains]
        counts = np.zeros((len(new), self.rules.counters + 1))
        clear(&change)
        for at, (array, kind) in enumerate(new):
            rate_as(self.rules, ints(array), len(array), kind, doubles(counts[at]), &rating)
            add(&change, &rating.score)
            tally = tally + rating.tally
            count = count + (len(array) > 0)
        self.ledger[2] = counts.sum(axis=0)
        for chain in old:
            weigh(self, &self.chain[chain].rating, -1)
            subtract(&change, &self.chain[chain].rating.score)
            tally = tally - self.chain[chain].rating.tally
            count = count - (self.chain[chain].length > 0)
        charge_caps(self, tally, count, &change)
        if self.holders != NULL:
            holders = self.options[0].copy()
            for item in [item for array, _ in new for item in array.tolist()]:
                hold(self.rules, ints(holders), item, 1, &change)
            for item in [item for chain in old for item in self[chain]]:
                hold(self.rules, ints(holders), item, -1, &change)
        return score_tuple(&change)

    def pin(self, chain):
        """Keep every move off this chain."""
        cdef int checked = checked_chain(self, chain)
        self.chain[checked].pinned = self.chain[checked].length > 0

    def is_pinned(self, chain):
        """Whether moves must keep off the chain."""
        return self.chain[checked_chain(self, chain)].pinned

    def score_of(self, chain):
        """One chain's (cost, violations)."""
        return score_tuple(&self.chain[checked_chain(self, chain)].rating.score)

    def chain_of(self, int item):
        """The id of the item's chain, or None."""
        require_ready(self)
        if not 0 <= item < self.rules.size:
            raise IndexError(f"there is no item {item}")
        return None if self.place[item].chain < 0 else self.place[item].chain

    def __getitem__(self, chain):
        cdef Chain* found = &self.chain[checked_chain(self, chain)]
        cdef int at
        items = [found.items[at] for at in range(found.length)]
        return KindedChain(items, found.rating.kind) if self.rules.kinds > 1 else items

    def __iter__(self):
        return iter([self[chain] for chain in self.ids])

    def __len__(self):
        return self.count

    @property
    def ids(self):
        """The ids of the chains. An id lasts while its chain has items."""
        cdef int index
        return [self.order[index] for index in range(self.count)]

    @property
    def free_ids(self):
        """The ids of the chains that are not pinned."""
        return [chain for chain in self.ids if not self.chain[<int>chain].pinned]

    @property
    def size(self):
        """The number of items that are in a chain."""
        cdef int index
        return sum([self.chain[self.order[index]].length for index in range(self.count)])

    @property
    def left_out(self):
        """The optional items that are in no chain, or None if these chains cannot take or leave any."""
        cdef int at
        if self.holders == NULL:
            return None
        items = [self.optional_items[at] for at in range(self.optional_count)]
        return [item for item in items if self.place[<int>item].chain < 0]

    @property
    def held_outside(self):
        """By group of optional items, how many are in the chains that a part leaves out."""
        return np.zeros(0) if self.holders == NULL else self.options[2].copy()

    @property
    def counts(self):
        """Each counter's total, and last the tally."""
        require_ready(self)
        return np.r_[self.ledger[0, : self.rules.counters], self.tally]

    @property
    def outside_counts(self):
        """The same of the chains that a part leaves out."""
        require_ready(self)
        return np.r_[self.ledger[1, : self.rules.counters], self.outside_tally]

    @property
    def owners(self):
        """Each item's chain, or -1."""
        require_ready(self)
        owners = np.empty(self.rules.size, dtype=np.int32)
        cdef int* owner = ints(owners)
        cdef int item
        for item in range(self.rules.size):
            owner[item] = self.place[item].chain
        return owners

    @property
    def spare(self):
        """The id of an empty chain."""
        require_ready(self)
        return self.order[self.count]

    @property
    def links(self):
        """The neighbour lists, which are made on first use."""
        return links_of(self)


cdef int open_options(Chains chains, items, outside, held=0) except -1:
    """Let chains take or leave these items.

    By group, `outside` others are in a chain, and `held` of their own.
    """
    chains.options = (outside + held).astype(np.int32), items.astype(np.int32), outside
    chains.holders = ints(chains.options[0])
    chains.optional_items = ints(chains.options[1])
    chains.optional_count = len(items)
    chains.group_count = len(outside)
    return 0


cdef void charge_left_out(Chains chains) noexcept nogil:
    cdef int group
    for group in range(chains.group_count):
        if chains.holders[group]:
            continue
        if chains.rules.group_price[group] < INFINITY:
            chains.score.cost += chains.rules.group_price[group]
        else:
            chains.score.broken[<int>LAST_RULE] += 1


cdef Links links_of(Chains chains):
    require_ready(chains)
    if chains.known_links is None:
        chains.known_links = nearby(chains.rules)
    return chains.known_links


cdef int checked_chain(Chains chains, object chain) except -1:
    require_ready(chains)
    if not 0 <= (number := operator.index(chain)) < chains.slots:
        raise IndexError(f"there is no chain {chain}")
    return number


cdef bint are_alike(ChainRules one, ChainRules other) noexcept:
    return (
        one.size == other.size and one.kinds == other.kinds and one.counters == other.counters
        and one.ordered == other.ordered and have_same_groups(one, other)
    )


cdef bint have_same_groups(ChainRules one, ChainRules other) noexcept:
    if one.group == NULL or other.group == NULL:
        return one.group == other.group
    return memcmp(one.group, other.group, one.size * sizeof(int)) == 0


cdef int require_finite(ChainRules rules, object items, const Rating* rating) except -1:
    if not isfinite(rating.score.cost + violation(&rating.score)):
        raise ValueError(
            f"{type(rules).__name__} gives the chain {list(map(int, items))} a cost of {rating.score.cost} "
            f"and a violation of {violation(&rating.score)}. Both must be finite: an illegal chain "
            "has a cost, and a violation above 0"
        )
    return 0


cdef int require_free(Chains chains, set old, list arrays) except -1:
    """Raise unless the chains `old` may make way for these."""
    cdef set taken = set()
    cdef int item, chain
    cdef int kept = 0
    if chains.owner_allows == NO_CHANGE:
        require_whole(chains)
    if any([chains.chain[chain].pinned for chain in old]):
        raise ValueError("a pinned chain cannot be replaced")
    for array in arrays:
        for item in array.tolist():
            if item in taken or (chains.place[item].chain >= 0 and chains.place[item].chain not in old):
                raise ValueError(f"item {item} would be in two chains")
            taken.add(item)
            kept += chains.place[item].chain >= 0
    if chains.owner_allows == SAME_ITEMS:
        if not kept == len(taken) == sum([chains.chain[chain].length for chain in old]):
            raise ValueError(
                "these chains are a part of another solution, so the new ones must hold exactly the items "
                "of the old. Give both to one `replace`"
            )
    return 0


cdef inline void seat(Chains chains, int chain, int length) noexcept nogil:
    """Note the place and the leeway of each item of a chain."""
    cdef const int* items = chains.chain[chain].items
    cdef int at
    cdef int since = INT_MIN
    for at in range(length):
        chains.place[items[at]] = Place(chain, at)
        chains.leeway[items[at]] = Leeway(
            since, chains.rules.start[items[at + 1]] if at + 1 < length else INT_MAX
        )
        since = chains.rules.end[items[at]]


cdef inline void copy_rating(ChainRules rules, Rating* target, const Rating* source) noexcept nogil:
    cdef int at
    target.score = source.score
    target.tally = source.tally
    target.kind = source.kind
    for at in range(rules.counters):
        target.counts[at] = 0 if source.counts == NULL else source.counts[at]


cdef inline bint has_summaries(Chains chains) noexcept nogil:
    """They know nothing of the prices of deviations, nor of pairs."""
    return chains.summaries is not None and chains.rules.anchor == NULL and chains.rules.partner == NULL


cdef int rate_splice(Chains chains, const Splice* splice, Rating* rating) except -1 nogil:
    """Rate a chain in the making, and return its length. Its counts last until the next rating."""
    cdef int joint = splice.head_length + splice.middle_length
    cdef int length = joint + splice.tail_length
    cdef const Chain* tail = &chains.chain[splice.tail]
    cdef int* items = chains.buffer
    if has_summaries(chains):
        open_rating(chains.rules, splice.kind, chains.spare_counts, rating)
        if length:
            chains.summaries.c_rate(chains.chain, splice, rating)
        return length
    if splice.middle_length:
        memmove(items + splice.head_length, splice.middle, splice.middle_length * sizeof(int))
    if splice.head_length:
        memcpy(items, chains.chain[splice.head].items, splice.head_length * sizeof(int))
    if splice.tail_length:
        memcpy(items + joint, tail.items + tail.length - splice.tail_length, splice.tail_length * sizeof(int))
    rate_as(chains.rules, items, length, splice.kind, chains.spare_counts, rating)
    return length


cdef double caps_penalty(Chains chains, const double* weights) noexcept nogil:
    cdef int index
    cdef int count = chains.count + chains.outside_count
    cdef const Side* side
    cdef double total = 0
    for index in range(chains.rules.side_count):
        side = &chains.rules.side[index]
        total += weights[side.rule] * side_excess(side, total_of(chains, side), count)
    return total


cdef int rate_below(Chains chains, const Splice* splice, Rating* rating, Threshold threshold) except -1 nogil:
    """As `rate_splice`, but the cost may be infinite if the weighed violations are above the threshold."""
    if not has_summaries(chains):
        return rate_splice(chains, splice, rating)
    chains.summaries.threshold = threshold
    try:
        return rate_splice(chains, splice, rating)
    finally:
        chains.summaries.threshold.weights = NULL


cdef int rate_known(
    Chains chains, int like, const int* items, int length, int kind, Rating* rating
) except -1 nogil:
    """Rate items that probably begin or end as the chain `like` does."""
    if not has_summaries(chains):
        return rate_as(chains.rules, items, length, kind, chains.spare_counts, rating)
    cdef const Chain* own = &chains.chain[like]
    cdef int first = 0
    cdef int last = 0
    cdef int shared = min(length, own.length)
    while first < shared and items[first] == own.items[first]:
        first += 1
    while first + last < shared and items[length - 1 - last] == own.items[own.length - 1 - last]:
        last += 1
    cdef Splice splice = Splice(like, first, items + first, length - first - last, like, last, kind)
    return rate_splice(chains, &splice, rating)


cdef int put_as(Chains chains, int chain, const int* items, int length, int kind) except -1 nogil:
    cdef Rating rating
    rate_known(chains, chain, items, length, kind, &rating)
    return chains.put(chain, items, length, &rating)
