"""A week's plan, as the report and the exports see it."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path

from runcut import Result, Tables, Violation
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
    is_from_feed: bool = True
    """Whether `feed` is GTFS, and no table of trips."""
    fleet: Tables = field(default_factory=dict)
    """The tables `buses` and `nights`: which bus runs each block on each date, and its charges in between."""
    fleet_violations: list[Violation] = field(default_factory=list)
    is_edited: bool = False
    """Whether its trips may differ from the feed's."""
    deleted_trips: set[str] = field(default_factory=set)
    """The feed's ids of the trips that a planner took out of some day."""
    folders: list[Path] = field(default_factory=list)
    """Where its inputs are. Pages and workbooks do not show these."""

    @property
    def buses(self) -> int:
        """The number of buses that it takes."""
        named = len({row["bus"] for row in self.fleet.get("buses", ())})
        return named or int(max(day.result.metrics["vehicles"] for day in self.days))

    @property
    def results(self) -> list[Result]:
        """The days' results, and then the roster's."""
        return [day.result for day in self.days] + ([self.roster] if self.roster else [])

    @property
    def legal(self) -> bool:
        """A plan that was cut short has no roster, and is not."""
        return (
            self.roster is not None and not self.fleet_violations and all(own.legal for own in self.results)
        )
