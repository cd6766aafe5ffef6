"""Completes a timetable with a depot and deadheads, and says what was assumed."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count, pairwise
from statistics import median

import numpy as np
from numpy.typing import NDArray

from runcut import EDITION
from runcut.messages import Note, counted, some
from runcut_transit.model.geography import DETOUR, SPEED_KMH, centre
from runcut_transit.model.running import RunningTimes
from runcut_transit.model.timetable import IMPOSSIBLE, Place, Timetable

_OTHER_UNITS, _LEAST_COMPARED = 12, 5

Deadheads = Mapping[tuple[str, str], int]


def with_network(
    timetable: Timetable, given: Deadheads, notes: list[str], edition: int = EDITION
) -> Timetable:
    """The timetable with a depot and all deadheads: those `given`, in minutes, and estimates for the rest."""
    assumed = not timetable.depot
    if assumed:
        timetable = _with_depot(timetable, notes, edition)
    position = {place: at for at, place in enumerate(timetable.places)}
    running = RunningTimes(timetable)
    estimate = np.ceil(running.distance * DETOUR / SPEED_KMH * 60)
    if edition > 1:
        # A depot may lie on a terminal. With no minute between them, a bus would be at both at once.
        estimate = np.maximum(estimate, 1)
    notes += _in_other_units(given, estimate, position)
    if edition > 1 and sum(a != b for a, b in given) < len(position) * (len(position) - 1):
        estimate = running.limited(estimate)
    missing = ~np.eye(len(position), dtype=bool)
    minutes = np.where(missing, np.nan_to_num(estimate, nan=np.inf), 0)
    if assumed:
        depot = position[timetable.depot]
        unknown = np.isinf(minutes[depot])
        minutes[depot, unknown] = minutes[unknown, depot] = 0
    for (a, b), time in given.items():
        if a != b:
            minutes[position[a], position[b]], missing[position[a], position[b]] = time, False
    shortened = 0
    for (a, b), gap in _block_gaps(timetable).items():
        move = position[a], position[b]
        if missing[move] and gap < minutes[move]:
            minutes[move] = gap
            shortened += 1
    impossible = np.isinf(minutes)
    ids = list(position)
    examples = [f"{ids[a]} to {ids[b]}" for a, b in np.argwhere(impossible)[:1]]
    notes += _notes(int((missing & ~np.isnan(estimate)).sum()), shortened, int(impossible.sum()), examples)
    minutes[impossible] = IMPOSSIBLE
    timetable = replace(timetable, _minutes=tuple(map(tuple, minutes.astype(int).tolist())))
    _note_cut_off(timetable, notes)
    return timetable


def _terminals(timetable: Timetable) -> list[Place]:
    """Each terminal, as often as a trip begins or ends there."""
    return [timetable.places[place] for trip in timetable.trips for place in (trip.origin, trip.destination)]


def _with_depot(timetable: Timetable, notes: list[str], edition: int) -> Timetable:
    terminals, stray = _terminals(timetable), RunningTimes(timetable).unreachable()
    if edition > 1:
        lat, lon = centre([place for place in terminals if place.id not in stray] or terminals)
    else:
        lat, lon = centre(terminals, np.mean)
    names = (f"DEPOT-{number}" if number > 1 else "DEPOT" for number in count(1))
    depot = next(name for name in names if name not in timetable.places)
    where = "at no distance from any terminal" if lat is None else f"amid the terminals, at {lat}, {lon}"
    if lat is not None and any(place.lat is None for place in terminals):
        where += ", and at no distance from those without coordinates"
    remedy = "To set yours, give it a row in places.csv with 1 under depot."
    notes.append(Note(f"No depot is given, so one is assumed {where}.", remedy, kind="assumed-depot"))
    places = timetable.places | {depot: Place(depot, "Depot (assumed)", lat, lon, depot)}
    return replace(timetable, depot=depot, places=dict(sorted(places.items())))


def _in_other_units(
    given: Deadheads, estimate: NDArray[np.float64], position: Mapping[str, int]
) -> list[str]:
    """A warning if the given times are typically so far from the estimates that they are not minutes."""
    pairs = [(time, estimate[position[a], position[b]]) for (a, b), time in given.items()]
    ratios = [time / usual for time, usual in pairs if time and usual >= _LEAST_COMPARED]
    if not ratios or 1 / _OTHER_UNITS < (ratio := median(ratios)) < _OTHER_UNITS:
        return []
    fact = f"Warning: the given deadheads take {ratio:.2g} times as long as their distances suggest."
    return [
        Note(
            fact, f"They should be minutes, not {'seconds' if ratio > 1 else 'hours'}.", kind="deadhead-units"
        )
    ]


def _block_gaps(timetable: Timetable) -> dict[tuple[str, str], int]:
    """The least time in which the input's own blocks get from one place to another."""
    gaps: dict[tuple[str, str], int] = {}
    for block in timetable.blocks():
        for before, after in pairwise(block):
            move, gap = (before.destination, after.origin), after.start - before.end
            if gap >= 0:
                gaps[move] = min(gap, gaps.get(move, gap))
    return gaps


def _notes(estimated: int, shortened: int, impossible: int, examples: list[str]) -> list[str]:
    notes: list[str] = []
    if estimated:
        notes.append(
            Note(
                f"Estimated {counted(estimated, 'deadhead time')} from coordinates (straight line x {DETOUR} "
                f"at {SPEED_KMH} km/h, but no slower than the trips show to be possible).",
                "Put measured times in deadheads.csv.",
                kind="estimated-deadheads",
            )
        )
    if shortened:
        notes.append(
            Note(
                f"Took {counted(shortened, 'deadhead time')} from the gaps in which the input's own blocks "
                "make the move.",
                "Times in deadheads.csv replace these.",
                kind="deadheads-from-blocks",
            )
        )
    if impossible:
        notes.append(
            Note(
                f"Buses cannot run empty where there is neither a time nor coordinates: "
                f"{counted(impossible, 'move')}, such as {examples[0]}.",
                "To allow a move, add it to deadheads.csv, or give lat and lon in places.csv.",
                kind="impossible-deadheads",
            )
        )
    return notes


def _note_cut_off(timetable: Timetable, notes: list[str]) -> None:
    depot, time = " or ".join(timetable.depots), timetable.deadhead
    terminals = sorted({place.id for place in _terminals(timetable)})
    cut_off = [
        place
        for place in terminals
        if all(None in (time(at, place), time(place, at)) for at in timetable.depots)
    ]
    if cut_off:
        notes.append(
            f"There is no time to or from the depot {depot} for {some(cut_off)}. "
            "Add both directions to deadheads.csv."
        )
