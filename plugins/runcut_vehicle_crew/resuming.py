"""Blocks and duties from the tables of an earlier solution."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from runcut import Row, Tables
from runcut.resuming import EarlierChains, Resumed, rebuild
from runcut.tables import parse_clock
from runcut_kernels import Chains
from runcut_vehicle_crew.blocks.rules import BlockRules, cheapest_blocks
from runcut_vehicle_crew.checker.blocks import Block
from runcut_vehicle_crew.checker.duties import Duty
from runcut_vehicle_crew.checker.terms import Terms
from runcut_vehicle_crew.duties.rules import DutyRules
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.schedule.solution import Schedule


def resume_vehicles(instance: Instance, tables: Tables, notes: list[str]) -> Resumed:
    """The earlier blocks and pins. What had to change is appended to `notes`."""
    earlier = _read(instance, tables["blocks"], "block", notes)
    blocks = _blocks(instance, earlier, (), notes)
    _anchor(blocks, earlier, instance.rules.departure)
    return Resumed(blocks, {"blocks": earlier}, instance.rules.departure > 0)


def resume_crews(instance: Instance, tables: Tables, notes: list[str]) -> Resumed:
    """The earlier duties and pins. What had to change is appended to `notes`."""
    earlier, blocks = _read(instance, tables["duties"], "duty", notes), instance.given_blocks()
    duties = Chains(DutyRules(instance, blocks))
    _rebuild_duties(instance, blocks, duties, earlier, notes)
    return Resumed(duties, {"duties": earlier}, instance.rules.departure > 0)


def resume_schedule(instance: Instance, tables: Tables, notes: list[str]) -> Resumed:
    """A solution of `crews` has no table of blocks, but names them beside its duties."""
    beside = [{"block": row["block"], "trip": row["trip"]} for row in tables["duties"] if "block" in row]
    buses = _read(instance, tables["blocks"] or beside, "block", notes)
    crews = _read(instance, tables["duties"], "duty", notes)
    held = [trip for name in crews.pinned for trip in crews.chains[name]]
    blocks = _blocks(instance, buses, held, notes)
    schedule = Schedule(instance, list(blocks))
    _anchor(schedule.blocks, buses, instance.rules.departure)
    for name in buses.pinned:
        schedule.blocks.pin(int(schedule.blocks.owners[buses.chains[name][0]]))
    _rebuild_duties(instance, list(blocks), schedule.duties, crews, notes)
    schedule.evaluate()
    return Resumed(schedule, {"blocks": buses, "duties": crews}, instance.rules.departure > 0)


def _read(instance: Instance, rows: Sequence[Row], column: str, notes: list[str]) -> EarlierChains:
    trips = {trip.id: trip for trip in instance.timetable.trips}
    earlier, retimed = EarlierChains(rows, column, "trip", list(trips)), []
    for row in rows:
        with suppress(KeyError, ValueError):  # the times are optional, and only there to be read
            trip = trips[row["trip"]]
            if (parse_clock(row["start"]), parse_clock(row["end"])) != (trip.start, trip.end):
                retimed.append(trip.id)
    earlier.note("retimed since the start", sorted(retimed), notes)
    return earlier


def _blocks(instance: Instance, earlier: EarlierChains, closed: Iterable[int], notes: list[str]) -> Chains:
    rules, terms = BlockRules(instance), Terms(instance.timetable, instance.rules)
    if not earlier.chains:
        notes.append("The start has no block, so each one is new.")
        return Chains(rules, cheapest_blocks(rules))

    def why_illegal(trips: list[int]) -> str:
        return "; ".join(f"{fault.message} [{fault.rule}]" for fault in Block(terms, "", trips).violations)

    blocks, price = Chains(rules), instance.rules.departure
    rebuild(blocks, earlier, notes, departure_price=price, closed=closed, why_illegal=why_illegal)
    return blocks


def _anchor(blocks: Chains, earlier: EarlierChains, price: float) -> None:
    """Even at no price, since that tells `exact-blocks` that there is a start to respect."""
    if earlier.chains:
        blocks.rules.charge_departures(list(earlier.chains.values()), price)
        blocks.evaluate()


def _rebuild_duties(
    instance: Instance, blocks: list[list[int]], duties: Chains, earlier: EarlierChains, notes: list[str]
) -> None:
    def why_illegal(trips: list[int]) -> str:
        terms = Terms(instance.timetable, instance.rules)
        tasks = [task for block in blocks for task in Block(terms, "", block).tasks if task.rank in trips]
        faults = Duty(terms, "", tasks).violations
        return "it now breaks the rules: " + "; ".join(f"{fault.message} [{fault.rule}]" for fault in faults)

    rebuild(duties, earlier, notes, departure_price=instance.rules.departure, why_illegal=why_illegal)
