"""What a crew does from signing on to signing off, worked out from its pieces."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from runcut.tables import clock
from runcut_transit import Trip
from runcut_vehicle_crew.checker.battery import Fault
from runcut_vehicle_crew.checker.buses import CheckedBus
from runcut_vehicle_crew.checker.rulebook import Rulebook
from runcut_vehicle_crew.model.measures import Span


class PlacedPiece(NamedTuple):
    """A piece, with the places at which the crew takes and leaves the bus."""

    start: int
    end: int
    origin: str
    destination: str
    bus: CheckedBus


class Pause(NamedTuple):
    """A rest that counts.

    Between whole tasks it spans the whole gap, though the travel is not in its length.
    """

    start: int
    end: int
    length: int
    place: str
    on_bus: bool = False
    relieved: bool = True
    """Whether the crew could have left the bus there."""
    is_split: bool = False
    direct_end: int | None = None
    """When a split would end for a crew that stayed where its first part ended."""


class Activity(NamedTuple):
    """Something that a crew does off the bus. Its kind is sign-on, sign-off, travel or split."""

    start: int
    end: int
    origin: str
    destination: str
    kind: str


class Unpaid(NamedTuple):
    """The part of a gap that is unpaid if it is the split, and where that is spent."""

    start: int
    end: int
    place: str


class Timeline:
    """A crew's day. `spans` fill it from end to end, and `pauses` have driving before and after them."""

    def __init__(self, rulebook: Rulebook, pieces: Sequence[PlacedPiece]) -> None:
        self._rulebook = rulebook
        self._rules = rulebook.rules
        self.depot = pieces[0].bus.depot
        self.faults: list[Fault] = []
        self.spans: list[Span] = []
        self.pauses: list[Pause] = []
        self.activities: list[Activity] = []
        self.trips: list[Trip] = []
        """Those of which it drives any part."""
        self.extra_driving: list[tuple[int, float]] = []
        """The ends of trips that seconds make longer, each with those seconds in minutes."""
        self.vehicle_changes = 0
        self.place_changes = 0
        self.unpaid_travel = 0
        self.busy = 0
        """The minutes in tasks: on a bus, but not in a stand at which it could be left."""
        gaps = [self._unpaid(piece, after) for piece, after in pairwise(pieces)]
        long_gaps = [gap for gap in gaps if gap.end - gap.start >= self._rules.split_gap]
        self.split = max(long_gaps, key=lambda gap: gap.end - gap.start, default=None)
        self._sign_on(pieces[0])
        self._drive(pieces[0])
        for (piece, after), gap in zip(pairwise(pieces), gaps, strict=True):
            self._change_over(piece, after, gap is self.split)
            self._drive(after)
        self._sign_off(pieces[-1])
        self._driven = driven = [span for span in self.spans if span.activity == "driving"]
        self.pauses = [
            own for own in self.pauses if driven and driven[0].start < own.start and own.end < driven[-1].end
        ]

    def driving(self, start: float, end: float) -> float:
        """The minutes of driving between two times."""
        parts: list[float] = [
            min(own.end, end) - max(own.start, start)
            for own in self._driven
            if own.start < end and start < own.end
        ]
        return sum(parts)

    def _travel(self, here: str, there: str, time: int, as_bus: bool = False) -> int:
        timetable = self._rulebook.timetable
        minutes = timetable.deadhead(here, there) if as_bus else timetable.crew_travel(here, there)
        if minutes is None:
            self.faults.append(
                Fault("travel", 1, f"has no way to travel {self._way(here, there)} at {clock(time)}", time)
            )
        return minutes or 0

    def _way(self, here: str, there: str) -> str:
        return f"from {self._rulebook.name_of(here)} to {self._rulebook.name_of(there)}"

    def _note(self, kind: str, start: int, end: int, here: str, there: str = "") -> None:
        if kind != "travel" or here != there:
            self.activities.append(Activity(start, end, here, there or here, kind))

    def _sign_on(self, piece: PlacedPiece) -> None:
        place = self.depot if self._rules.report_at_depot else piece.origin
        ready = piece.start - self._travel(place, piece.origin, piece.start, self._rules.whole_tasks)
        time = ready - self._rulebook.signing("sign_on", piece.origin, self.depot)
        self.spans += [Span("signing", time, ready), Span("travel", ready, piece.start)]
        self._note("sign-on", time, ready, place)
        self._note("travel", ready, piece.start, place, piece.origin)

    def _sign_off(self, piece: PlacedPiece) -> None:
        place = self.depot if self._rules.report_at_depot else piece.destination
        back = piece.end + self._travel(piece.destination, place, piece.end, self._rules.whole_tasks)
        time = back + self._rulebook.signing("sign_off", piece.destination, self.depot)
        self.spans += [Span("travel", piece.end, back), Span("signing", back, time)]
        self._note("travel", piece.end, back, piece.destination, place)
        self._note("sign-off", back, time, place)

    def _drive(self, piece: PlacedPiece) -> None:
        bus = piece.bus
        now = piece.start
        self.busy += piece.end - piece.start
        for at in bus.stands_within(piece.start, piece.end):
            stand = bus.stands[at]
            start = max(stand.start, piece.start)
            end = min(stand.end, piece.end)
            rests_from = max(stand.start + bus.overrun(at), start)
            if self._rules.whole_tasks and bus.reliefs[at] and piece.start < start and end < piece.end:
                self._rest_between_tasks(rests_from, end, 0, stand.place, stand.place)
            if start >= end:
                continue
            if start > now:
                self.spans.append(Span("driving", now, start))
            self.spans.append(Span("standing", start, end))
            self.busy -= (end - start) * bus.reliefs[at]
            now = end
            if not self._rules.whole_tasks:
                self._rest(rests_from, end, stand.place, on_bus=True)
        if piece.end > now:
            self.spans.append(Span("driving", now, piece.end))
        for at in bus.block.moves_within(piece.start, piece.end):
            if trip := self._rulebook.trips.get(bus.moves[at].trip):
                self.trips.append(trip)
                if trip.seconds[1] > trip.seconds[0] and bus.moves[at].end <= piece.end:
                    self.extra_driving.append((bus.moves[at].end, (trip.seconds[1] - trip.seconds[0]) / 60))

    def _rest(self, start: int, end: int, at: str, on_bus: bool = False) -> None:
        place = self._rulebook.places[at]
        start += place.break_loss
        if place.breaks and end > start:
            self.pauses.append(Pause(start, end, end - start, at, on_bus, place.relief or not on_bus))

    def _rest_between_tasks(
        self, start: int, end: int, travel: int, here: str, there: str, is_split: bool = False
    ) -> None:
        places = self._rulebook.places
        length = end - start - travel
        if length == 0 and self._rules.break_length == 0:
            length = 1
        if length > 0 and (places[here].breaks or places[there].breaks):
            self.pauses.append(
                Pause(start, end, length, there if places[there].breaks else here, is_split=is_split)
            )

    def _unpaid(self, piece: PlacedPiece, after: PlacedPiece) -> Unpaid:
        travel = self._rulebook.timetable.crew_travel
        here = piece.destination
        there = after.origin
        if not self._rules.split_at_depot:
            paid = (travel(here, there) or 0) if self._rules.paid_travel else 0
            return Unpaid(piece.end, after.start - paid, here)
        best = Unpaid(piece.end, piece.end, here)
        for place in (self.depot, *self._rulebook.rest_rooms):
            off = travel(here, place)
            on = travel(place, there)
            if off is not None and on is not None:
                start = piece.end + off + self._rulebook.signing("sign_off", here, self.depot)
                end = after.start - on - self._rulebook.signing("sign_on", there, self.depot)
                best = Unpaid(start, end, place) if end - start > best.end - best.start else best
        return best

    def _change_over(self, piece: PlacedPiece, after: PlacedPiece, is_split: bool) -> None:
        rules = self._rules
        places = self._rulebook.places
        here = piece.destination
        there = after.origin
        gap = after.start - piece.end
        travel = self._travel(here, there, piece.end)
        changes = piece.bus is not after.bus or piece.bus.driving(piece.end, after.start) > 0
        change_time = changes * self._rulebook.at(after.start, rules.change)
        self.vehicle_changes += changes
        self.place_changes += here != there
        if (lack := change_time + travel - gap) > 0:
            fault = f"is {lack} min short of time to reach block {after.bus.name} at {clock(after.start)}"
            self.faults.append(Fault("change", lack, fault, after.start))
        if (
            not rules.crew_travel
            and not self._rulebook.same_place_group(here, there)
            and gap < rules.split_gap
        ):
            fault = f"travels {self._way(here, there)} at {clock(piece.end)}, in a gap too short for a split"
            self.faults.append(Fault("crew_travel", rules.split_gap - gap, fault, piece.end))
        ended = [
            at
            for at in piece.bus.stands_within(piece.end, piece.end)
            if piece.bus.stands[at].start == piece.end
        ]
        start = piece.end + (piece.bus.overrun(ended[0]) if ended else 0)
        end = after.start - change_time * rules.change_is_work
        if rules.whole_tasks:
            self._rest_between_tasks(start, end, travel, here, there, is_split)
        if is_split:
            self._pass_split(piece, after, travel)
            return
        leaves = after.start - travel if places[here].breaks else piece.end
        self.spans.append(Span("waiting", piece.end, leaves))
        self.spans.append(Span("travel", leaves, leaves + travel))
        self.spans.append(Span("waiting", leaves + travel, after.start))
        rests_first = not places[there].breaks if rules.whole_tasks else places[here].breaks
        leaves = max(end - travel, piece.end) if rests_first else piece.end
        self._note("travel", leaves, leaves + travel, here, there)
        if not rules.whole_tasks:
            self._rest(*((start, end - travel, here) if rests_first else (start + travel, end, there)))

    def _pass_split(self, piece: PlacedPiece, after: PlacedPiece, travel: int) -> None:
        assert self.split
        rules = self._rules
        start, end, place = self.split
        arrives = start
        leaves = end
        if rules.split_at_depot:
            arrives -= self._rulebook.signing("sign_off", piece.destination, self.depot)
            leaves += self._rulebook.signing("sign_on", after.origin, self.depot)
            self._note("travel", piece.end, arrives, piece.destination, place)
            self._note("sign-off", arrives, start, place)
            self._note("split", start, end, place)
            self._note("sign-on", end, leaves, place)
            self._note("travel", leaves, after.start, place, after.origin)
        else:
            sets_out = max(after.start - travel, start)
            self._note("split", start, sets_out, place)
            self._note("travel", sets_out, after.start, place, after.origin)
            self.unpaid_travel += 0 if rules.paid_travel else travel
        self.spans += [Span("travel", piece.end, arrives), Span("signing", arrives, start)]
        self.spans.append(Span("split", start, end))
        self.spans += [Span("signing", end, leaves), Span("travel", leaves, after.start)]
        if not rules.whole_tasks:
            direct_end = after.start - travel
            self.pauses.append(Pause(start, end, end - start, place, is_split=True, direct_end=direct_end))
