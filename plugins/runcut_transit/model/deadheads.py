"""Completes a timetable with a depot and deadheads, and says what was assumed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from runcut.messages import Note, counted, some
from runcut_transit.model.depots import ASSUMED_DEPOT, with_depots
from runcut_transit.model.estimate import estimated_minutes
from runcut_transit.model.running import RunningTimes
from runcut_transit.model.timetable import IMPOSSIBLE, Place, Timetable

Deadheads = Mapping[tuple[str, str], int]
Roads = Callable[[Timetable, list[str]], tuple[NDArray[np.float64], NDArray[np.float64]]]
"""Gives the minutes in free flow and the kilometres from place to place, or NaN. It may append notes."""


def with_network(
    timetable: Timetable, given: Deadheads, notes: list[str], roads: Roads | None = None
) -> Timetable:
    """The timetable with a depot and all deadheads: those `given`, in minutes, and estimates for the rest."""
    if not timetable.depot:
        (timetable,) = with_depots([timetable], notes)
    position = {place: at for at, place in enumerate(timetable.places)}
    running = RunningTimes(timetable)
    given = {(a, b): time for (a, b), time in {**timetable.measured, **given}.items() if a != b}
    measured = {(position[a], position[b]): time for (a, b), time in given.items()}
    distance = running.distance
    if roads:
        timetable, distance = _by_road(timetable, distance, *roads(timetable, notes))
    estimate = distance
    if len(given) < len(position) * (len(position) - 1):
        estimate = estimated_minutes(running, distance, measured)
    missing = ~np.eye(len(position), dtype=bool)
    minutes = np.where(missing, np.nan_to_num(estimate, nan=np.inf), 0)
    if timetable.places[timetable.depot].name == ASSUMED_DEPOT:
        depot = position[timetable.depot]
        unknown = np.isinf(minutes[depot])
        minutes[depot, unknown] = minutes[unknown, depot] = 0
    for move, time in measured.items():
        minutes[move] = time
        missing[move] = False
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
    timetable = replace(
        timetable, measured=dict(given), _minutes=tuple(map(tuple, minutes.astype(int).tolist()))
    )
    _note_cut_off(timetable, notes)
    return timetable


def _terminals(timetable: Timetable) -> list[Place]:
    """Each terminal, as often as a trip begins or ends there."""
    return [timetable.places[place] for trip in timetable.trips for place in (trip.origin, trip.destination)]


def _by_road(
    timetable: Timetable, straight: NDArray[np.float64], minutes: NDArray[np.float64], km: NDArray[np.float64]
) -> tuple[Timetable, NDArray[np.float64]]:
    """The timetable with the roads' lengths, and the distances that stand for their times."""
    is_known = np.isfinite(minutes) & (minutes > 0)
    if not is_known.any():
        return timetable, straight
    ids = list(timetable.places)
    lengths = {(ids[a], ids[b]): round(float(km[a, b]), 3) for a, b in np.argwhere(is_known).tolist()}
    scale = np.median(straight[is_known] / minutes[is_known])
    return replace(timetable, given_km=lengths | timetable.given_km), np.where(
        is_known, scale * minutes, straight
    )


def _block_gaps(timetable: Timetable) -> dict[tuple[str, str], int]:
    """The least time in which the input's own blocks and linked trips get from one place to another."""
    trips = {trip.id: trip for trip in timetable.trips}
    links = [(trip, trips[trip.next]) for trip in timetable.trips if trip.next in trips]
    gaps: dict[tuple[str, str], int] = {}
    for before, after in [*links, *(pair for block in timetable.blocks() for pair in pairwise(block))]:
        move = before.destination, after.origin
        gap = after.start - before.end
        if gap >= 0:
            gaps[move] = min(gap, gaps.get(move, gap))
    return gaps


def _notes(estimated: int, shortened: int, impossible: int, examples: list[str]) -> list[str]:
    notes: list[str] = []
    if estimated:
        notes.append(
            Note(
                f"Estimated {counted(estimated, 'deadhead time')} from distances and the pace of the trips.",
                "Put measured times in deadheads.csv.",
                kind="estimated-deadheads",
                weight=1,
            )
        )
    if shortened:
        notes.append(
            Note(
                f"Took {counted(shortened, 'deadhead time')} from the gaps in which the input's own blocks "
                "make the move.",
                "Times in deadheads.csv replace these.",
                kind="deadheads-from-blocks",
                weight=-1,
            )
        )
    if impossible:
        notes.append(
            Note(
                f"Buses cannot run empty where there is neither a time nor coordinates: "
                f"{counted(impossible, 'move')}, such as {examples[0]}.",
                "To allow a move, add it to deadheads.csv, or give lat and lon in places.csv.",
                kind="impossible-deadheads",
                weight=1,
            )
        )
    return notes


def _note_cut_off(timetable: Timetable, notes: list[str]) -> None:
    depot = " or ".join(timetable.depots)
    time = timetable.deadhead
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
