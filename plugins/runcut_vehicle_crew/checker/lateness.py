"""How late a day's trips leave when others run long, and through which connections that spreads."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut_vehicle_crew.checker.day import CheckedDay
from runcut_vehicle_crew.checker.duties import CheckedDuty
from runcut_vehicle_crew.checker.timeline import PlacedPiece
from runcut_vehicle_crew.model.delays import delays_of
from runcut_vehicle_crew.model.stored import Move

Floats = NDArray[np.float64]

LATE = 5
"""A trip that leaves more minutes late than this is late."""


class Break(NamedTuple):
    """A connection that fails on a `share` of the days, and loses so many `minutes` in the mean.

    Lateness comes `through` the bus or the driver, after the trip `after`. It `breaks` a trip, a relief or a
    meal.
    """

    time: int
    block: str
    duty: str
    after: str
    trip: str
    through: str
    breaks: str
    share: float
    minutes: float


class _Drive(NamedTuple):
    """One driver's part of one move."""

    start: int
    end: int
    move: Move
    piece: PlacedPiece
    duty: CheckedDuty | None


class Lateness:
    """A day, simulated on each observed or assumed day.

    A bus leaves as timetabled, but not before it is there and has its driver. Layovers and pauses absorb
    lateness.

    Attributes:
        figures: The minutes by which all trips of a day leave late, in the mean, and the share of late trips.
        breaks: The connections that fail on some day, the worst first.
    """

    def __init__(self, day: CheckedDay) -> None:
        self._rulebook = day.rulebook
        self._delays = delays_of(day.rulebook.timetable)
        self._rows = {trip.id: row for row, trip in enumerate(day.rulebook.timetable.trips)}
        self._earlier = {
            id(after): piece for duty in day.duties.values() for piece, after in pairwise(duty.pieces)
        }
        self._bus_free: dict[str, tuple[Floats, str]] = {}
        self._piece_ends: dict[int, tuple[Floats, str]] = {}
        self.breaks: list[Break] = []
        departures = [
            late for drive in sorted(_drives(day), key=lambda own: own[:2]) for late in self._drive(drive)
        ]
        late = np.array(departures).reshape(-1, self._delays.shape[1])
        self.figures = {
            "late_minutes": round(float(late.sum(axis=0).mean()), 6),
            "late_share": round(float(np.sum(late > LATE) / max(late.size, 1)), 6),
        }
        self.breaks.sort(key=lambda own: (-own.share, -own.minutes, own.time))
        del self._rulebook, self._earlier, self._piece_ends, self._bus_free

    def _drive(self, drive: _Drive) -> Iterator[Floats]:
        """Yields how late the trip leaves, if this begins one."""
        start, end, move, piece, _ = drive
        on_time = np.full(self._delays.shape[1], float(start))
        bus_free, last_trip = self._bus_free.get(piece.bus.name, (on_time, ""))
        leaves = np.maximum(bus_free, on_time)
        takes_over = id(piece) not in self._piece_ends
        self._note(drive, "bus", "relief" if takes_over else "trip", last_trip, leaves - start)
        if takes_over and (last := self._earlier.get(id(piece))) and id(last) in self._piece_ends:
            ended, drivers_trip = self._piece_ends[id(last)]
            ready = np.maximum(ended, last.end) + self._way(last, piece)
            self._note(drive, "driver", "relief", drivers_trip, ready - start)
            self._note_meal(drive, last, ended, drivers_trip)
            leaves = np.maximum(leaves, ready)
        if move.trip and start == move.start:
            yield leaves - start
        arrives = leaves + (end - start)
        if move.trip in self._rows:
            extra = self._delays[self._rows[move.trip]] * ((end - start) / max(move.end - move.start, 1))
            arrives = np.maximum(arrives + extra, leaves)
        self._bus_free[piece.bus.name] = self._piece_ends[id(piece)] = arrives, move.trip or last_trip

    def _way(self, piece: PlacedPiece, after: PlacedPiece) -> int:
        changes = piece.bus is not after.bus or piece.bus.driving(piece.end, after.start) > 0
        travel = self._rulebook.timetable.crew_travel(piece.destination, after.origin) or 0
        return travel + changes * self._rulebook.at(after.start, self._rulebook.rules.change)

    def _note_meal(self, drive: _Drive, last: PlacedPiece, ended: Floats, trip: str) -> None:
        """A duty's longest pause is its meal, which breaks when it gets shorter than the rules ask."""
        assert drive.duty
        pause = max(drive.duty.timeline.pauses, key=lambda own: own.length, default=None)
        if (
            pause
            and last.end <= pause.start <= drive.start
            and pause.length >= (meal := self._rulebook.rules.meal_length) > 0
        ):
            lost = ended - last.end - (pause.length - meal)
            self._note(drive, "driver", "meal", trip, lost, allowed=0)

    def _note(
        self, drive: _Drive, through: str, breaks: str, after: str, lost: Floats, allowed: int = LATE
    ) -> None:
        if lost.max() > allowed and (
            breaks != "trip" or (drive.move.trip and drive.start == drive.move.start)
        ):
            share = np.count_nonzero(lost > allowed) / len(lost)
            minutes = float(lost.clip(0).sum()) / len(lost)
            duty = drive.duty.name if drive.duty else ""
            block = drive.piece.bus.name
            self.breaks.append(
                Break(drive.start, block, duty, after, drive.move.trip, through, breaks, share, minutes)
            )


def _drives(day: CheckedDay) -> Iterator[_Drive]:
    """Without duties, each bus has one driver all day."""
    pieces: list[tuple[PlacedPiece, CheckedDuty | None]] = [
        (own, duty) for duty in day.duties.values() for own in duty.pieces
    ]
    for bus in () if day.duties else day.buses.values():
        pieces.append((PlacedPiece(bus.moves[0].start, bus.moves[-1].end, bus.depot, bus.depot, bus), None))
    for piece, duty in pieces:
        for move in (piece.bus.moves[at] for at in piece.bus.block.moves_within(piece.start, piece.end)):
            yield _Drive(max(move.start, piece.start), min(move.end, piece.end), move, piece, duty)
