"""A week's plan, as the report and the exports see it."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path

from runcut import Result
from runcut_transit.model.timetable import Ends, Timetable


@dataclass
class ServiceDay:
    """The dates that run the same trips, and their result of `vehicle-crew`."""

    name: str
    dates: list[datetime.date]
    timetable: Timetable
    result: Result


@dataclass
class Plan:
    """A week's service days and roster.

    `roster` is a result of `rostering`. Its day 1 is `monday`, and its day types are the days' names.
    """

    feed: Path
    monday: datetime.date
    days: list[ServiceDay]
    roster: Result | None = None
    summary: list[str] = field(default_factory=list)
    """The outcome, in a planner's words."""
    notes: list[str] = field(default_factory=list)
    """Each assumption, with the way to replace it."""
    fleet_bound: int | None = None
    """No legal plan has fewer buses on its busiest day."""
    ends: Ends = field(default_factory=dict, repr=False)
    """Trips' first and last rows in stop_times.txt, if they were read already."""
    weeks: int = 1

    @property
    def results(self) -> list[Result]:
        """The days' results, and then the roster's."""
        return [day.result for day in self.days] + ([self.roster] if self.roster else [])

    @property
    def legal(self) -> bool:
        """A plan that was cut short has no roster, and is not."""
        return self.roster is not None and all(result.legal for result in self.results)
