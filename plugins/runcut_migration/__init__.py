"""Brings solutions that earlier releases stored up to date, as they are opened. The files stay as they are.

Format 1 knew fewer rules, had a model of whole tasks where no setting asked for pieces, estimated empty runs
otherwise, and did not plan the night. Nothing outside this module knows of that.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from runcut import hookimpl

if TYPE_CHECKING:
    from runcut.tables import Record
    from runcut.workflows import StoredSolution
    from runcut_transit import Timetable
    from runcut_vehicle_crew import Instance

_DAY_PROBLEMS = ("vehicles", "crews", "vehicle-crew")
_ASKED_FOR_PIECES = (
    *("layover_share", "interline", "detours", "unattended", "paid_travel", "split_at_depot"),
    *("require", "duty_types", "premiums", "quotas", "breaks"),
)
_REDEFINED_COLUMNS = {
    "duties": ("paid", "overtime", "break_after", "depot"),
    "tripless_duties": ("paid", "overtime", "depot"),
    "events": ("duty",),
}


@hookimpl
def runcut_migrate(stored: "StoredSolution") -> None:
    """From format 1 to format 2."""
    from runcut.config import load_rules
    from runcut.tables import Record

    made_by = stored.record.get("problem")
    is_day = made_by in _DAY_PROBLEMS and stored.problem.name in _DAY_PROBLEMS
    if not (is_day or made_by == stored.problem.name == "rostering"):
        return
    standard = load_rules(stored.problem, "standard").model_dump(mode="json", by_alias=True)
    settings = stored.record.get("settings") or {}
    rules: Any = settings.get("rules") if isinstance(settings.get("rules"), dict) else None
    if rules is not None:
        settings["rules"] = rules = standard | rules
    if not is_day:
        return
    for share in ("layover_share", "split_duty_share") if rules else ():
        if isinstance(rules[share], int | float):
            rules[share] = min(rules[share], 1)
    asked_for_pieces = not rules or any(rules[key] != standard[key] for key in _ASKED_FOR_PIECES)
    events = [Record.of(row) for row in stored.tables.get("events", ())]
    for table, columns in _REDEFINED_COLUMNS.items():
        for row in stored.tables.get(table, ()):
            for column in columns:
                Record.of(row).pop(column, None)
    stored.as_made = partial(_as_made, stored, events, asked_for_pieces)


def _as_made(
    stored: "StoredSolution", events: Sequence["Record"], asked_for_pieces: bool, instance: "Instance"
) -> Any:
    from runcut_vehicle_crew import Instance

    timetable = instance.timetable
    rules = instance.rules
    has_own_rules = rules == stored.rules
    pieces_were_edited = "alternative" in (stored.tables.edited or ())
    if has_own_rules and not (asked_for_pieces or pieces_were_edited or _needs_pieces(timetable)):
        rules = rules.model_copy(update={"whole_tasks": True})
    timetable = _with_stored_times(timetable, events, rules.max_layover, stored.notes)
    trips = tuple(
        replace(trip, seconds=(0, 0), layover=trip.layover * (not trip.seconds[1]))
        for trip in timetable.trips
    )
    places = {name: replace(place, overnight=False) for name, place in timetable.places.items()}
    if instance.has_batteries and any(timetable.places[depot].charger_kw for depot in timetable.depots):
        stored.notes.append(
            "An earlier release made this solution, and never planned its night. --start plans it."
        )
    return Instance(replace(timetable, trips=trips, places=places), rules, instance.blocks_are_given)


def _needs_pieces(timetable: "Timetable") -> bool:
    return bool(
        timetable.other_depots
        or timetable.fleet
        or timetable.travel is not None
        or any(
            (trip.layover and not trip.seconds[1]) or trip.next or trip.reliefs for trip in timetable.trips
        )
        or any(place.break_loss for place in timetable.places.values())
    )


def _with_stored_times(
    timetable: "Timetable", events: Sequence["Record"], max_layover: int, notes: list[str]
) -> Any:
    """The timetable with the events' own times in place of today's estimates."""
    times: dict[tuple[str, str], int] = {}
    travels: dict[tuple[str, str], int] = {}
    by_block = defaultdict(list)
    for row in events:
        move = row["from"], row["to"]
        minutes = row.clock("end") - row.clock("start")
        if row["kind"] == "trip":
            by_block[row["block"]].append(row)
        elif row["block"] and row["kind"] != "charge":
            times[move] = max(minutes, times.get(move, 0))
            by_block[row["block"]].append(row)
        elif row["kind"] == "travel" and timetable.travel is None and minutes:
            travels[move] = minutes
    times = travels | times
    for own in by_block.values():
        own.sort(key=lambda row: (row.clock("start"), row.clock("end")))
        trips = [at for at, row in enumerate(own) if row["kind"] == "trip"]
        for first, second in (pair for pair in pairwise(trips) if pair[1] - pair[0] > 2):
            # The bus went by the depot, since it would have waited too long after the direct run.
            move = own[first]["to"], own[second]["from"]
            room = own[second].clock("start") - own[first].clock("end") - max_layover - 1
            if room >= 0 and timetable.places.keys() >= set(move) and (timetable.deadhead(*move) or 0) > room:
                times.setdefault(move, room)
    differing = {
        move: minutes
        for move, minutes in times.items()
        if timetable.places.keys() >= set(move)
        and move not in timetable.measured
        and minutes != timetable.deadhead(*move)
    }
    if differing:
        notes.append(
            f"An earlier release made this solution, so {len(differing):,} empty runs take the time that it "
            "estimated. --start plans with today's estimate."
        )
    return timetable.with_deadheads(differing)
