"""The filter in front of the declared rules: a floor on a move's price, from the outline of its duties."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport free
from libc.string cimport memset

from runcut_kernels.arrays cimport prefetch, resized
from runcut_kernels.chains.exchanges cimport mirrored, stays_in_order
from runcut_kernels.chains.rules cimport Side, side_excess
from runcut_kernels.chains.solution cimport Place, Stretches, more_excess, total_of
from runcut_kernels.score cimport penalised

from runcut_vehicle_crew.duties.outline cimport EITHER, advance, begin, finish, link_between
from runcut_vehicle_crew.model.violations cimport CHANGE_TIME, COUNTED, EXCESS_TIME, FORBIDDEN

ctypedef struct Walk:  # a duty in the making
    State state
    Faults faults
    const Leg* last  # NULL while it has no leg


@cython.final
cdef class DutyFilter(Filter):
    """What one solution remembers of its duties' outlines."""

    def __cinit__(self, OutlinedRules rules not None):
        if rules.legs == NULL:
            raise TypeError("the rules have no outline yet")
        self.rules = rules
        self.outline = &rules.outline

    def __dealloc__(self):
        cdef int duty
        for duty in range(self.slots):
            free(self.memories[duty].stops)
            free(self.memories[duty].prefixes)
        free(self.memories)

    cdef double c_least_change(
        self, Chains chains, const Stretches* move, const double* weights
    ) except? -1 nogil:
        cdef Stretches mirror = mirrored(move)
        if chains.rules is not self.rules:
            return -INFINITY
        if not (stays_in_order(chains, move) and stays_in_order(chains, &mirror)):
            return -INFINITY
        self.remember(chains.chain, move.chain)
        self.remember(chains.chain, move.other)
        cdef Change change = Change(0, 0, 0, 0, 0, 0)
        add_outcome(self, &change, chains.chain, move, weights)
        add_outcome(self, &change, chains.chain, &mirror, weights)
        return self.total(&change, chains, weights)

    cdef void c_warm(self, const Chain* chains, const Place* places, int count) noexcept nogil:
        cdef const Memory* memory
        cdef const Chain* duty
        cdef int index, at
        for index in range(count):
            duty = &chains[places[index].chain]
            at = places[index].at
            prefetch(&self.rules.legs[duty.items[max(at - 1, 0)]])
            prefetch(&self.rules.legs[duty.items[min(at + 1, duty.length - 1)]])
            if places[index].chain < self.slots:
                memory = &self.memories[places[index].chain]
                prefetch(memory.prefixes + at - (index & 1))
                prefetch(memory.stops + at)
                prefetch(memory.stops + at + 1)
                prefetch(memory.stops + at + 2)

    cdef const Memory* memory_of(self, const Chain* duties, int duty) except NULL nogil:
        self.remember(duties, duty)
        return &self.memories[duty]

    cdef int remember(self, const Chain* duties, int duty) except -1 nogil:
        if duty >= self.slots:
            self.memories = <Memory*>resized(self.memories, (2 * duty + 1) * sizeof(Memory))
            memset(self.memories + self.slots, 0, (2 * duty + 1 - self.slots) * sizeof(Memory))
            self.slots = 2 * duty + 1
        if self.memories[duty].stamp != duties[duty].stamp:
            refresh(self, &self.memories[duty], &duties[duty])
        return 0

    cdef int add_splice(
        self, Change* change, const Chain* duties, int duty, const Splice* splice, const double* weights
    ) except -1 nogil:
        cdef Walk walk
        cdef int length = duties[splice.tail].length
        cdef int at
        resume(&walk, &self.memories[splice.head], splice.head_length)
        for at in range(splice.middle_length):
            add_leg(self.outline, &walk, &self.rules.legs[splice.middle[at]], splice.middle[at])
        add_stops(self.outline, &walk, self.memories[splice.tail].stops, length - splice.tail_length, length)
        conclude(self.outline, &walk, &duties[duty], weights, change)
        return 0

    cdef double total(self, const Change* change, Chains chains, const double* weights) noexcept nogil:
        """A duty that leaves a long gap paid breaks a rule, so what hangs on splits counts only up to that.
        """
        cdef double least = change.least
        cdef double on_splits = change.on_splits
        cdef int count = chains.count + chains.outside_count
        cdef const Side* side
        cdef double without, excess
        cdef int index
        for index in range(chains.rules.side_count):
            side = &chains.rules.side[index]
            if side.counter == self.outline.split_counter:
                without = more_excess(chains, side, -change.old_splits, change.duties)
                excess = more_excess(chains, side, change.splits - change.old_splits, change.duties)
                least += weights[side.rule] * without
                on_splits += weights[side.rule] * (excess - without)
                continue
            excess = side_excess(side, total_of(chains, side), count)
            if side.whole:  # Each duty counts 0 or 1.
                excess = min(excess, (change.changed + 1) * (1 + fabs(side.per_chain)) / side.scale)
            least -= weights[side.rule] * excess
        return least + min(on_splits, COUNTED * weights[<int>FORBIDDEN])


cdef int refresh(DutyFilter self, Memory* memory, const Chain* duty) except -1 nogil:
    cdef Walk walk
    cdef Stop* stop
    cdef int at
    if duty.length > memory.room:
        memory.stops = <Stop*>resized(memory.stops, (duty.length + 4) * sizeof(Stop))
        memory.prefixes = <Prefix*>resized(memory.prefixes, (duty.length + 4) * sizeof(Prefix))
        memory.room = duty.length + 4
    for at in range(duty.length):
        stop = &memory.stops[at]
        stop.item = duty.items[at]
        stop.leg = self.rules.legs[stop.item]
        if at == 0:
            begin(self.outline, &walk.state, &walk.faults, &stop.leg)
        else:
            stop.link = link_between(self.outline, &memory.stops[at - 1].leg, &stop.leg, stop.item)
            advance(self.outline, &walk.state, &walk.faults, &stop.link, &stop.leg, EITHER)
        memory.prefixes[at] = Prefix(walk.state, walk.faults)
    memory.stamp = duty.stamp
    return 0


cdef inline void resume(Walk* walk, const Memory* memory, int length) noexcept nogil:
    """Begin with a duty's first legs."""
    walk.last = NULL
    if length:
        walk.state = memory.prefixes[length - 1].state
        walk.faults = memory.prefixes[length - 1].faults
        walk.last = &memory.stops[length - 1].leg


cdef inline void add_leg(const Outline* outline, Walk* walk, const Leg* leg, int item) noexcept nogil:
    cdef Link link
    if walk.last == NULL:
        begin(outline, &walk.state, &walk.faults, leg)
    else:
        link = link_between(outline, walk.last, leg, item)
        advance(outline, &walk.state, &walk.faults, &link, leg, EITHER)
    walk.last = leg


cdef inline void add_stops(
    const Outline* outline, Walk* walk, const Stop* stops, int first, int end
) noexcept nogil:
    """Go on with some legs that follow each other in a duty."""
    cdef int at
    if first == end:
        return
    add_leg(outline, walk, &stops[first].leg, stops[first].item)
    for at in range(first + 1, end):
        advance(outline, &walk.state, &walk.faults, &stops[at].link, &stops[at].leg, EITHER)
    walk.last = &stops[end - 1].leg


cdef inline void add_outcome(
    DutyFilter self, Change* change, const Chain* duties, const Stretches* move, const double* weights
) noexcept nogil:
    cdef const Memory* own = &self.memories[move.chain]
    cdef Walk walk
    resume(&walk, own, move.begin)
    add_stops(self.outline, &walk, self.memories[move.other].stops, move.other_begin, move.other_end)
    add_stops(self.outline, &walk, own.stops, move.end, duties[move.chain].length)
    conclude(self.outline, &walk, &duties[move.chain], weights, change)


cdef inline void conclude(
    const Outline* outline, Walk* walk, const Chain* old, const double* weights, Change* change
) noexcept nogil:
    """Add a finished duty, which takes the place of an old one."""
    change.changed += 1
    change.duties += (walk.last != NULL) - (old.length > 0)
    if old.length:
        change.least -= penalised(&old.rating.score, weights)
        if outline.split_counter >= 0:
            change.old_splits += <int>old.rating.counts[outline.split_counter]
    if walk.last == NULL:
        return
    cdef const State* state = &walk.state
    cdef const Faults* faults = &walk.faults
    cdef int spread = finish(outline, &walk.state, &walk.faults, walk.last)
    cdef int worked = max(spread - max(faults.unpaid, outline.meal), 0)
    cdef int idle = min(max(max(worked, outline.normal) - state.busy, 0), outline.longest)
    cdef int excess = faults.clock + faults.long_piece + faults.short_piece
    excess += max(worked - outline.max_worked, 0) + max(spread - outline.max_spread, 0)
    excess += max(state.driving - outline.max_driving, 0)
    excess += COUNTED * (max(state.changes - outline.most_changes, 0) + (state.pieces > outline.most_pieces))
    change.least += outline.hours_cost[min(worked, outline.longest)] + faults.cost
    change.least += outline.idle_cost[idle] - outline.idle_price * state.busy
    change.least += weights[<int>EXCESS_TIME] * excess + weights[<int>CHANGE_TIME] * faults.lack
    change.least += weights[<int>FORBIDDEN] * COUNTED * faults.bans
    if faults.sure_splits:
        change.splits += 1
        change.on_splits += outline.split_cost[min(faults.unpaid, outline.longest) * (faults.long_gaps == 1)]
        change.on_splits += weights[<int>EXCESS_TIME] * faults.part
    else:
        change.least += weights[<int>EXCESS_TIME] * faults.part
