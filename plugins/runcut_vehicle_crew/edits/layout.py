"""A block from its trips: empty runs and charges follow."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from runcut_transit import BusType, Timetable
from runcut_vehicle_crew.checker import CheckedBus, Rulebook
from runcut_vehicle_crew.checker.battery import level_after
from runcut_vehicle_crew.edits.shares import Between
from runcut_vehicle_crew.model.stored import Block, Charge, Move

Connections = Mapping[tuple[str, str], Between]


def trip_move(rulebook: Rulebook, trip_id: str, shift: int = 0) -> Move:
    """A trip of the timetable as a move, so many minutes late."""
    trip = rulebook.trips[trip_id]
    return Move(trip.start + shift, trip.end + shift, trip.origin, trip.destination, trip.id)


def lay_out(rulebook: Rulebook, trips: Iterable[Move], kind: BusType, earlier: Connections) -> Block:
    """A bus that runs these trips.

    Where it goes from one to the next as an earlier bus did, it does the same.
    """
    moves: list[Move] = []
    charges: list[Charge] = []
    for before, after in pairwise(
        [None, *sorted(trips, key=lambda move: (move.start, move.end, move.trip)), None]
    ):
        known = earlier.get((before.trip if before else "", after.trip if after else ""))
        if known and (known.before, known.after) == (before, after) and _still_fits(rulebook, known, kind):
            moves += known.runs
            charges += known.charges if kind.battery_kwh else ()
        else:
            moves += _runs(rulebook, before, after, kind)
        moves += [after] if after else []
    return Block(tuple(moves), tuple(charges), kind.depot, kind.bus)


def best_layout(
    rulebook: Rulebook, trips: Sequence[Move], kinds: Sequence[BusType], earlier: Connections
) -> Block:
    """The same for whichever of some kinds of bus breaks the fewest rules, and then costs least."""

    def rank(block: Block) -> tuple[int, float]:
        bus = CheckedBus(rulebook, "", block)
        return len(bus.violations), sum(bus.costs.values())

    blocks = [lay_out(rulebook, trips, kind, earlier) for kind in kinds]
    return min(blocks, key=rank) if len(blocks) > 1 else blocks[0]


def _still_fits(rulebook: Rulebook, known: Between, kind: BusType) -> bool:
    """Its runs take today's times, and any depot that it uses is this bus's."""
    timetable = rulebook.timetable
    moves = [move for move in (known.before, *known.runs, known.after) if move]
    if any(place not in rulebook.places for run in known.runs for place in (run.origin, run.destination)):
        return False
    depots = [] if known.before else [moves[0].origin]
    depots += [] if known.after else [moves[-1].destination]
    depots += [run.destination for run in known.runs[:-1] if not rulebook.places[run.destination].charger_kw]
    return set(depots) <= {kind.depot} and all(
        timetable.deadhead(run.origin, run.destination, run.start) == run.end - run.start
        for run in known.runs
    )


def _runs(rulebook: Rulebook, before: Move | None, after: Move | None, kind: BusType) -> list[Move]:
    """Straight to the next trip if that is legal, and else by the depot, or after the wait."""
    if before is None or after is None:
        return _by_way_of(rulebook, before, after, kind.depot, kind)
    rules = rulebook.rules
    waits_first = before.destination == kind.depot and not rules.whole_tasks
    direct = _by_way_of(rulebook, before, after, before.destination if waits_first else after.origin, kind)
    wait = after.start - before.end - sum(run.end - run.start for run in direct)
    is_possible = rulebook.timetable.deadhead(before.destination, after.origin) is not None
    if is_possible and 0 <= wait <= rules.max_layover and rules.interline == "any":
        return direct

    def faults(runs: list[Move]) -> float:
        bus = CheckedBus(rulebook, "", Block((before, *runs, after), (), kind.depot, kind.bus))
        return len(bus.violations) + sum(fault.amount for fault in bus.violations)

    return min(direct, _by_way_of(rulebook, before, after, kind.depot, kind), key=faults)


def _by_way_of(
    rulebook: Rulebook, before: Move | None, after: Move | None, place: str, kind: BusType
) -> list[Move]:
    runs = []
    if before and before.destination != place:
        runs.append(_first_to_arrive(rulebook.timetable, before.destination, place, before.end))
    if after and after.origin != place:
        margin = rulebook.rules.pull_out_margin * (place == kind.depot)
        runs.append(_last_to_leave(rulebook.timetable, place, after.origin, after.start - margin))
    return runs


def _run(timetable: Timetable, here: str, there: str, leaves: int) -> Move:
    return Move(leaves, leaves + (timetable.deadhead(here, there, leaves) or 0), here, there)


def _first_to_arrive(timetable: Timetable, here: str, there: str, earliest: int) -> Move:
    later = [run.after for run in timetable.hourly.get((here, there), ()) if run.after > earliest]
    return min((_run(timetable, here, there, time) for time in (earliest, *later)), key=lambda run: run.end)


def _last_to_leave(timetable: Timetable, here: str, there: str, latest: int) -> Move:
    hours = timetable.hourly.get((here, there), ())
    times = [latest - (timetable.deadhead(here, there) or 0)]
    times += [latest - run.minutes for run in hours] + [run.after - 1 for run in hours[1:]]
    return max(run for time in times if (run := _run(timetable, here, there, time)).end <= latest)


def with_charges(rulebook: Rulebook, block: Block, others: Collection[Block]) -> Block:
    """The block, charged at one stand after another until its battery holds, at chargers that are free."""
    bus = CheckedBus(rulebook, "", block)
    for stand in bus.stands[1:-1] if bus.kind.battery_kwh else ():
        place = rulebook.places[stand.place]
        if not any(fault.rule == "battery" for fault in bus.violations):
            break
        if not place.charger_kw:
            continue
        taken = [charge for other in others for charge in other.charges if charge.place == place.id]
        start, end = _longest_free(stand.start, stand.end, taken, place.chargers)
        level = bus.battery.levels[stand.start]
        fills = (
            n for n in range(end - start) if level_after(bus.kind, place, level, n) >= bus.kind.battery_kwh
        )
        minutes = max(next(fills, end - start), rulebook.rules.min_charge)
        if minutes <= end - start:
            kept = [charge for charge in block.charges if not stand.start <= charge.start < stand.end]
            block = replace(block, charges=tuple(sorted([*kept, Charge(start, start + minutes, place.id)])))
            bus = CheckedBus(rulebook, "", block)
    return block


def _longest_free(start: int, end: int, taken: Sequence[Charge], chargers: int | None) -> tuple[int, int]:
    taken = [charge for charge in taken if charge.start < end and start < charge.end]
    best = start, start
    since = start
    for minute in range(start, end):
        if chargers and sum(charge.start <= minute < charge.end for charge in taken) >= chargers:
            since = minute + 1
        elif minute + 1 - since > best[1] - best[0]:
            best = since, minute + 1
    return best
