"""Changes that reach from blocks into shifts, charges, legs and duties, priced from what they touch."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport Rating, checked_items, kind_for
from runcut_kernels.chains.solution cimport caps_penalty, charge_caps, checked_chain, rate_below, weigh
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport add, clear, penalised, score_tuple, subtract
from runcut_vehicle_crew.blocks.rules cimport (
    NO_TRIP,
    Connection,
    Trip,
    chosen_connection,
    connection_via,
    option,
    trip_at,
)
from runcut_vehicle_crew.duties.filter cimport Change, DutyFilter
from runcut_vehicle_crew.duties.rows cimport NONE
from runcut_vehicle_crew.model.violations cimport TRIP_OVERLAP
from runcut_vehicle_crew.schedule.buses cimport Buses, Sequel
from runcut_vehicle_crew.schedule.journal cimport undo
from runcut_vehicle_crew.schedule.recutting cimport (
    FOLLOW_BUSES, KEEP_TRIPS, MOST_LEGS, NewConnection, recut, splice_of,
)
from runcut_vehicle_crew.schedule.shifts cimport best_shifts, keeps_headways, set_shift

import numpy as np


cdef class Draft:
    """A change to an operation that can be priced, and then made or discarded."""

    def __cinit__(self, int trips, int kinds):
        cdef int index
        self.arrays = {
            "blocks": np.empty((MOST_BLOCKS, trips + 1), dtype=np.int32),
            "counts": np.zeros((MOST_BLOCKS, kinds + 1)),
            "duties": np.empty((MOST_DUTIES, MOST_LEGS), dtype=np.int32),
            "buffer": np.empty(2 * MOST_LEGS + trips, dtype=np.int32),
            "connections": np.empty(
                (trips + MOST_BLOCKS, sizeof(NewConnection) // sizeof(int)), dtype=np.int32
            ),
            "shifted": np.zeros(trips + 1, dtype=np.int32),
        }
        self.changes.buffer = ints(self.arrays["buffer"])
        self.changes.connection = <NewConnection*>ints(self.arrays["connections"])
        self.shifted_in = <unsigned int*>ints(self.arrays["shifted"])
        for index in range(MOST_BLOCKS):
            self.block[index].items = ints(self.arrays["blocks"][index])
            self.block[index].rating.counts = doubles(self.arrays["counts"][index])
        for index in range(MOST_DUTIES):
            self.changes.duty[index].items = ints(self.arrays["duties"][index])

    def try_blocks(self, Halves operation not None, ids, blocks, bint crews_follow, bint commits):
        """What `Operation.price_blocks` and `Operation.change_blocks` do."""
        cdef Score change
        cdef Chain* copy
        require_ready(operation)
        rules = operation.blocks.rules
        if self.arrays["blocks"].shape[1] <= rules.size or self.arrays["counts"].shape[1] <= rules.kinds:
            raise ValueError("the draft is for a smaller operation")
        old = list(dict.fromkeys([checked_chain(operation.blocks, block) for block in ids]))
        new = [block for block in blocks if len(block)]
        arrays = [checked_items(rules, block) for block in new]
        if sorted([trip for own in arrays for trip in own.tolist()]) != sorted(
            [trip for block in old for trip in operation.blocks[block]]
        ):
            raise ValueError("the new blocks must have exactly the trips of the old ones")
        if max(len(old), len(new)) > MOST_BLOCKS or len(new) > len(old) + 2:
            raise ValueError(
                f"one change has up to {MOST_BLOCKS} blocks, two of them new. Use replace_blocks"
            )
        old = [block for block in old if operation.blocks.chain[<int>block].length]
        old += [operation.blocks.order[operation.blocks.count + <int>at] for at in range(len(new) - len(old))]
        kinds = [kind_for(rules, block) for block in new] + [0] * len(old)
        self.begin(KEEPS_SHIFTS, FOLLOW_BUSES if crews_follow else KEEP_TRIPS)
        for at, block in enumerate(old):
            copy = self.open_block(operation, block, kinds[at])
            copy.length = len(arrays[at]) if at < len(arrays) else 0
            if copy.length:
                memcpy(copy.items, ints(arrays[at]), copy.length * sizeof(int))
        self.stage(operation)
        if commits:
            return bool(self.commit(operation))
        self.price(operation, &change, Threshold(NULL, 0))
        self.discard(operation)
        return score_tuple(&change)

    cdef void begin(self, int bits, Crews crews) noexcept nogil:
        self.changes.refused = False
        self.block_count = self.changes.connection_count = 0
        self.changes.duty_count = self.changes.leg_count = 0
        self.number += 1
        self.changes.crews = crews
        self.changes.flips_stands = bits & FLIPS_STANDS != 0 and crews == KEEP_TRIPS
        self.charges_early = bits & CHARGES_EARLY != 0
        self.to_chargers = bits & TO_CHARGERS != 0
        self.eagerness[0] = (bits // EAGERNESS & 3) / 3.0
        self.eagerness[1] = (bits // EAGERNESS // 4 & 3) / 3.0
        self.retiming = Retiming(bits & KEEPS_SHIFTS != 0, NO_TRIP, 0)
        self.forced_trip = NO_TRIP
        self.changes.trade[0].duty = NONE

    cdef Chain* open_block(self, Halves operation, int block, int kind) noexcept nogil:
        cdef const Chain* source = &operation.blocks.chain[block]
        cdef Chain* copy = &self.block[self.block_count]
        self.block_id[self.block_count] = block
        self.block_count += 1
        self.changes.refused |= source.pinned
        copy.length = source.length
        copy.rating.kind = kind
        if source.length:
            memcpy(copy.items, source.items, source.length * sizeof(int))
        return copy

    cdef int stage_buses(self, Halves operation) except -1 nogil:
        cdef const NewConnection* new
        cdef Chain* block
        cdef int index
        operation.buses.journal.is_open = True
        operation.buses.journal.used = 0
        if not self.changes.refused:
            self.changes.refused = not settle_connections(self, operation)
        if self.changes.refused:
            return 0
        for index in range(self.block_count):
            block = &operation.blocks.chain[self.block_id[index]]
            operation.buses.release(block.items, block.length)
        for index in range(self.changes.connection_count):
            new = &self.changes.connection[index]
            operation.buses.link(new.before, new.after, new.kind, wanted_via(self, operation.buses, new))
        for index in range(self.block_count):
            block = &self.block[index]
            operation.buses.plan_charges(
                block.items, block.length, self.eagerness[index % 2], self.charges_early
            )
            operation.buses.rate(block.items, block.length, block.rating.counts, &block.rating)
        return 0

    cdef int stage(self, Halves operation) except -1 nogil:
        self.stage_buses(operation)
        if operation.duties is not None and not self.changes.refused:
            recut(&self.changes, operation, operation.legs)
        return 0

    cdef void price_buses(self, Halves operation, Score* change) noexcept nogil:
        cdef const Chain* old
        cdef const Chain* new
        cdef int more_stays = 0
        cdef int more_blocks = 0
        cdef int index
        clear(change)
        if self.changes.refused:
            change.cost = INFINITY
            return
        for index in range(self.block_count):
            old = &operation.blocks.chain[self.block_id[index]]
            new = &self.block[index]
            add(change, &new.rating.score)
            subtract(change, &old.rating.score)
            weigh(operation.blocks, &new.rating, 1)
            weigh(operation.blocks, &old.rating, -1)
            more_stays += new.rating.tally - old.rating.tally
            more_blocks += (new.length > 0) - (old.length > 0)
        charge_caps(operation.blocks, more_stays, more_blocks, change)

    cdef int price(self, Halves operation, Score* change, Threshold threshold) except -1 nogil:
        cdef int index
        self.price_buses(operation, change)
        if self.changes.refused or self.changes.duty_count == 0:
            return 0
        for index in range(self.changes.duty_count):
            self.splice[index] = splice_of(&self.changes, operation, index, True)
        if threshold.weights != NULL:
            threshold.height -= penalised(change, threshold.weights)
            if is_filtered(self, operation, threshold):
                change.cost = INFINITY
                return 0
        return price_duties(self, operation, change, threshold)

    cdef void discard(self, Halves operation) noexcept nogil:
        undo(&operation.buses.journal)
        operation.buses.journal.is_open = False

    cdef int commit(self, Halves operation) except -1 nogil:
        cdef const Chain* new
        cdef Rating rating
        cdef int index
        if self.changes.refused:
            self.discard(operation)
            return 0
        operation.buses.journal.is_open = False
        for index in range(self.block_count):
            new = &self.block[index]
            operation.blocks.put(self.block_id[index], new.items, new.length, &new.rating)
        for index in range(self.changes.duty_count):
            new = &self.changes.duty[index]
            self.splice[index] = splice_of(&self.changes, operation, index, False)
            rate_below(operation.duties, &self.splice[index], &rating, Threshold(NULL, 0))
            operation.duties.put(self.changes.duty_id[index], new.items, new.length, &rating)
        operation.add_up()
        return 1


cdef int settle_connections(Draft draft, Halves operation) except -1 nogil:
    """List the new connections, with trips shifted if they must be. Returns whether buses can make them."""
    if not operation.buses.rules.may_shift:
        return find_connections(draft, operation)
    if operation.duties is None:
        draft.retiming.keeps = False
    if draft.retiming.trip == NO_TRIP and (draft.retiming.keeps or not has_shifts(draft, operation.buses)):
        if find_connections(draft, operation):
            return True
    return retime(draft, operation.buses) and find_connections(draft, operation)


cdef bint has_shifts(Draft draft, Buses buses) noexcept nogil:
    cdef int index, at
    for index in range(draft.block_count):
        for at in range(draft.block[index].length):
            if buses.trip[draft.block[index].items[at]].shift:
                return True
    return False


cdef int retime(Draft draft, Buses buses) except -1 nogil:
    cdef const Chain* block
    cdef int index, at
    for index in range(draft.block_count):
        block = &draft.block[index]
        if not best_shifts(
            buses, block.items, block.length, block.rating.kind, draft.retiming, draft.changes.buffer
        ):
            return False
        for at in range(block.length):
            if buses.trip[block.items[at]].shift != draft.changes.buffer[at]:
                set_shift(buses, block.items[at], draft.changes.buffer[at])
                draft.shifted_in[block.items[at]] = draft.number
        if not keeps_headways(buses, block.items, block.length):
            return False
    return True


cdef inline bint is_changed(Draft draft, Buses buses, int trip, int kind) noexcept nogil:
    if trip == NO_TRIP:
        return False
    return buses.sequel[trip].kind != kind or buses.rules.may_shift and draft.shifted_in[trip] == draft.number


cdef bint find_connections(Draft draft, Halves operation) noexcept nogil:
    """False if a bus cannot make one, unless the blocks had such already."""
    cdef const Sequel* sequel = operation.buses.sequel
    cdef const Trip* trips = operation.buses.trip
    cdef const Chain* block
    cdef NewConnection new = NewConnection(NO_TRIP, NO_TRIP, 0, NONE, NONE, False, False)
    cdef Connection found
    cdef double lack = 0
    cdef bint changes_after
    cdef int index, at
    draft.changes.connection_count = 0
    for index in range(draft.block_count):
        lack += operation.blocks.chain[draft.block_id[index]].rating.score.broken[<int>TRIP_OVERLAP]
    for index in range(draft.block_count):
        block = &draft.block[index]
        new.kind = block.rating.kind
        changes_after = False
        for at in range(block.length + 1 if block.length else 0):
            new.before = new.after
            new.after = block.items[at] if at < block.length else NO_TRIP
            new.changes_trip = changes_after
            changes_after = is_changed(draft, operation.buses, new.after, new.kind)
            if at:
                new.relinks = sequel[new.before].following != new.after
            else:
                new.relinks = sequel[new.after].preceding != NO_TRIP
            if not (
                new.relinks or new.changes_trip or changes_after or at and new.before == draft.forced_trip
            ):
                continue
            if lack == 0:
                found = chosen_connection(
                    operation.buses.rules, trip_at(trips, new.before), trip_at(trips, new.after), new.kind
                )
                if found.lack:
                    return False
            draft.changes.connection[draft.changes.connection_count] = new
            draft.changes.connection_count += 1
    return True


cdef inline int wanted_via(Draft draft, Buses buses, const NewConnection* new) noexcept nogil:
    """Where the bus should stand, or -1 for the cheapest place."""
    if new.before == NO_TRIP or new.after == NO_TRIP:
        return -1
    if new.before == draft.forced_trip:
        return draft.forced_via
    if not new.relinks and buses.sequel[new.before].kind == new.kind:
        return buses.sequel[new.before].connection.via
    if draft.to_chargers and buses.rules.kind[new.kind].battery:
        return best_charger(buses, &buses.trip[new.before], &buses.trip[new.after], new.kind)
    if draft.to_chargers and buses.rules.detours and buses.sequel[new.before].connection.pulls_in:
        return buses.rules.kind[new.kind].depot
    return -1


cdef int best_charger(Buses buses, const Trip* before, const Trip* after, int kind) noexcept nogil:
    """The legal place to stand that gives the most energy, or -1."""
    cdef int index = 0
    cdef int best = -1
    cdef int via = option(buses.rules, before, after, kind, 0)
    cdef double most = 0
    cdef double energy
    cdef Connection found
    while via >= 0:
        if buses.rules.power[via] > 0:
            found = connection_via(buses.rules, before, after, kind, via)
            energy = buses.rules.power[via] * (found.leaves - found.arrives - found.there - found.back)
            if found.lack == 0 and energy > most:
                best = via
                most = energy
        index += 1
        via = option(buses.rules, before, after, kind, index)
    return best


cdef inline int is_filtered(Draft draft, Halves operation, Threshold threshold) except -1 nogil:
    """Whether the duties' outlines show that their change is above the threshold."""
    cdef Change change = Change(0, 0, 0, 0, 0, 0)
    cdef int index
    if operation.duties.filter is None:
        return False
    for index in range(draft.changes.duty_count):
        (<DutyFilter>operation.duties.filter).add_splice(
            &change, operation.duties.chain, draft.changes.duty_id[index], &draft.splice[index],
            threshold.weights
        )
    cdef double least = (<DutyFilter>operation.duties.filter).total(
        &change, operation.duties, threshold.weights
    )
    return least > threshold.height + 1e-6 * operation.unit


cdef int price_duties(Draft draft, Halves operation, Score* change, Threshold threshold) except -1 nogil:
    """The threshold's height is kept at what the duties that are not rated yet have left to spend."""
    cdef double least_cost = operation.duties.rules.least_cost
    cdef const Chain* old
    cdef Rating rating
    cdef int more_duties = 0
    cdef int index
    if threshold.weights != NULL:
        threshold.height += caps_penalty(operation.duties, threshold.weights)
        for index in range(draft.changes.duty_count):
            old = &operation.duties.chain[draft.changes.duty_id[index]]
            threshold.height += penalised(&old.rating.score, threshold.weights)
            threshold.height -= least_cost * (draft.changes.duty[index].length > 0)
    for index in range(draft.changes.duty_count):
        if threshold.weights != NULL and threshold.height < 0:
            change.cost = INFINITY
            break
        old = &operation.duties.chain[draft.changes.duty_id[index]]
        rate_below(operation.duties, &draft.splice[index], &rating, threshold)
        if threshold.weights != NULL and draft.changes.duty[index].length:
            threshold.height -= penalised(&rating.score, threshold.weights) - least_cost
        add(change, &rating.score)
        subtract(change, &old.rating.score)
        weigh(operation.duties, &rating, 1)
        weigh(operation.duties, &old.rating, -1)
        more_duties += (draft.changes.duty[index].length > 0) - (old.length > 0)
    charge_caps(operation.duties, 0, more_duties, change)
    return 0
