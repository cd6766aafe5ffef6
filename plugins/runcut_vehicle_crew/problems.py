"""What `vehicles`, `crews` and `vehicle-crew` share: their input and their rules."""

from typing import TYPE_CHECKING, Any

from runcut import Source
from runcut_transit.rendering import TIMETABLE_OPTIONS, BusProblem
from runcut_vehicle_crew.rules import Rules

if TYPE_CHECKING:
    from runcut_vehicle_crew.instance import Instance


class TimetableProblem(BusProblem["Instance"]):
    """A problem on one day's timetable, under the rules of blocks and duties."""

    Rules = Rules
    rule_sets = "blocks-and-duties"
    options = TIMETABLE_OPTIONS
    derived = ("events",)
    time_columns = ("start", "end", "pull_out", "pull_in", "sign_on", "sign_off")

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable or a day of a feed."""
        from runcut_transit import load_timetable
        from runcut_vehicle_crew.instance import Instance

        return Instance(load_timetable(source, one_day=True), rules)
