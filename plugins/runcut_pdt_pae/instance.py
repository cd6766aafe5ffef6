"""A timetable under the rules. Trips go by their number, in order of time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from runcut_pdt_pae.rules import Rules
from runcut_transit import Timetable
from runcut_transit.readers import Driver


class Piece(NamedTuple):
    """Successive trips. Pieces sort by their first trips."""

    trips: tuple[int, ...]
    start: int
    end: int
    driving: int

    @property
    def waiting(self) -> int:
        """The minutes between its trips."""
        return self.end - self.start - self.driving

    def then(self, other: "Piece") -> "Piece":
        """This piece followed by another, as one."""
        return Piece(self.trips + other.trips, self.start, other.end, self.driving + other.driving)


Duty = tuple[Piece, ...]


class Instance:
    """A timetable's trips, numbered in order of time, with the rules and any drivers.

    A place on another `day` is another place, so that days never mix.
    """

    def __init__(self, timetable: Timetable, rules: Rules, drivers: list[Driver] | None = None) -> None:
        self.timetable = timetable
        self.trips = timetable.trips
        self.rules = rules
        self.drivers = drivers
        self.ready = None if drivers is None else [driver.ready(rules.rest) for driver in drivers]
        places: dict[tuple[str, str], int] = {}
        blocks: dict[str, int] = {}
        self.origin = [places.setdefault((trip.day, trip.origin), len(places)) for trip in self.trips]
        self.destination = [places.setdefault((t.day, t.destination), len(places)) for t in self.trips]
        self.bus = [
            blocks.setdefault(trip.block, len(blocks)) if trip.block else -1 - number
            for number, trip in enumerate(self.trips)
        ]
        self.places = [timetable.places[place] for _, place in places]
        times = [(trip.start, trip.end) for trip in self.trips]
        self.legs = np.column_stack([times, self.origin, self.destination, self.bus])
        self.too_long = [number for number, (start, end) in enumerate(times) if end - start > rules.max_piece]

    def piece(self, trips: Sequence[int]) -> Piece:
        """The piece of these trips."""
        driving = sum(self.trips[trip].end - self.trips[trip].start for trip in trips)
        return Piece(tuple(trips), self.trips[trips[0]].start, self.trips[trips[-1]].end, driving)

    def connects(self, first: Piece, second: Piece) -> bool:
        """Whether a driver can work `second` after `first`, however long the gap."""
        last = first.trips[-1]
        following = second.trips[0]
        change = 0 if self.bus[last] == self.bus[following] else self.rules.change_time
        same_place = self.destination[last] == self.origin[following]
        return same_place and last < following and second.start - first.end >= change

    def continues(self, first: Piece, second: Piece) -> bool:
        """Whether `second` may come right after `first` within a piece, whatever the piece's totals."""
        return second.start - first.end <= self.rules.max_gap and self.connects(first, second)

    def price(self, driving: int, ideal: int) -> float:
        """The cost of so many minutes of driving, against the ideal."""
        return max(self.rules.unused * (ideal - driving), self.rules.overtime * (driving - ideal))

    def duty_cost(self, duty: Duty) -> float:
        """The price of a duty's driving."""
        return self.price(sum(piece.driving for piece in duty), self.rules.ideal_duty)

    def shortage(self, duties: Sequence[Duty]) -> tuple[int, int]:
        """How many duties can have no driver, and the latest start at which that many are lacking."""
        if self.ready is None or not duties:
            return 0, 0
        starts = np.sort([duty[0].start for duty in duties])
        lacking = np.arange(1, len(starts) + 1) - np.searchsorted(np.sort(self.ready), starts, side="right")
        return max(int(lacking.max()), 0), int(starts[lacking == lacking.max()][-1])
