"""Checks a stored schedule by the side that defines it. After an edit by trip, the pieces follow."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from runcut import Tables, Verdict, Violation
from runcut.tables import Record
from runcut_kernels import Chains, KindedChain
from runcut_vehicle_crew import checker
from runcut_vehicle_crew.audit.schedule import Audit, bus_type, listed_buses
from runcut_vehicle_crew.blocks.given import given_blocks
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.labour.static import leg_rules
from runcut_vehicle_crew.operation.reading import Holders, kept_waits
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.operation.writing import tables_of
from runcut_vehicle_crew.sides import ByPieces, shares, side_by_pieces

OUTPUTS = {"vehicles": ("blocks",), "crews": ("duties",), "vehicle-crew": ("blocks", "duties")}
_BY_TASKS = {
    "vehicles": checker.check_vehicles,
    "crews": checker.check_crews,
    "vehicle-crew": checker.check_vehicle_crew,
}


def judge(problem: str, instance: Instance, tables: Tables) -> Verdict:
    """The verdict for one of the three problems."""
    timetable, rules = instance.timetable, instance.rules
    if side_by_pieces(tables, OUTPUTS[problem], instance.by_tasks):
        return Audit(problem, timetable, rules, tables).verdict()
    if instance.by_tasks:
        return _BY_TASKS[problem](timetable, rules, tables)
    if faults := [fault for name in OUTPUTS[problem] for fault in _uncovered(instance, tables, name)]:
        return Verdict(None, faults)
    followed, faults = _followed(problem, instance, tables)
    verdict = Audit(problem, timetable, rules, texts(followed)).verdict()
    if faults:
        return Verdict(None, faults)
    stale = [Violation("table", "events and pieces", 1, "are older than the edit, and were made anew")]
    return replace(verdict, discrepancies=stale * bool(tables.get("events")))


def texts(tables: Tables) -> Tables:
    """The tables as if they were read from files."""
    return {name: [Record.of(row, f"{name}.csv") for row in rows] for name, rows in tables.items()}


def kinded_blocks(problem: str, instance: Instance, tables: Tables) -> dict[str, Sequence[int]]:
    """By name: the table's blocks, or in `crews` the timetable's, with the bus that the table gives them."""
    trips, kinds, listed = instance.timetable.trips, instance.kinds, listed_buses(tables.get("blocks", ()))
    blocks: dict[str, Sequence[int]] = {}
    if problem == "crews":
        blocks = {trips[block[0]].block: block for block in given_blocks(instance)}
    else:
        numbers, members = {trip.id: at for at, trip in enumerate(trips)}, defaultdict[str, list[int]](list)
        for row in tables["blocks"]:
            members[row["block"]].append(numbers[row["trip"]])
        blocks = {name: sorted(own) for name, own in members.items()}
    for name, own in blocks.items():
        if (row := listed.get(name, {})).get("depot") or row.get("bus"):
            blocks[name] = KindedChain(own, kinds.index(bus_type(instance.timetable, name, row)))
    return blocks


def _uncovered(instance: Instance, tables: Tables, table: str) -> list[Violation]:
    column, known = (
        table.replace("ies", "y").removesuffix("s"),
        {trip.id for trip in instance.timetable.trips},
    )
    counts = Counter(row["trip"] for row in tables[table] if row[column])
    if table == "duties":
        counts = Counter(
            {
                trip: max(Counter(time for time, _ in own).values())
                for trip, own in shares(tables[table]).items()
            }
        )
    faults = [
        (trip.id, 1, f"is in no {column}") for trip in instance.timetable.trips if trip.id not in counts
    ]
    faults += [
        (trip, n, f"is in a {column} but not in the timetable")
        for trip, n in counts.items()
        if trip not in known
    ]
    faults += [(trip, n - 1, f"is given a {column} {n} times") for trip, n in counts.items() if n > 1]
    return [Violation("cover", f"trip {trip}", amount, fault) for trip, amount, fault in faults]


def _followed(problem: str, instance: Instance, tables: Tables) -> tuple[Tables, list[Violation]]:
    blocks, written = kinded_blocks(problem, instance, tables), ByPieces(tables)
    operation = Operation(
        instance, list(blocks.values()), 1, *kept_waits(instance, list(blocks.values()), written)
    )
    if problem == "vehicles":
        return tables_of(operation, None, list(blocks)), []
    operation.cut_legs()
    rules = leg_rules(operation, 1)
    holders = Holders(operation, rules, shares(tables["duties"]), written)
    faults = [
        Violation(
            "relief",
            f"duty {taker}",
            1,
            f"takes trip {trip} from duty {giver}, though no relief is possible there",
        )
        for trip, (giver, taker) in holders.torn.items()
    ]
    duties = holders.chains()
    return tables_of(operation, Chains(rules, duties.values()), list(blocks), list(duties)), faults
