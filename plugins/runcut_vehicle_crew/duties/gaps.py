"""What lies before, between and behind a duty's legs, as expressions: travel, signing and pauses."""

from typing import Any, Literal

import numpy as np

from runcut_kernels import Expression, Rows, Step, Table, maximum, where
from runcut_transit import DAY
from runcut_vehicle_crew.duties.meters import COUNTED, NEVER, Pause
from runcut_vehicle_crew.duties.outlining import split_rows
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.measures import Span
from runcut_vehicle_crew.model.rules import Rules


class Gaps:
    """The tables of places and travel. `one` and `other` are the rows of two legs that follow each other."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        self._instance = instance
        self._rules = rules
        self.places = Rows(
            breaks=instance.breaks,
            relief=instance.relief,
            group=instance.place_group,
            loss=instance.break_loss,
        )
        self.travel = Table(instance.crew_travel)
        """It has -1 where there is no way."""
        self.has_seconds = bool(instance.seconds.any())
        self._leads = Table(instance.travel) if rules.whole_tasks else self.travel
        self._change = Table(np.array(rules.change)[instance.peak])
        self._split_places = None
        if rules.split_at_depot and any(place.rest_room for place in instance.timetable.places.values()):
            self._split_places = Table(np.vstack(list(instance.split_places)))
            self._split_rows = Table(split_rows(instance))

    def overrun(self, column: Expression) -> Any:
        """A column of overruns, or 0 if the timetable has no seconds."""
        return column if self.has_seconds else 0

    def change_time(self, time: Expression) -> Expression:
        """The minutes to change to a bus that is taken at this time."""
        return self._change[time - DAY * (time // DAY)]

    def signing(self, setting: Literal["sign_on", "sign_off"], place: Expression, depot: Expression) -> Any:
        """The minutes of signing on or off, for a piece that begins or ends at a place."""
        in_street, at_depot = self._rules.signing(setting)
        return in_street if in_street == at_depot else where(place == depot, at_depot, in_street)

    def lead(self, step: Step, here: Expression, there: Expression) -> Any:
        """The worked minutes of travel from the depot to the first leg, or back from the last."""
        if not self._rules.report_at_depot:
            return 0
        step.forbid("travel", COUNTED * (self._leads[here, there] < 0))
        return maximum(self._leads[here, there], 0)

    def split_place(self, one: Any, other: Any) -> Any:
        """The depot or the rest room at which a split would be spent."""
        if self._split_places is None:
            return one.depot
        return self._split_places[self._split_rows[one.depot] + one.destination, other.origin]

    def sets_out(self, one: Any, other: Any, travel: Any, changes: Any) -> Any:
        """When the travel of a paid gap begins."""
        due = other.start - self._rules.change_is_work * changes * self.change_time(other.start)
        rests_first = self.places[one.destination].breaks
        if self._rules.whole_tasks:
            rests_first = 1 - self.places[other.origin].breaks
        return where(rests_first, maximum(due - travel, one.end), one.end)

    def unpaid(self, one: Any, other: Any) -> tuple[Any, Any]:
        """When the gap would be unpaid if it were the split."""
        if not self._rules.split_at_depot:
            travel = maximum(self.travel[one.destination, other.origin], 0)
            return one.end, other.start - self._rules.paid_travel * travel
        place = self.split_place(one, other)
        there = self.travel[one.destination, place]
        back = self.travel[place, other.origin]
        start = one.end + there + self.signing("sign_off", one.destination, one.depot)
        end = other.start - back - self.signing("sign_on", other.origin, one.depot)
        return start, end - NEVER * ((there < 0) | (back < 0))

    def pause(self, start: Any, end: Any, place: Expression, on_bus: bool) -> Pause:
        """The pause that some time at a place comes to."""
        own = self.places[place]
        length = own.breaks * maximum(end - start - own.loss, 0)
        return Pause(start + own.loss, end, length, on_bus, relieved=own.relief if on_bus else True)

    def pause_between(self, one: Any, other: Any, travel: Any, changes: Any) -> Pause:
        """It is taken before the travel if it can be. Between whole tasks it spans the whole gap."""
        start = one.end + self.overrun(one.last_overrun)
        end = other.start
        if self._rules.change_is_work:
            end = end - changes * self.change_time(other.start)
        here = self.places[one.destination].breaks
        if self._rules.whole_tasks:
            rest = end - start - travel
            if self._rules.break_length == 0:
                rest = where(rest >= 0, maximum(rest, 1))
            return Pause(start, end, where(here | self.places[other.origin].breaks, maximum(rest, 0)), False)
        place = where(here, one.destination, other.origin)
        return self.pause(where(here, start, start + travel), where(here, end - travel, end), place, False)

    def spans_between(self, one: Any, other: Any, travel: Any) -> list[Span]:
        """The waiting and the travel of a paid gap."""
        leaves = where(self.places[one.destination].breaks, other.start - travel, one.end)
        return [
            Span("waiting", one.end, leaves),
            Span("travel", leaves, leaves + travel),
            Span("waiting", leaves + travel, other.start),
        ]
