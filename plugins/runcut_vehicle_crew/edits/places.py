"""Where else some work could go without breaking a rule, and at what cost."""

from collections.abc import Sequence
from itertools import pairwise

from runcut_vehicle_crew.checker import CheckedDay
from runcut_vehicle_crew.edits.buses import dealt, ways_to_crew
from runcut_vehicle_crew.edits.change import Effect, Exchange
from runcut_vehicle_crew.edits.pieces import exchanged, holder, move_pieces
from runcut_vehicle_crew.model.stored import Move, Piece

Places = list[tuple[str | None, float]]


def places_for_trips(
    day: CheckedDay, trips: Sequence[str], how: Exchange = "move", among: Sequence[str | None] | None = None
) -> Places:
    """The blocks for which `move_trips` breaks no further rule, with the rise in cost, the cheapest first.

    Args:
        day: The day.
        trips: As for `move_trips`.
        how: The same.
        among: The blocks to try, where None stands for a new one. By default all.
    """
    dealt(day, trips, None, how)
    sources = {day.block_of[trip] for trip in trips}
    effects = {}
    for block in (name for name in among or (*day.buses, None) if {name} != sources):
        new = dealt(day, trips, block, how)
        if all(_is_in_time(day, moves) for moves in new.values()):
            effects[block] = min(change.effect(day) for change in ways_to_crew(day, new))
    return _ranked(effects)


def places_for_pieces(
    day: CheckedDay,
    pieces: Sequence[Piece],
    how: Exchange = "move",
    among: Sequence[str | None] | None = None,
) -> Places:
    """The same for `move_pieces` and duties."""
    exchanged(day, pieces, None, how)
    sources = {holder(day, piece) for piece in pieces}
    effects = {}
    for duty in (name for name in among or (*day.duties, None) if {name} != sources):
        own = day.stored.duties.get(duty or "", ())
        if how == "move" and not _fit_one_day(day, [*own, *pieces]):
            continue
        given, taken, source = exchanged(day, pieces, duty, how)
        kept = [piece for piece in day.stored.duties.get(source, ()) if piece not in given]
        if _fit_one_day(day, {*own, *given} - {*taken}) and (not taken or _fit_one_day(day, [*kept, *taken])):
            effects[duty] = move_pieces(day, pieces, duty, how).effect(day)
    return _ranked(effects)


def _ranked(effects: dict[str | None, Effect]) -> Places:
    legal = [(name, effect.cost) for name, effect in effects.items() if not effect.faults]
    return sorted(legal, key=lambda place: place[1])


def _is_in_time(day: CheckedDay, trips: list[Move]) -> bool:
    """No way between two trips is quicker than the direct run, unless the table of deadheads says so."""
    timetable = day.rulebook.timetable
    for trip, after in pairwise(trips):
        if after.start < trip.end:
            return False
        if trip.destination != after.origin and not timetable.hourly:
            ways = [timetable.deadhead(trip.destination, after.origin)]
            for depot in timetable.depots:
                runs = timetable.deadhead(trip.destination, depot), timetable.deadhead(depot, after.origin)
                ways.append(None if None in runs else sum(filter(None, runs)))
            if all(minutes is None or trip.end + minutes > after.start for minutes in ways):
                return False
    return True


def _fit_one_day(day: CheckedDay, pieces: "Sequence[Piece] | set[Piece]") -> bool:
    in_order = sorted(set(pieces))
    if any(after.start < piece.end for piece, after in pairwise(in_order)):
        return False
    rules = day.rulebook.rules
    is_short = not in_order or in_order[-1].end - in_order[0].start <= rules.max_spread
    return (
        is_short
        and sum(piece.end - piece.start for piece in in_order) <= rules.max_worked + rules.max_layover
    )
