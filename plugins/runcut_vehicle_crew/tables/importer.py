"""Opening a solution's tables. Those by trip are imported if they were edited, or stand alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from runcut import InputError, Row, Tables, Violation
from runcut.tables import Record
from runcut_vehicle_crew.checker import CheckedDay, Rulebook
from runcut_vehicle_crew.checker.rulebook import Task
from runcut_vehicle_crew.edits.following import following_pieces
from runcut_vehicle_crew.edits.layout import best_layout, trip_move, with_charges
from runcut_vehicle_crew.edits.night import by_day, with_night
from runcut_vehicle_crew.edits.shares import Shares, connections_by_trips, shares_of
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.stored import Block, StoredDay, listed_buses, read_stored
from runcut_vehicle_crew.tables.memory import checked, rulebook_of

OUTPUTS = {"vehicles": ("blocks",), "crews": ("duties",), "vehicle-crew": ("blocks", "duties")}


class ByTrip(NamedTuple):
    """A solution by trip, and the stored day that it is, or that it was before an edit."""

    blocks: dict[str, list[str]]
    shares: Shares
    stored: StoredDay
    is_stored: bool


class Opened(NamedTuple):
    """A stored day. `faults` are the rows by trip that it could not hold."""

    day: StoredDay
    faults: Sequence[Violation] = ()
    was_imported: bool = False


def judged_day(instance: Instance, tables: Tables, task: Task = "vehicle-crew") -> CheckedDay:
    """The day that a solution's tables define, under the instance's rules."""
    return checked(instance, task, open_day(rulebook_of(instance, task), tables).day)


def open_day(rulebook: Rulebook, tables: Tables) -> Opened:
    """The day that a solution's tables define. Raises `InputError` if edits contradict each other."""
    given = by_trip(tables, OUTPUTS[rulebook.task], rulebook.places)
    if given.is_stored:
        return Opened(given.stored)
    blocks = given.blocks
    if rulebook.task == "crews":
        blocks = {own[0].block: [trip.id for trip in own] for own in rulebook.timetable.blocks()}
    laid_out = _laid_out(rulebook, blocks, listed_buses(tables.get("blocks", ())), given.stored)
    faults = list(_unknown_trips(rulebook, [trip for own in blocks.values() for trip in own], "block"))
    if rulebook.task == "vehicles":
        return Opened(StoredDay(laid_out), faults, True)
    faults += _unknown_trips(rulebook, list(given.shares), "duty")
    faults += _misshared_trips(rulebook, given.shares)
    return Opened(
        StoredDay(laid_out, following_pieces(rulebook, laid_out, given.shares, given.stored)), faults, True
    )


def by_trip(tables: Tables, outputs: Sequence[str], places: Mapping[str, object] | None = None) -> ByTrip:
    """What the tables say of each trip.

    Those named in `outputs` hold where they differ from the stored form.
    """
    stored = read_stored(tables, places)
    as_stored = ByTrip(
        {name: block.trips for name, block in stored.blocks.items()}, shares_of(stored), stored, True
    )
    blocks = defaultdict[str, list[str]](list)
    for row in (Record.of(row, "blocks.csv") for row in tables.get("blocks", ()) if row["block"]):
        blocks[row["block"]].append(row.text("trip"))
    listed = ByTrip(dict(blocks), listed_shares(tables.get("duties", ())), stored, False)
    if not stored.blocks or ("duties" in outputs and not stored.duties):
        return listed
    given = [name for name in outputs if tables.get(name)]
    if not (difference := _difference(listed, as_stored, tables, given)):
        return as_stored
    edited = _edited_sides(tables, listed, as_stored)
    if len(edited) == 2:
        raise InputError(
            f"both the tables by trip and the events or pieces were edited, and they disagree: {difference}. "
            "To keep the edits by trip, delete pieces.csv and events.csv. To keep the others, delete "
            + " and ".join(f"{name}.csv" for name in given),
            Record.of(tables["events"][0]).file,
        )
    if "outputs" not in edited:
        return as_stored
    return listed._replace(blocks=listed.blocks or as_stored.blocks, shares=listed.shares or as_stored.shares)


def listed_shares(rows: Sequence[Row]) -> Shares:
    """Who drives each trip, from rows with a duty, a trip and, where crews share one, a start."""
    by_trip = defaultdict[str, list[Record]](list)
    for row in (Record.of(row, "duties.csv") for row in rows if row.get("duty")):
        by_trip[row.text("trip")].append(row)
    shares: Shares = {}
    for trip, parts in by_trip.items():
        has_times = len(parts) > 1 and "start" in parts[0]
        timed = sorted((row.clock("start", 0) if has_times else 0, row["duty"]) for row in parts)
        kept = timed[:1] + [now for then, now in pairwise(timed) if then[1] != now[1] or then[0] == now[0]]
        shares[trip] = [(time - timed[0][0], duty) for time, duty in kept]
    return shares


def _edited_sides(tables: Tables, listed: ByTrip, stored: ByTrip) -> frozenset[str]:
    """Without a record of what was written, the events' own column `duty` shows which side has changed."""
    if (edited := getattr(tables, "edited", None)) is not None:
        return frozenset(edited)
    witness = listed_shares([row for row in tables["events"] if row["kind"].lower() == "trip"])
    if not witness or witness == stored.shares:
        return frozenset(["outputs"])
    return frozenset(["alternative"] if witness == listed.shares else ["outputs", "alternative"])


def _difference(listed: ByTrip, stored: ByTrip, tables: Tables, given: Sequence[str]) -> str:
    if "blocks" in given:
        ours, theirs = (
            {trip: name for name, own in side.blocks.items() for trip in own} for side in (listed, stored)
        )
        for trip in (trip for trip in ours | theirs if ours.get(trip) != theirs.get(trip)):
            return (
                f"blocks.csv has trip {trip} on block {ours.get(trip)}, and events.csv on {theirs.get(trip)}"
            )
        if sum(map(len, listed.blocks.values())) > sum(map(len, stored.blocks.values())):
            return "blocks.csv has a trip twice"
    for name, block in stored.stored.blocks.items():
        if block.depot not in ("", block.moves[0].origin):
            return f"blocks.csv has block {name} at depot {block.depot}, and events.csv does not"
    for trip in listed.shares | stored.shares if "duties" in given else ():
        if listed.shares.get(trip) != stored.shares.get(trip):
            listed_duty, stored_duty = (
                " and ".join(duty or "none" for _, duty in side.shares.get(trip, [(0, "")]))
                for side in (listed, stored)
            )
            return f"duties.csv gives trip {trip} to duty {listed_duty}, and pieces.csv to {stored_duty}"
    return ""


def _laid_out(
    rulebook: Rulebook, blocks: Mapping[str, Sequence[str]], listed: Mapping[str, Row], earlier: StoredDay
) -> dict[str, Block]:
    connections = connections_by_trips(earlier)
    shifts = {
        move.trip: move.start - trip.start
        for block in earlier.blocks.values()
        for move in block.moves
        if (trip := rulebook.trips.get(move.trip))
        and rulebook.shifts(trip)[0] <= move.start - trip.start <= rulebook.shifts(trip)[1]
    }
    found: dict[str, Block] = {}
    used = Counter[tuple[str, str]]()
    for name, trips in blocks.items():
        moves = [trip_move(rulebook, trip, shifts.get(trip, 0)) for trip in trips if trip in rulebook.trips]
        row = listed.get(name, {})
        depot = row.get("depot", "")
        bus = row.get("bus", "")
        kinds = [
            own for own in rulebook.timetable.bus_types if depot in ("", own.depot) and bus in ("", own.bus)
        ]
        kinds = kinds or [rulebook.bus_type(name, Block((), (), depot, bus))]
        spare = [own for own in kinds if own.count is None or used[own.depot, own.bus] < own.count]
        if moves:
            found[name] = replace(
                best_layout(rulebook, moves, spare or kinds, connections), tomorrow=row.get("tomorrow", "")
            )
            used[found[name].depot, found[name].bus] += 1
    if any(kind.battery_kwh for kind in rulebook.timetable.bus_types):
        for name, block in found.items():
            found[name] = with_charges(
                rulebook, by_day(block), [other for other in found.values() if other is not block]
            )
    return dict(with_night(rulebook, StoredDay(found)).blocks)


def _unknown_trips(rulebook: Rulebook, trips: Sequence[str], noun: str) -> Iterator[Violation]:
    for trip in (trip for trip in trips if trip not in rulebook.trips):
        yield Violation("cover", f"trip {trip}", 1, f"is in a {noun} but not in the timetable")


def _misshared_trips(rulebook: Rulebook, shares: Shares) -> Iterator[Violation]:
    for name, trip in rulebook.trips.items():
        count = max(Counter(minutes for minutes, _ in shares.get(name, ())).values(), default=0)
        if count != 1:
            fault = f"is given a duty {count} times" if count else "is in no duty"
            yield Violation("cover", f"trip {name}", abs(count - 1), fault, trip.start)
