"""The solution of a day: blocks with their connections, and the duties that drive their legs."""

cimport cython
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.solution cimport Chain, Chains, checked_chain
from runcut_kernels.interfaces cimport ANY_CHANGE, NO_CHANGE, SAME_ITEMS, Solution, require_ready
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, BlockRules, chosen_connection
from runcut_vehicle_crew.duties.outline cimport OutlinedRules
from runcut_vehicle_crew.model.violations cimport BATTERY, DEPOT_STAYS
from runcut_vehicle_crew.schedule.buses cimport Buses, Sequel
from runcut_vehicle_crew.schedule.halves cimport Halves
from runcut_vehicle_crew.schedule.legs cimport Legs
from runcut_vehicle_crew.schedule.shifts cimport Retiming, best_shifts, keeps_headways, set_shift

import numpy as np

from runcut_kernels import with_kind_of
from runcut_vehicle_crew.blocks.arrays import CONNECTION, TRIP
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.model.penalties import penalties
from runcut_vehicle_crew.schedule import static
from runcut_vehicle_crew.schedule.choices import Choices
from runcut_vehicle_crew.schedule.draft import Draft
from runcut_vehicle_crew.schedule.slots import Layout

_OWN_FIELDS = ("following", "preceding", "kind", "charge_start", "charge_end", "shift_needed")
SEQUEL = np.dtype([*CONNECTION.descr, *[(name, "i4") for name in _OWN_FIELDS]])


@cython.final
cdef class Operation(Halves):
    """Operation(instance, blocks, weight=1, choices=None, crew_minute=0)\n--\n
    Blocks with their connections, charges and shifts, and after `add_duties` also duties.

    `blocks` are chains of trips, and `duties` are chains of legs. A move may deal the legs out anew with
    `duties.replace`, and change the buses with `change_blocks` or `replace_blocks`. Anything else that would
    change a half raises ValueError.

    Args:
        instance: What `runcut.load` gives as `data`.
        blocks: The trips of each bus.
        weight: Scales the buses' costs.
        choices: Where the buses stand, when they charge and how trips are shifted, as far as that is known.
        crew_minute: A further price on each minute outside trips in which a bus needs a driver.
    """

    cdef object draft  # for changes from Python

    def __init__(self, instance, blocks, double weight=1, choices=None, double crew_minute=0):
        choices = choices or Choices()
        if self.buses is not None:
            raise TypeError("an operation is initialised once")
        rules = BlockRules(instance, weight, crew_minute=crew_minute, shifts=True, steered=True)
        self.blocks = Chains(rules, blocks)
        if self.blocks.size != self.blocks.rules.size:
            raise ValueError("every trip must be in a block")
        self.instance = instance
        self.buses = Buses(self.blocks.rules)
        self.keeps_score = True
        self.unit = self.blocks.unit
        self.penalties = penalties(instance.rules)
        lay_out(self, self.blocks.ids, choices)
        self.hold(True)
        self.awaits_init = False

    cdef void hold(self, bint firmly) noexcept:
        """Keep Python from changing the halves, or let our own code do so."""
        self.blocks.owner_allows = NO_CHANGE if firmly else ANY_CHANGE
        if self.duties is not None:
            self.duties.owner_allows = SAME_ITEMS if firmly else ANY_CHANGE

    def cut_legs(self):
        """Give it `legs`, which follow its blocks from then on."""
        require_ready(self)
        if self.legs is None:
            self.layout = Layout(self.instance)
            self.legs = Legs(self.buses, self.layout)
        cdef int block
        for block in self.blocks.ids:
            self.legs.cut_block(self.blocks.chain[block].items, self.blocks.chain[block].length)

    def add_duties(self, double weight):
        """Give it `duties`, at first none. `weight` scales their costs."""
        if self.duties is not None:
            raise TypeError("it has duties already")
        self.kin = Solution().kin  # Its earlier clones have no duties.
        self.cut_legs()
        rules = LegRules(self.instance, self.legs.table, len(self.legs.table), weight, changing=True)
        self.legs.serve(rules)
        self.cut_legs()
        self.duties = Chains(rules, links=static.links_of(self))
        self.unit = rules.unit
        self.penalties = (
            *self.penalties[: DEPOT_STAYS + 1], *rules.penalties[DEPOT_STAYS + 1 : BATTERY],
            self.penalties[BATTERY]
        )
        self.hold(True)
        self.add_up()

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Operation twin = Operation.__new__(Operation)
        cdef int trip
        twin.instance = self.instance
        twin.layout = self.layout
        twin.keeps_score = True
        twin.blocks = self.blocks.copy()
        twin.buses = Buses(self.buses.rules)
        twin.buses.arrays["free"][:] = self.buses.arrays["free"]
        if self.legs is not None:
            twin.legs = Legs(twin.buses, self.layout)
        if self.duties is not None:
            twin.legs.serve(self.duties.rules.on_table(twin.legs.table))
            share_anchors(twin.legs.rules, self.legs.rules)
            twin.duties = self.duties.copy_under(twin.legs.rules)
        for trip in range(self.blocks.rules.size):
            twin.copy_trip(self, trip)
        twin.hold(True)
        twin.awaits_init = False
        twin.unit = self.unit
        twin.penalties = self.penalties
        twin.score = self.score
        return twin

    def price_blocks(self, ids, blocks, crews_follow=False):
        """The change in (cost, violations) that `change_blocks` would make, with the duties' own.

        The cost is infinite if no bus could run the new blocks, or if something pinned would change.
        """
        return draft_of(self).try_blocks(self, ids, blocks, crews_follow, False)

    def change_blocks(self, ids, blocks, crews_follow=False):
        """Replace a few blocks by others of the same trips. Charges, shifts and legs follow.

        Args:
            ids: The ids of up to eight blocks.
            blocks: The trips of each new one, in rising order.
            crews_follow: Whether crews stay on their buses, and so trade work. Otherwise they keep their
                trips.

        Returns:
            False, with nothing changed, where `price_blocks` would be infinite.
        """
        return draft_of(self).try_blocks(self, ids, blocks, crews_follow, True)

    def duties_alone(self):
        """The duties as plain Chains on today's legs, with the same weight, pins and deviations."""
        return static.duties_alone(self)

    def replace_duties(self, duties):
        """Swap the duties that are not pinned for those of `duties_alone`."""
        take_duties(self, self.duties.free_ids, duties, duties.free_ids)

    def adopt_duties(self, duties, earlier=()):
        """Take all duties of `duties_alone`, with their pins.

        Deviations from the `earlier` ones get a price.
        """
        slots = duties.rules.slots
        rules = self.duties.rules
        if earlier:
            rules.earlier = [np.sort(slots[chain]) for chain in earlier]
            rules.charge_deviations(rules.earlier, self.instance.rules.departure)
        for old, new in zip(duties.ids, take_duties(self, self.duties.ids, duties, duties.ids), strict=True):
            if duties.is_pinned(old):
                self.duties.pin(new)

    def replace_blocks(self, blocks, bint keep_duties=True, choices=None):
        """Swap all blocks that are not pinned for these. Legs that change go where they are cheapest.

        Args:
            blocks: The trips of each bus.
            keep_duties: Whether the legs that do not change stay in their duties.
            choices: Those of another operation with these blocks.

        Returns:
            False, with nothing changed, if a leg of a pinned duty would change.
        """
        cdef int block
        saved = self.clone()
        old = {tuple(self.blocks[block]): block for block in self.blocks.ids}
        same = {
            old[key] for new in blocks if (key := tuple(new)) in old
            and (self.blocks[old[key]] == new and choices is None or self.blocks.is_pinned(old[key]))
        }
        gone = [block for block in self.blocks.free_ids if block not in same]
        fresh = [new for new in blocks if len(new) and old.get(tuple(new)) not in same]
        freed = sorted([trip for block in gone for trip in self.blocks[block]])
        if sorted([trip for new in fresh for trip in new]) != freed:
            raise ValueError("every trip must be in a block")
        cdef bint is_done = False
        self.hold(False)
        try:
            for block in gone:
                self.buses.release(self.blocks.chain[block].items, self.blocks.chain[block].length)
            lay_out(self, self.blocks.replace(gone, fresh), choices or Choices())
            if self.legs is not None:
                self.cut_legs()
            is_done = self.duties is None or static.mend_duties(self, saved, keep_duties)
        finally:
            self.hold(True)
            if not is_done:
                self.assign(saved)
        self.add_up()
        return is_done

    def levels(self, block):
        """The battery of an electric block, in kWh, with a row for each trip.

        Its columns are the levels at the trip's start, at its end, on arrival at the stand behind it, before
        and after the charge there, and on leaving.
        """
        cdef const Chain* chain = &self.blocks.chain[checked_chain(self.blocks, block)]
        found = np.zeros((chain.length, 6))
        if chain.length:
            self.buses.shortfall(chain.items, chain.length, doubles(found))
        return found

    @property
    def choices(self):
        """The `Choices` that would make these buses again."""
        sequels = self.sequels
        own = sequels["via"], sequels[["charge_start", "charge_end"]], self.shifts
        return Choices(*[dict(enumerate(values.tolist())) for values in own])

    @property
    def shifts(self):
        """For each trip, the minutes by which it leaves later than timetabled."""
        require_ready(self)
        if not self.buses.rules.may_shift:
            return np.zeros(self.size, dtype=np.int32)
        return self.buses.arrays["trips"].view(TRIP)["shift"][: self.size].copy()

    @property
    def openings(self):
        """For each block in the order of `blocks.ids`, the fields of the `Connection` that pulls it out."""
        require_ready(self)
        found = np.zeros(self.blocks.count, dtype=CONNECTION)
        cdef const Chain* block
        cdef Sequel opening
        for at in range(self.blocks.count):
            block = &self.blocks.chain[self.blocks.order[<int>at]]
            opening.connection = chosen_connection(
                self.buses.rules, NULL, &self.buses.trip[block.items[0]], block.rating.kind
            )
            memcpy(ints(found[at : at + 1].view(np.int32)), &opening.connection, sizeof(opening.connection))
        return found

    @property
    def lacks_energy(self):
        """Whether some battery falls below its reserve."""
        require_ready(self)
        return self.blocks.score.broken[<int>BATTERY] > 1e-7

    @property
    def sequels(self):
        """For each trip, the fields of a `Sequel` of buses.pxd."""
        require_ready(self)
        return self.buses.arrays["sequels"][: self.size].copy().view(SEQUEL).ravel()

    @property
    def size(self):
        """The number of trips."""
        require_ready(self)
        return self.blocks.rules.size

    @property
    def count(self):
        """The number of duties."""
        return 0 if self.duties is None else self.duties.count


Schedule = Operation


cdef object draft_of(Operation operation):
    require_ready(operation)
    if operation.draft is None:
        operation.draft = Draft(operation.blocks.rules.size, operation.blocks.rules.kinds)
    return operation.draft


cdef int share_anchors(OutlinedRules target, OutlinedRules source) except -1:
    target.earlier = source.earlier
    if source.anchor != NULL:
        target.anchor = source.anchor
        target.deviation_price = source.deviation_price
        target.storage.append(source.storage)
    return 0


cdef int lay_out(Operation operation, ids, choices) except -1:
    """Link these blocks' trips, with the choices that fit."""
    cdef Buses buses = operation.buses
    cdef const Chain* chain
    cdef int block, at, trip, start, end
    if buses.rules.may_shift:
        shift_trips(operation, ids, choices.shifts)
    for block in ids:
        chain = &operation.blocks.chain[checked_chain(operation.blocks, block)]
        buses.link(NO_TRIP, chain.items[0] if chain.length else NO_TRIP, chain.rating.kind, -1)
        for at in range(chain.length):
            trip = chain.items[at]
            following = chain.items[at + 1] if at + 1 < chain.length else NO_TRIP
            buses.link(trip, following, chain.rating.kind, choices.vias.get(trip, -1))
            start, end = choices.charges.get(trip, (0, 0))
            if may_charge(buses, &buses.sequel[trip], start, end):
                buses.occupy(trip, start, end)
    for block in ids:
        chain = &operation.blocks.chain[block]
        if chain.length and buses.rules.kind[chain.rating.kind].battery:
            if buses.shortfall(chain.items, chain.length, NULL):
                buses.release(chain.items, chain.length)
                buses.plan_charges(chain.items, chain.length, 0.5, True)
        operation.rate_block(block)
    operation.add_up()
    return 0


cdef int shift_trips(Operation operation, ids, wanted) except -1:
    """The wanted shifts if they keep their limits together, and then whatever each block needs."""
    cdef Buses buses = operation.buses
    cdef const Chain* chain
    cdef int block, at, trip
    trips = np.array([trip for block in ids for trip in operation.blocks[block]], dtype=np.int32)
    before = operation.buses.arrays["trips"].copy()
    for trip in trips.tolist():
        set_shift(
            buses, trip,
            max(min(wanted.get(trip, 0), buses.trip[trip].most_shift), buses.trip[trip].least_shift)
        )
    if not keeps_headways(buses, ints(trips), len(trips)):
        buses.arrays["trips"][:] = before
    cdef int* shifts = ints(trips)
    cdef int held
    for block in ids:
        chain = &operation.blocks.chain[block]
        if best_shifts(
            buses, chain.items, chain.length, chain.rating.kind, Retiming(True, NO_TRIP, 0), shifts
        ):
            for at in range(chain.length):
                held = buses.trip[chain.items[at]].shift
                set_shift(buses, chain.items[at], shifts[at])
                shifts[at] = held
            for at in range(0 if keeps_headways(buses, chain.items, chain.length) else chain.length):
                set_shift(buses, chain.items[at], shifts[at])
    return 0


cdef bint may_charge(Buses buses, const Sequel* own, int start, int end) noexcept:
    cdef int first = buses.first_minute[own.connection.via]
    cdef int minute
    if (
        end - start < buses.min_charge
        or start < max(own.connection.arrives, 0)
        or end > own.connection.leaves
    ):
        return False
    if buses.rules.kind[own.kind].battery == 0 or buses.rules.power[own.connection.via] == 0:
        return False
    for minute in range(start, end if first >= 0 else start):
        if buses.free[first + minute] <= 0:
            return False
    return True


cdef object take_duties(Operation operation, ids, alone, its_ids):
    slots = alone.rules.slots
    present = operation.legs.present
    heads = operation.legs.heads
    if len(slots) != present.sum() or not present[slots].all():
        raise ValueError("these duties are for other blocks")
    if (heads[slots[: alone.rules.size]] != slots[: alone.rules.size]).any():
        raise ValueError("these duties are for other legs")
    slot_of = slots.tolist()
    chains = [with_kind_of(alone[duty], sorted([slot_of[leg] for leg in alone[duty]])) for duty in its_ids]
    links = static.links_of(operation, alone)
    allowed = operation.duties.owner_allows
    if alone.size == alone.rules.size:
        operation.duties.owner_allows = ANY_CHANGE
    try:
        new = operation.duties.replace(ids, chains)
    finally:
        operation.duties.owner_allows = allowed
    operation.duties.known_links = links
    operation.add_up()
    return new
