"""Blocks and duties from the tables of an earlier solution."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from runcut import InputError, Row, Tables
from runcut.resuming import EarlierChains, Resumed, rebuild
from runcut.tables import Record, parse_clock
from runcut_kernels import Chains
from runcut_vehicle_crew.audit.schedule import bus_type, listed_buses
from runcut_vehicle_crew.blocks.given import obstacle
from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.checker.blocks import Block
from runcut_vehicle_crew.checker.duties import Duty
from runcut_vehicle_crew.checker.terms import Terms
from runcut_vehicle_crew.duties.screen import ScreenedDutyRules
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.judging import OUTPUTS, kinded_blocks
from runcut_vehicle_crew.operation.reading import kept_waits
from runcut_vehicle_crew.operation.resuming import rebuild_duties
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.operation.start import duties_on, given_operation
from runcut_vehicle_crew.schedule.solution import Schedule
from runcut_vehicle_crew.sides import ByPieces, side_by_pieces


class Start:
    """An earlier solution of any of the three problems, by trip.

    What had to change is appended to `notes`.
    """

    def __init__(self, problem: str, instance: Instance, tables: Tables, notes: list[str]) -> None:
        self._instance, self._tables, self._notes, self._price = (
            instance,
            tables,
            notes,
            instance.rules.departure,
        )
        present = [
            name for name in OUTPUTS[problem] if name == "blocks" or tables.get(name) or tables.get("pieces")
        ]
        by_pieces = side_by_pieces(tables, present or OUTPUTS[problem], instance.by_tasks)
        self._written = ByPieces(tables if by_pieces or not instance.by_tasks else {})
        self._duties = self._written.duties if by_pieces else tables.get("duties", ())
        beside = {
            row["trip"]: {"block": row["block"], "trip": row["trip"]}
            for row in self._duties
            if "block" in row
        }
        self._blocks = self._written.blocks if by_pieces else tables.get("blocks") or list(beside.values())

    def vehicles(self) -> Resumed:
        """The earlier blocks and pins."""
        earlier = self._read(self._blocks, "block")
        blocks = self._fitting_blocks(earlier, ())
        solution = self._operation(blocks, earlier, 1) if self._instance.has_batteries else blocks
        self._anchor(getattr(solution, "blocks", blocks), earlier)
        solution.evaluate()
        return Resumed(solution, {"blocks": earlier}, self._price > 0)

    def crews(self) -> Resumed:
        """The earlier duties and pins."""
        instance, earlier = self._instance, self._read(self._duties, "duty")
        if instance.by_tasks:
            duties = Chains(ScreenedDutyRules(instance, blocks := instance.given_blocks()))
            self._rebuild_tasks(blocks, duties, earlier)
        else:
            given = list(kinded_blocks("crews", instance, self._tables).values())
            operation = given_operation(instance, given, kept_waits(instance, given, self._written)[1])
            rebuild_duties(
                operation,
                duties := duties_on(operation, filled=False),
                self._duties,
                self._written,
                self._notes,
            )
        return Resumed(duties, {"duties": earlier}, self._price > 0)

    def schedule(self) -> Resumed:
        """Both. A solution of `crews` may have no table of blocks, but names them beside its duties."""
        instance, buses, crews = (
            self._instance,
            self._read(self._blocks, "block"),
            self._read(self._duties, "duty"),
        )
        held = {row["trip"] for row in self._duties if row["duty"] in crews.pinned}
        blocks = self._fitting_blocks(buses, [at for at, trip in enumerate(buses.ids) if trip in held])
        solution: Schedule | Operation
        if instance.by_tasks:
            solution = Schedule(instance, list(blocks))
            self._pin(solution.blocks, buses)
            self._rebuild_tasks(list(blocks), duties := solution.duties_alone(), crews)
            solution.adopt_duties(duties)
        else:
            solution = self._operation(blocks, buses, instance.rules.vehicle_weight)
            solution.add_duties(instance.rules.crew_weight)
            duties = solution.duties_alone()
            wanted = rebuild_duties(solution, duties, self._duties, self._written, self._notes)
            solution.adopt_duties(duties, wanted if self._price else ())
        self._anchor(solution.blocks, buses)
        solution.evaluate()
        return Resumed(solution, {"blocks": buses, "duties": crews}, self._price > 0)

    def _read(self, rows: Sequence[Row], column: str) -> EarlierChains:
        """A trip that crews share goes by the one that begins it."""
        trips, listed = (
            {trip.id: trip for trip in self._instance.timetable.trips},
            listed_buses(self._tables.get("blocks", ())),
        )
        times: dict[str, list[int]] = {}
        for row in rows:
            with suppress(KeyError, ValueError):  # the times are optional, and only there to be read
                times.setdefault(row["trip"], []).extend([parse_clock(row["start"]), parse_clock(row["end"])])

        def item(row: Record) -> str | None:
            if column == "duty" and row.text("trip") in trips and row.get("start"):
                own = times.get(row["trip"], ()) if row.file else [trips[row["trip"]].start] * 3
                return None if len(own) > 2 and row.clock("start") > min(own) else row["trip"]
            return row.text("trip")

        def kind(row: Record) -> int | None:
            with suppress(InputError):  # the fleet may have changed
                return self._instance.kinds.index(
                    bus_type(
                        self._instance.timetable,
                        "",
                        listed.get(row["block"], {}),
                        self._written.depots.get(row["block"]),
                    )
                )
            return None

        several = column == "block" and len(self._instance.kinds) > 1
        earlier = EarlierChains(
            rows, column, "trip", list(trips), item=item, kind=kind if several else lambda row: None
        )
        retimed = [
            t
            for t, own in times.items()
            if own and t in trips and (min(own), max(own)) != (trips[t].start, trips[t].end)
        ]
        earlier.note("retimed since the start", sorted(retimed), self._notes)
        if column == "duty" and not self._instance.by_tasks:
            earlier.note(
                "of the start dropped, as no longer in the input", sorted(earlier.dropped), self._notes
            )
        return earlier

    def _fitting_blocks(self, earlier: EarlierChains, closed: Iterable[int]) -> Chains:
        instance, rules = self._instance, BlockRules(self._instance)
        if not earlier.chains:
            self._notes.append("The start has no block, so each one is new.")
            return Chains(rules, cheapest_blocks(rules))

        def why_illegal(trips: list[int]) -> str:
            if not instance.by_tasks:
                return f"it {obstacle(instance, rules, trips)}"
            faults = Block(Terms(instance.timetable, instance.rules), "", trips).violations
            return "; ".join(f"{fault.message} [{fault.rule}]" for fault in faults)

        blocks = Chains(rules)
        rebuild(
            blocks, earlier, self._notes, departure_price=self._price, closed=closed, why_illegal=why_illegal
        )
        return blocks

    def _operation(self, blocks: Chains, earlier: EarlierChains, weight: float) -> Operation:
        operation = Operation(
            self._instance, list(blocks), weight, *kept_waits(self._instance, list(blocks), self._written)
        )
        self._pin(operation.blocks, earlier)
        return operation

    @staticmethod
    def _pin(blocks: Chains, earlier: EarlierChains) -> None:
        for name in earlier.pinned:
            blocks.pin(int(blocks.owners[earlier.chains[name][0]]))

    def _anchor(self, blocks: Chains, earlier: EarlierChains) -> None:
        """Even at no price, since that tells `exact-blocks` that there is a start to respect."""
        if earlier.chains:
            blocks.rules.charge_departures(list(earlier.chains.values()), self._price)

    def _rebuild_tasks(self, blocks: list[list[int]], duties: Chains, earlier: EarlierChains) -> None:
        def why_illegal(trips: list[int]) -> str:
            terms = Terms(self._instance.timetable, self._instance.rules)
            tasks = [task for block in blocks for task in Block(terms, "", block).tasks if task.rank in trips]
            faults = Duty(terms, "", tasks).violations
            return "it now breaks the rules: " + "; ".join(
                f"{fault.message} [{fault.rule}]" for fault in faults
            )

        rebuild(duties, earlier, self._notes, departure_price=self._price, why_illegal=why_illegal)
