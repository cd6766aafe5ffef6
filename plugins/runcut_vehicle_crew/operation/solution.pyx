"""The solution where buses have batteries, or duties are made of pieces."""

cimport cython
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles
from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.chains.solution cimport Chain, checked_chain
from runcut_kernels.interfaces cimport ANY_CHANGE, NO_CHANGE, SAME_ITEMS, require_ready
from runcut_kernels.score cimport RULES, add
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, BlockRules, joint_via
from runcut_vehicle_crew.operation.buses cimport Sequel
from runcut_vehicle_crew.violations cimport BATTERY

import numpy as np

from runcut_vehicle_crew.blocks.arrays import JOINT
from runcut_vehicle_crew.labour import static
from runcut_vehicle_crew.labour.declaration import LegRules
from runcut_vehicle_crew.operation.slots import Layout
from runcut_vehicle_crew.penalties import penalties

SEQUEL = np.dtype(
    [
        *JOINT.descr, *[
            (name, "i") for name in ("following", "preceding", "kind", "charge_start", "charge_end", "unused")
        ]
    ]
)


@cython.final
cdef class Operation(Solution):
    """Operation(instance, blocks, weight=1, vias=None, charges=None, crew_minute=0)\n--\n
    Blocks with their joints and charges, and after `add_duties` also duties, which are chains of legs.

    `weight` scales the buses' costs. `vias` and `charges` go by the trip before the stand; where they are
    missing or do not fit, they are chosen. `crew_minute` is as for `BlockRules`. A move may deal the legs out
    anew with `duties.replace`, and change the buses with `replace_blocks`. Anything else that would change a
    half raises ValueError.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, instance, blocks, double weight=1, vias=None, charges=None, double crew_minute=0):
        if self.buses is not None:
            raise TypeError("an operation is initialised once")
        self.blocks = Chains(BlockRules(instance, weight, crew_minute=crew_minute), blocks)
        if self.blocks.size != self.blocks.rules.size:
            raise ValueError("every trip must be in a block")
        self.instance, self.buses, self.keeps_score = instance, Buses(self.blocks.rules), True
        self.unit, self.penalties = self.blocks.unit, penalties(instance.rules)
        self._lay_out(self.blocks.ids, vias or {}, charges or {})
        self.hold(True)
        self.awaits_init = False

    cdef void hold(self, bint firmly) noexcept:
        self.blocks.owner_allows = NO_CHANGE if firmly else ANY_CHANGE
        if self.duties is not None:
            self.duties.owner_allows = SAME_ITEMS if firmly else ANY_CHANGE

    cdef object _lay_out(self, ids, vias, charges):
        cdef const Chain* chain
        cdef int block, at, trip, after, via, start, end
        for block in ids:
            chain = &self.blocks.chain[checked_chain(self.blocks, block)]
            self.buses.link(NO_TRIP, chain.items[0] if chain.length else NO_TRIP, chain.rating.kind, -1)
            for at in range(chain.length):
                trip, after = chain.items[at], chain.items[at + 1] if at + 1 < chain.length else NO_TRIP
                via = vias.get(trip, -1)
                if (
                    not 0 <= via < self.buses.rules.places
                    or joint_via(self.buses.rules, trip, after, chain.rating.kind, via).lack
                ):
                    via = -1
                self.buses.link(trip, after, chain.rating.kind, via)
                start, end = charges.get(trip, (0, 0))
                if self._may_charge(trip, start, end):
                    self.buses.occupy(trip, start, end)
        for block in ids:
            chain = &self.blocks.chain[block]
            if (
                chain.length and self.buses.rules.kind[chain.rating.kind].battery
                and self.buses.shortfall(chain.items, chain.length, NULL)
            ):
                self.buses.release(chain.items, chain.length)
                self.buses.plan_charges(chain.items, chain.length, 0.5, True)
            self.rate_block(block)
        self.add_up()

    cdef object _may_charge(self, int trip, int start, int end):
        cdef const Sequel* own = &self.buses.sequel[self.blocks.rules.checked([trip])[0]]
        cdef BlockRules rules = self.buses.rules
        cdef int first = self.buses.first_minute[own.joint.via], minute
        return (
            end - start >= self.buses.min_charge and own.following != NO_TRIP
            and rules.kind[own.kind].battery > 0
            and rules.power[own.joint.via] > 0 and rules.end[trip] + own.joint.there <= start
            and end <= rules.start[own.following] - own.joint.back
            and (first < 0 or min([self.buses.free[first + minute] for minute in range(start, end)]) > 0)
        )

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
        self.kin = Solution().kin  # its earlier clones have none
        self.cut_legs()
        rules = LegRules(self.instance, self.legs.table, len(self.legs.table), weight, changing=True)
        self.legs.serve(rules)
        self.cut_legs()
        self.duties, self.unit = Chains(rules, links=static.links_of(self)), rules.unit
        self.hold(True)
        self.add_up()

    cdef int rate_block(self, int block) except -1 nogil:
        cdef const Chain* chain = &self.blocks.chain[block]
        cdef Rating rating
        self.buses.rate(chain.items, chain.length, self.blocks.spare_counts, &rating)
        return self.blocks.put(block, chain.items, chain.length, &rating)

    cdef void add_up(self) noexcept nogil:
        self.score = self.blocks.score
        if self.duties is not None:
            add(&self.score, &self.duties.score)

    cdef void c_add_up_parts(self) noexcept nogil:
        self.add_up()

    cdef int c_evaluate(self) except -1 nogil:
        cdef int index
        self.blocks.c_evaluate()
        for index in range(self.blocks.count):
            self.rate_block(self.blocks.order[index])
        if self.duties is not None:
            self.duties.c_evaluate()
        self.add_up()
        return 0

    cdef void c_broken_shares(self, double* shares) noexcept nogil:
        cdef double[RULES] more
        cdef int rule
        self.blocks.c_broken_shares(shares)
        if self.duties is not None:
            self.duties.c_broken_shares(more)
            for rule in range(RULES):
                shares[rule] += more[rule]

    cdef int c_assign(self, Solution other) except -1 nogil:
        cdef const Chain* sources = (<Operation>other).blocks.chain
        cdef int block, at, trip
        if self.legs is not None and (<Operation>other).legs is None:
            with gil:
                raise ValueError("an operation with legs cannot become one that has none")
        for block in range((<Operation>other).blocks.touched):
            for at in range(
                sources[block].length if self.blocks.chain[block].stamp != sources[block].stamp else 0
            ):
                trip = sources[block].items[at]
                self.buses.sequel[trip] = (<Operation>other).buses.sequel[trip]
                if self.legs is not None:
                    self.legs.copy_trip((<Operation>other).legs, trip)
        memcpy(self.buses.free, (<Operation>other).buses.free, self.buses.minute_count * sizeof(int))
        self.blocks.c_assign((<Operation>other).blocks)
        if self.duties is not None:
            self.duties.c_assign((<Operation>other).duties)
        self.score = other.score
        return 0

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Operation twin = Operation.__new__(Operation)
        cdef int trip
        twin.instance, twin.layout, twin.keeps_score = self.instance, self.layout, True
        twin.blocks, twin.buses = self.blocks.copy(), Buses(self.buses.rules)
        twin.buses.storage[0][:], twin.buses.storage[2][:] = self.buses.storage[0], self.buses.storage[2]
        if self.legs is not None:
            twin.legs = Legs(twin.buses, self.layout)
            if self.duties is not None:
                twin.legs.serve(self.duties.rules.on_table(twin.legs.table))
                twin.legs.rules.anchor, twin.legs.rules.earlier = (
                    self.legs.rules.anchor, self.duties.rules.earlier
                )
                twin.legs.rules.departure_price = self.legs.rules.departure_price
                twin.legs.rules.storage.append(
                    self.legs.rules.storage if self.legs.rules.anchor != NULL else None
                )
                twin.duties = self.duties.copy_under(twin.legs.rules)
            for trip in range(self.blocks.rules.size):
                twin.legs.copy_trip(self.legs, trip)
        twin.hold(True)
        twin.awaits_init = False
        twin.unit, twin.penalties, twin.score = self.unit, self.penalties, self.score
        return twin

    def duties_alone(self):
        """The duties as plain Chains on today's legs, with the same weight, pins and departures."""
        return static.duties_alone(self)

    def replace_duties(self, duties):
        """Swap the duties that are not pinned for those of `duties_alone`."""
        self._take_duties(self.duties.free_ids, duties, duties.free_ids)

    cdef object _take_duties(self, ids, alone, its_ids):
        slots, legs = alone.rules.slots, self.legs
        if len(slots) != legs.present.sum() or not legs.present[slots].all():
            raise ValueError("these duties are for other blocks")
        chains = [np.sort(slots[alone[duty]]) for duty in its_ids]
        if any([(legs.heads[chain] != chain).any() for chain in chains]):
            raise ValueError("these duties are for other legs")
        links, allowed = static.links_of(self, alone), self.duties.owner_allows
        self.duties.owner_allows = ANY_CHANGE if alone.size == alone.rules.size else allowed
        try:
            new = self.duties.replace(ids, chains)
        finally:
            self.duties.owner_allows = allowed
        self.duties.known_links = links
        self.add_up()
        return new

    def adopt_duties(self, duties, earlier=()):
        """Take all duties of `duties_alone`, with their pins.
        Departures from the `earlier` ones get their price.
        """
        slots, rules = duties.rules.slots, self.duties.rules
        if earlier:
            rules.earlier = [np.sort(slots[chain]) for chain in earlier]
            rules.charge_departures(rules.earlier, self.instance.rules.departure)
        for old, new in zip(duties.ids, self._take_duties(self.duties.ids, duties, duties.ids), strict=True):
            if duties.is_pinned(old):
                self.duties.pin(new)

    def replace_blocks(self, blocks, bint keep_duties=True, waits=None):
        """Swap the blocks that are not pinned for these. Legs that change go where they are cheapest.

        `waits` are another operation's. Does nothing, and returns False, if that would change a leg of a
        pinned duty.
        """
        cdef int block
        saved, old = self.clone(), {tuple(self.blocks[block]): block for block in self.blocks.ids}
        same = {
            old[key] for new in blocks if (key := tuple(new)) in old
            and (self.blocks[old[key]] == new and waits is None or self.blocks.is_pinned(old[key]))
        }
        gone = [block for block in self.blocks.free_ids if block not in same]
        fresh = [new for new in blocks if len(new) and old.get(tuple(new)) not in same]
        if sorted([trip for new in fresh for trip in new]) != sorted(
            [t for block in gone for t in self.blocks[block]]
        ):
            raise ValueError("every trip must be in a block")
        vias, charges = waits or ({}, {})
        cdef bint is_done = False
        self.hold(False)
        try:
            for block in gone:
                self.buses.release(self.blocks.chain[block].items, self.blocks.chain[block].length)
            self._lay_out(self.blocks.replace(gone, fresh), vias, charges)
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
        """For each trip of an electric block,
        the six levels of its battery that `Buses.shortfall` describes.
        """
        cdef const Chain* chain = &self.blocks.chain[checked_chain(self.blocks, block)]
        found = np.zeros((chain.length, 6))
        if chain.length:
            self.buses.shortfall(chain.items, chain.length, doubles(found))
        return found

    @property
    def waits(self):
        """The `vias` and the `charges` that would make these buses again."""
        sequels = self.sequels
        return dict(enumerate(sequels["via"].tolist())), dict(
            enumerate(sequels[["charge_start", "charge_end"]].tolist())
        )

    @property
    def lacks_energy(self):
        """Whether some battery falls below its reserve."""
        require_ready(self)
        return self.blocks.score.broken[<int>BATTERY] > 1e-7

    @property
    def sequels(self):
        """For each trip, the fields of a `Sequel` of operation/buses.pxd."""
        require_ready(self)
        return self.buses.storage[0][: self.size].copy().view(SEQUEL).ravel()

    @property
    def size(self):
        """The number of trips."""
        require_ready(self)
        return self.blocks.rules.size
