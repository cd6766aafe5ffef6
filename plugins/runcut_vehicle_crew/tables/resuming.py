"""Blocks and duties from the tables of an earlier solution, under today's timetable and rules."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

from runcut import InputError, Tables
from runcut.resuming import EarlierChains, Resumed, rebuild
from runcut.tables import Record, clock
from runcut_kernels import Chains, KindedChain
from runcut_vehicle_crew.blocks.given import given_blocks, obstacle
from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.checker import Rulebook
from runcut_vehicle_crew.duties.columns import COLUMN
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.edits.following import following_pieces
from runcut_vehicle_crew.edits.shares import Between, connections_by_trips
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.stored import Block, StoredDay, listed_buses, pinned_rows
from runcut_vehicle_crew.schedule.choices import Choices
from runcut_vehicle_crew.schedule.export import stored_day
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.start import duties_on, given_operation
from runcut_vehicle_crew.tables.importer import OUTPUTS, by_trip

_ALIASES = {"tomorrow": "block"}


class Start:
    """An earlier solution of any of the three problems. What had to change is appended to `notes`."""

    def __init__(self, instance: Instance, rulebook: Rulebook, tables: Tables, notes: list[str]) -> None:
        self._instance = instance
        self._rulebook = rulebook
        self._notes = notes
        self._price = instance.rules.departure
        self._ids = [trip.id for trip in instance.timetable.trips]
        has_duties = tables.get("duties") or tables.get("pieces")
        self._given = by_trip(
            tables, [name for name in OUTPUTS[rulebook.task] if name == "blocks" or has_duties]
        )
        self._listed = listed_buses(tables.get("blocks", ()))
        self._block_pins = pinned_rows(tables.get("blocks", ()), "block")
        self._duty_pins = pinned_rows([*tables.get("pieces", ()), *tables.get("duties", ())], "duty")
        self._blocks = self._given.blocks or _blocks_beside_duties(tables)
        self._note_retimed(tables)

    def vehicles(self) -> Resumed:
        """The earlier blocks and pins."""
        earlier = self._earlier_blocks()
        blocks = self._fitting_blocks(earlier, ())
        solution = self._operation(blocks, earlier, 1) if self._instance.has_choices else blocks
        self._anchor(getattr(solution, "blocks", blocks), earlier)
        solution.evaluate()
        return Resumed(solution, {"blocks": earlier}, self._price > 0, _ALIASES)

    def crews(self) -> Resumed:
        """The earlier duties and pins."""
        trips = self._instance.timetable.trips
        blocks = []
        for block in given_blocks(self._instance):
            kind = self._kind(trips[block[0]].block)
            blocks.append(block if kind is None else KindedChain(block, kind))
        operation = given_operation(self._instance, blocks, self._choices(blocks))
        duties = duties_on(operation, filled=False)
        earlier = self._earlier_duties()
        self._rebuild_duties(operation, duties)
        return Resumed(duties, {"duties": earlier}, self._price > 0)

    def schedule(self) -> Resumed:
        """Both."""
        rules = self._instance.rules
        buses = self._earlier_blocks()
        crews = self._earlier_duties()
        shares = self._given.shares
        held = [
            at
            for at, trip in enumerate(self._ids)
            if any(own in self._duty_pins for _, own in shares.get(trip, ()))
        ]
        operation = self._operation(self._fitting_blocks(buses, held), buses, rules.vehicle_weight)
        operation.add_duties(rules.crew_weight)
        duties = operation.duties_alone()
        wanted = self._rebuild_duties(operation, duties)
        operation.adopt_duties(duties, wanted if self._price else ())
        self._anchor(operation.blocks, buses)
        operation.evaluate()
        return Resumed(operation, {"blocks": buses, "duties": crews}, self._price > 0, _ALIASES)

    def _note_retimed(self, tables: Tables) -> None:
        times = {move.trip: move[:2] for block in self._given.stored.blocks.values() for move in block.moves}
        for row in map(Record.of, () if times else tables.get("blocks") or tables.get("duties", ())):
            with suppress(KeyError, InputError):  # The times are optional.
                start, end = times.get(row["trip"], (row.clock("start"), row.clock("end")))
                times[row["trip"]] = min(start, row.clock("start")), max(end, row.clock("end"))
        retimed = []
        for trip in self._instance.timetable.trips:
            start, end = times.get(trip.id, (trip.start, trip.end))
            least, most = self._rulebook.shifts(trip)
            if end - trip.end != start - trip.start or not least <= start - trip.start <= most:
                retimed.append(trip.id)
        EarlierChains((), "block", "trip", self._ids).note(
            "retimed since the start", sorted(retimed), self._notes
        )

    def _kind(self, block: str) -> int | None:
        row = self._listed.get(block, {})
        stored = self._given.stored.blocks.get(block)
        named = Block(stored.moves if stored else (), (), row.get("depot", ""), row.get("bus", ""))
        with suppress(InputError):  # The fleet may have changed.
            return self._instance.kinds.index(self._rulebook.bus_type(block, named))
        return None

    def _earlier_blocks(self) -> EarlierChains:
        rows = [
            _row("block", name, "trip", trip, self._block_pins)
            for name, own in self._blocks.items()
            for trip in own
        ]
        has_kinds = len(self._instance.kinds) > 1
        return EarlierChains(
            rows, "block", "trip", self._ids, kind=lambda row: self._kind(row["block"]) if has_kinds else None
        )

    def _earlier_duties(self) -> EarlierChains:
        """A trip that crews share goes by the one that begins it."""
        trips = self._rulebook.trips

        def begun(row: Record) -> str | None:
            trip = trips.get(row["trip"])
            is_later_part = (
                trip and row.get("start") and row["from"] != trip.origin and row.clock("start") > trip.start
            )
            return None if is_later_part else row["trip"]

        shares = self._given.shares
        rows = [
            _row("duty", duty, "trip", trip, self._duty_pins)
            for trip, own in shares.items()
            for at, duty in own
            if not at
        ]
        earlier = EarlierChains(rows, "duty", "trip", self._ids, item=begun)
        for name in {duty for own in shares.values() for _, duty in own if duty}.union(
            self._given.stored.duties
        ):
            earlier.chains.setdefault(name, [])
            if name in self._duty_pins:
                earlier.pinned[name] = self._duty_pins[name]
        earlier.note("of the start dropped, as no longer in the input", sorted(earlier.dropped), self._notes)
        return earlier

    def _fitting_blocks(self, earlier: EarlierChains, closed: Iterable[int]) -> Chains:
        instance = self._instance
        rules = BlockRules(instance)
        if not earlier.chains:
            self._notes.append("The start has no block, so each one is new.")
            return Chains(rules, cheapest_blocks(rules))
        if instance.has_shifts and sum(map(len, earlier.chains.values())) == rules.size:
            shifted = Operation(
                instance, list(earlier.chains.values()), 1, self._choices(earlier.chains.values())
            )
            if shifted.legal:
                return Chains(rules, shifted.blocks)
        blocks = Chains(rules)
        rebuild(
            blocks,
            earlier,
            self._notes,
            deviation_price=self._price,
            closed=closed,
            why_illegal=lambda trips: f"it {obstacle(instance, rules, trips)}",
        )
        return blocks

    def _choices(self, blocks: Iterable[Sequence[int]]) -> Choices:
        """The earlier stands, charges and shifts of the trips that have the same successor as they had."""
        instance = self._instance
        connections = connections_by_trips(self._given.stored)
        vias = {}
        charges = {}
        for block in blocks:
            for before, after in pairwise(block):
                if known := connections.get((self._ids[before], self._ids[after])):
                    vias[before] = instance.place_numbers.get(_main_stand(known), -1)
                    charges[before] = (
                        (known.charges[0].start, known.charges[-1].end) if known.charges else (0, 0)
                    )
        starts = {own.after.trip: own.after.start for own in connections.values() if own.after}
        shifts = {
            at: starts.get(trip.id, trip.start) - trip.start
            for at, trip in enumerate(instance.timetable.trips)
        }
        return Choices(vias, charges, shifts)

    def _operation(self, blocks: Chains, earlier: EarlierChains, weight: float) -> Operation:
        operation = Operation(self._instance, list(blocks), weight, self._choices(blocks))
        for name in earlier.pinned:
            operation.blocks.pin(int(operation.blocks.owners[earlier.chains[name][0]]))
        return operation

    def _anchor(self, blocks: Chains, earlier: EarlierChains) -> None:
        """Even at no price, since that tells `exact-blocks` that there is a start to respect."""
        if earlier.chains:
            blocks.rules.charge_deviations(list(earlier.chains.values()), self._price)

    def _rebuild_duties(self, operation: Operation, duties: Chains) -> list[list[int]]:
        """Make `duties`, which have static rules, those of the start.

        Returns the legs of each, legal or not.
        """
        rules = duties.rules
        assert isinstance(rules, LegRules)
        blocks = stored_day(operation, Chains(rules)).blocks
        day = StoredDay(
            blocks, following_pieces(self._rulebook, blocks, self._given.shares, self._given.stored)
        )
        holders, torn = _holders(operation, rules, day)
        names = _leg_names(operation, rules)
        rows = [
            _row("duty", duty, "leg", leg, self._duty_pins) for leg, duty in zip(names, holders, strict=True)
        ]
        earlier = EarlierChains(rows, "duty", "leg", names)
        for leg, sharing in torn.items():
            for duty in sharing & earlier.pinned.keys():
                raise earlier.impossible(
                    duty, f"crews can no longer change over where it does, by trip {names[leg]}"
                )
        earlier.note(
            "shared where crews cannot change over, and given to one of them",
            [names[leg] for leg in torn],
            self._notes,
        )

        def why_illegal(chain: list[int]) -> str:
            return f"it now breaks the rules: {', '.join(rules.account(chain).violations)}"

        rebuild(duties, earlier, self._notes, deviation_price=self._price, why_illegal=why_illegal)
        return list(earlier.chains.values())


def _row(column: str, name: str, item_column: str, item: str, pins: dict[str, Record]) -> Record:
    """A row for `EarlierChains`, whose errors name the row that pins its chain."""
    cells = {column: name, item_column: item, "pinned": "1" * (name in pins)}
    return Record(cells, pins[name].file, pins[name].row) if name in pins else Record(cells)


def _blocks_beside_duties(tables: Tables) -> dict[str, list[str]]:
    """A solution of `crews` may have no table of blocks, but name them beside its duties."""
    blocks: dict[str, list[str]] = {}
    for trip, block in {row["trip"]: row.get("block") for row in tables.get("duties", ())}.items():
        if block:
            blocks.setdefault(block, []).append(trip)
    return blocks


def _main_stand(between: Between) -> str:
    """Where a bus charged, or called between two runs, or else stood longest."""
    assert between.before and between.after
    if between.charges or len(between.runs) > 1:
        return between.charges[0].place if between.charges else between.runs[0].destination
    if between.runs and between.runs[0].start - between.start > between.end - between.runs[0].end:
        return between.before.destination
    return between.after.origin


def _holders(operation: Operation, rules: LegRules, day: StoredDay) -> tuple[list[str], dict[int, set[str]]]:
    """The duty that has each leg, or "", and the legs that several duties share."""
    pieces = day.pieces_by_block()
    block_of = {trip: name for name, block in day.blocks.items() for trip in block.trips}
    trips = operation.instance.timetable.trips
    columns = [COLUMN[name] for name in ("start", "end", "is_stand")]
    owners = operation.layout.trips[rules.slots].tolist()
    holders = []
    torn = {}
    for leg, (start, end, is_stand) in enumerate(rules.table[: rules.size, columns].tolist()):
        own = pieces.get(block_of[trips[owners[leg]].id], [])
        near = own[: bisect_right(own, max(start, end), key=lambda held: held[0].start)][-8:]
        overlaps = [(min(piece.end, end) - max(piece.start, start), duty) for piece, duty in near]
        longest, duty = max(overlaps, key=lambda overlap: overlap[0], default=(-1, ""))
        holders.append(
            duty if longest > 0 or (longest >= min(end - start, 0) and (is_stand or start == end)) else ""
        )
        if not is_stand and len(sharing := {duty for minutes, duty in overlaps if minutes > 0}) > 1:
            torn[leg] = sharing
    return holders, torn


def _leg_names(operation: Operation, rules: LegRules) -> list[str]:
    """As a planner would find them: by a trip, and a time unless that trip begins the leg."""
    layout = operation.layout
    trips = operation.instance.timetable.trips
    phrases = [
        "the charge before {}",
        "the run to {}",
        "the stand before {}",
        "{}",
        "",
        "the stand after {}",
        "the run from {}",
    ]
    slots = layout.slots.tolist()
    names = []
    for slot, start in zip(
        rules.slots.tolist(), rules.table[: rules.size, COLUMN["move_start"]].tolist(), strict=False
    ):
        trip = layout.trips[slot]
        phrase = phrases[slots[trip].index(slot)] if slot in slots[trip] else ""
        names.append((phrase or "{} from " + clock(int(start))).format(trips[trip].id))
    return names
