"""A draft as flat cells of JSON, so that an edit is the few cells that it changes."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

import runcut_rostering
from runcut import InputError, Settings
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_editor.model.roster import Line, RosterDraft
from runcut_transit import FeedTrip, Relief, Trip, in_order
from runcut_vehicle_crew import Block, Charge, CheckedDay, Move, Piece, Rules
from runcut_vehicle_crew.edits import Change

Cells = dict[str, Any]
"""By a key that joins a kind, a service day and a name with tabs. A cell that is gone is None."""
_WHOLE = ""
_trip_fields = attrgetter(*(field.name for field in fields(Trip)))
_feed_fields = attrgetter(*(field.name for field in fields(FeedTrip)))


def all_cells(draft: Draft) -> Cells:
    """The whole draft."""
    return _as_read_back({key: encode(value) for key, value, encode in _entries(draft, None)})


def changed_cells(old: Draft, new: Draft) -> tuple[Cells, Cells]:
    """The cells that differ, as they were and as they are."""
    before = {key: (value, encode) for key, value, encode in _entries(old, new)}
    after = {key: (value, encode) for key, value, encode in _entries(new, old)}
    both = before.keys() & after.keys()
    same = {key for key in both if before[key][0] is after[key][0] or before[key][0] == after[key][0]}
    keys = sorted((before.keys() | after.keys()) - same)

    def encoded(side: Mapping[str, Any]) -> Cells:
        return _as_read_back({key: side[key][1](side[key][0]) if key in side else None for key in keys})

    return encoded(before), encoded(after)


def with_cells(draft: Draft, cells: Cells) -> Draft:
    """The draft with some cells replaced."""
    by_day = defaultdict[str, defaultdict[str, Cells]](lambda: defaultdict(dict))
    for key, value in cells.items():
        kind, day, name = key.split("\t", 2)
        by_day[day][kind][name] = value
    whole = by_day.pop(_WHOLE, defaultdict(dict))
    days = {name: _day_with(draft.day(name), own) for name, own in by_day.items()}
    draft = replace(
        draft, days={**draft.days, **days}, roster=draft.roster and _roster_with(draft.roster, whole)
    )
    if rules := whole["rules"].get("days"):
        draft = replace(draft, rules=Rules.model_validate(rules))
    if rules := whole["rules"].get("roster"):
        draft = replace(draft, roster_rules=runcut_rostering.Rules.model_validate(rules))
    if whole["deleted"]:
        draft = replace(draft, deleted_trips=frozenset(whole["deleted"][""] or ()))
    return draft


def _as_read_back(cells: Cells) -> Cells:
    return json.loads(json.dumps(cells))


def _settings(rules: Settings | None) -> Any:
    return rules and rules.model_dump(mode="json", by_alias=True)


def _block(block: Block) -> Any:
    return block.moves, block.charges, block.depot, block.bus, block.tomorrow


def _trip(both: tuple[Trip, FeedTrip | None]) -> Any:
    return _trip_fields(both[0]), both[1] and _feed_fields(both[1])


def _entries(draft: Draft, other: Draft | None) -> Iterator[tuple[str, Any, Callable[[Any], Any]]]:
    """Each cell's key and object, and the way to encode that. What it shares with the other is left out."""
    yield "rules\t\tdays", draft.rules, _settings
    yield "rules\t\troster", draft.roster_rules, _settings
    yield "deleted\t\t", draft.deleted_trips, sorted
    for name, day in draft.days.items():
        if other and other.days[name] is day:
            continue
        stored = day.checked.stored
        yield from ((f"block\t{name}\t{own}", block, _block) for own, block in stored.blocks.items())
        yield from ((f"duty\t{name}\t{own}", pieces, list) for own, pieces in stored.duties.items())
        yield f"pins\t{name}\tblocks", day.pinned_blocks, sorted
        yield f"pins\t{name}\tduties", day.pinned_duties, sorted
        if not other or other.days[name].instance is not day.instance:
            yield f"rules\t{name}\t", day.instance.rules, _settings
            in_feed = day.timetable.feed_trips
            for trip in day.timetable.trips:
                yield f"trip\t{name}\t{trip.id}", (trip, in_feed.get(trip.id)), _trip
    if (roster := draft.roster) and not (other and other.roster is roster):
        yield "rules\t\tfitted", roster.rules, _settings
        yield from ((f"line\t\t{crew}", line, list) for crew, line in roster.lines.items())
        yield from ((f"people\t\t{table}", rows, list) for table, rows in (roster.people or {}).items())


def _day_with(day: DayDraft, cells: Mapping[str, Cells]) -> DayDraft:
    rulebook = day.checked.rulebook
    if cells["trip"] or cells["rules"]:
        trips = {trip.id: trip for trip in day.timetable.trips if trip.id not in cells["trip"]}
        in_feed = {name: own for name, own in day.timetable.feed_trips.items() if name in trips}
        for name, (trip, feed_trip) in ((name, own) for name, own in cells["trip"].items() if own):
            trips[name] = _read_trip(trip)
            in_feed |= {name: FeedTrip(*feed_trip)} if feed_trip else {}
        timetable = replace(day.timetable, trips=in_order(trips.values()), feed_trips=in_feed)
        _require_places(
            timetable.places, {own for trip in trips.values() for own in (trip.origin, trip.destination)}
        )
        rules = Rules.model_validate(cells["rules"][""]) if cells["rules"] else day.instance.rules
        instance, rulebook = day.reloaded(timetable, rules)
        day = replace(day, instance=instance)
    blocks = {name: own and _read_block(*own) for name, own in cells["block"].items()}
    moves = [move for block in blocks.values() if block for move in block.moves]
    _require_places(rulebook.places, {place for move in moves for place in (move.origin, move.destination)})
    duties = {name: tuple(Piece(*piece) for piece in own or ()) for name, own in cells["duty"].items()}
    return replace(
        day,
        checked=CheckedDay(rulebook, Change(blocks, duties).made_to(day.checked.stored), day.checked),
        pinned_blocks=frozenset(cells["pins"].get("blocks", day.pinned_blocks)),
        pinned_duties=frozenset(cells["pins"].get("duties", day.pinned_duties)),
    )


def _require_places(known: Mapping[str, Any], used: set[str]) -> None:
    """A scenario may be older than the folder's timetable."""
    if lacking := used - known.keys():
        raise InputError(f"this scenario uses the place '{min(lacking)}', which the timetable no longer has")


def _read_trip(values: list[Any]) -> Trip:
    given: list[Any] = [tuple(own) if isinstance(own, list) else own for own in values]
    trip = Trip(*given)
    return replace(trip, reliefs=tuple(Relief(*own) for own in trip.reliefs))


def _read_block(moves: list[Any], charges: list[Any], *bus: str) -> Block:
    return Block(tuple(Move(*own) for own in moves), tuple(Charge(*own) for own in charges), *bus)


def _roster_with(roster: RosterDraft, cells: Mapping[str, Cells]) -> RosterDraft:
    if rules := cells["rules"].get("fitted"):
        roster = replace(roster, rules=runcut_rostering.Rules.model_validate(rules))
    if cells["line"]:
        changed = {name: own and Line(tuple(own[0]), *own[1:]) for name, own in cells["line"].items()}
        lines = {name: line for name, line in {**roster.lines, **changed}.items() if line}
        if any(len(line.duties) != roster.opened.data.rules.days for line in lines.values()):
            raise InputError("this scenario has another number of days than the plan has now")
        roster = replace(roster, lines=lines)
    if cells["people"]:
        people = {**(roster.people or {}), **cells["people"]}
        roster = replace(roster, people={name: rows for name, rows in people.items() if rows is not None})
    return roster
