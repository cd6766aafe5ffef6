from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from runcut_kernels.chains.links cimport Links
from runcut_kernels.chains.rules cimport LAST_RULE, ChainRules, Rating, Side, side_excess
from runcut_kernels.interfaces cimport Solution, Threshold
from runcut_kernels.score cimport Score, penalised

ctypedef struct Chain:
    int* items
    int length, room
    bint pinned
    int rank  # its place in `order`
    uint64_t stamp  # equal stamps mean equal chains, so a copy can skip them
    Rating rating  # it also has the chain's kind, and owns its counts

ctypedef struct Place:
    int chain  # -1 while the item is in no chain
    int at


ctypedef struct Leeway:  # the end of the item before one in its chain, and the start of the item behind it
    int since, until

ctypedef struct Stretches:  # a Move in which two chains exchange items[begin:end]. Either may be empty.
    int chain, begin, end
    int other, other_begin, other_end
    int cursor, variant  # how far a listing of all moves has got


ctypedef struct Splice:  # a chain in the making: the beginning of one, some items, and the end of another
    int head, head_length  # a chain's id, and how many of its first items
    const int* middle
    int middle_length
    int tail, tail_length  # likewise its last items
    int kind


cdef class Summaries:  # what one solution remembers of its chains' beginnings and ends
    cdef int slots  # of that solution
    cdef Threshold threshold  # a rating whose violations alone are above it may stop, with an infinite cost
    # Adds to an opened rating what the rules' `c_rate` would. The splice has at least one item.
    cdef int c_rate(self, const Chain* chains, const Splice* splice, Rating* rating) except -1 nogil
    # Forgets what a chain's changes have outdated. Call it before changing, on trial, what its items mean.
    cdef void c_forget(self, const Chain* chains, int id) noexcept nogil


cdef class Chains


cdef class Filter:  # lets one solution's walk refuse most exchanges without rating their chains
    # No more than the penalised change that the exchange would make, caps included.
    cdef double c_least_change(
        self, Chains chains, const Stretches* move, const double* weights
    ) except? -1 nogil
    # Optional. Exchanges at these places are about to come.
    cdef void c_warm(self, const Chain* chains, const Place* places, int count) noexcept nogil


cdef class Chains(Solution):
    cdef readonly ChainRules rules
    cdef Links known_links
    cdef Chain* chain  # by id; an id lasts while its chain has items
    cdef int* order  # order[:count] are the ids in use; order[count] and the next few are empty
    cdef Place* place
    cdef readonly int count, tally
    cdef readonly int outside_count, outside_tally  # of the chains that a part leaves out, for the caps
    cdef int slots, touched
    cdef uint64_t clock
    cdef int* buffer  # two scratch chains of `slots` items each

    cdef bint plain  # ordered, of one kind, with no counters and no summaries
    cdef Summaries summaries
    cdef Filter filter  # or None
    cdef Leeway* leeway  # by item
    cdef int focus  # the end of the window of links that moves are drawn from, or 0 before the first draw
    cdef int* holders  # by group of optional items, how many are in a chain. NULL if none may be left out
    cdef const int* optional_items  # those that these chains may take or leave
    cdef int optional_count, group_count
    cdef tuple options  # holds those arrays, and the holders outside a part
    cdef object ledger  # holds the next four, each by counter
    cdef double* totals
    cdef double* outside_totals
    cdef double* pending  # what a change in the making adds, until `charge_caps` takes it
    cdef double* spare_counts  # scratch for a rating

    # Replace a chain's items, and with a rating its kind. Items that it loses are in no chain until they are
    # put into another.
    cdef int put(self, int chain, const int* items, int length, const Rating* rating) except -1 nogil
    cdef int reserve(self, int chain, int length) except -1 nogil


cdef int checked_chain(Chains chains, object chain) except -1  # an id from Python
cdef Links links_of(Chains chains)  # made on first use
cdef int require_finite(ChainRules rules, object items, const Rating* rating) except -1
# The most that a change can win there.
cdef double caps_penalty(Chains chains, const double* weights) noexcept nogil
cdef int rate_below(Chains chains, const Splice* splice, Rating* rating, Threshold threshold) except -1 nogil
cdef int rate_splice(Chains chains, const Splice* splice, Rating* rating) except -1 nogil
cdef int rate_known(
    Chains chains, int like, const int* items, int length, int kind, Rating* rating
) except -1 nogil
cdef int put_as(Chains chains, int chain, const int* items, int length, int kind) except -1 nogil


cdef inline void weigh(Chains chains, const Rating* rating, double sign) noexcept nogil:
    """Note the counts of a chain that comes, or with -1 goes, for the next `charge_caps`."""
    cdef int at
    for at in range(chains.rules.counters if rating.counts != NULL else 0):
        chains.pending[at] += sign * rating.counts[at]


cdef inline void hold(ChainRules rules, int* holders, int item, int sign, Score* change) noexcept nogil:
    """Note that an item comes into a chain, or with -1 leaves, and add what that does to its group's price.
    """
    cdef int group = rules.group[item]
    if group < 0:
        return
    holders[group] += sign
    if holders[group] != (sign > 0):
        return
    if rules.group_price[group] < INFINITY:
        change.cost -= sign * rules.group_price[group]
    else:
        change.broken[<int>LAST_RULE] -= sign


cdef inline int partner_of(ChainRules rules, int item) noexcept nogil:
    return -1 if rules.partner == NULL else rules.partner[item]


cdef inline double worth(ChainRules rules, const int* holders, int item) noexcept nogil:
    """What it saves to put a free item into a chain, with its partner. Infinite if it must be in one."""
    if holders == NULL or rules.group[item] < 0:
        return INFINITY
    cdef int partner = partner_of(rules, item)
    cdef double saving = 0 if holders[rules.group[item]] else rules.group_price[rules.group[item]]
    if partner >= 0 and not holders[rules.group[partner]]:
        saving += rules.group_price[rules.group[partner]]
    return saving


cdef inline double total_of(Chains chains, const Side* side) noexcept nogil:
    if side.counter < 0:
        return chains.tally + chains.outside_tally
    return chains.totals[side.counter] + chains.outside_totals[side.counter]


cdef inline double more_excess(Chains chains, const Side* side, double more, int more_chains) noexcept nogil:
    """The change in the violation of one side of a cap."""
    cdef double total = total_of(chains, side)
    cdef int count = chains.count + chains.outside_count
    return side_excess(side, total + more, count + more_chains) - side_excess(side, total, count)


cdef inline void charge_caps(Chains chains, int more_tally, int more_chains, Score* change) noexcept nogil:
    """Add the change in the caps' violation. The counters change by what `weigh` has noted."""
    cdef const Side* side
    cdef double more
    cdef int index
    for index in range(chains.rules.side_count):
        side = &chains.rules.side[index]
        more = more_tally if side.counter < 0 else chains.pending[side.counter]
        if more != 0 or more_chains:
            change.broken[side.rule] += more_excess(chains, side, more, more_chains)
    for index in range(chains.rules.counters):
        chains.pending[index] = 0


cdef inline int position(const Chain* chain, int item) noexcept nogil:
    """Where the item would stand in the chain."""
    cdef int at = 0
    while at < chain.length and chain.items[at] < item:
        at += 1
    return at


cdef inline int joined(
    int* out, const Chain* chain, int begin, int end, const int* new, int count
) noexcept nogil:
    """Write the chain with items[begin:end] replaced by `new`, as they come. Returns the length."""
    cdef int at
    for at in range(begin):
        out[at] = chain.items[at]
    for at in range(count):
        out[begin + at] = new[at]
    for at in range(end, chain.length):
        out[at - end + begin + count] = chain.items[at]
    return chain.length - (end - begin) + count


cdef inline int splice(
    int* out, const Chain* chain, int begin, int end, const int* new, int count
) noexcept nogil:
    """As `joined`, but in rising order."""
    cdef int at, item
    cdef int length = joined(out, chain, begin, end, new, count)
    if count and (
        begin > 0 and out[begin - 1] > new[0] or end < chain.length and chain.items[end] < new[count - 1]
    ):
        for begin in range(1, length):
            at = begin
            item = out[begin]
            while at > 0 and out[at - 1] > item:
                out[at] = out[at - 1]
                at -= 1
            out[at] = item
    return length
