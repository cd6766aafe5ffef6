"""What `vehicles`, `crews` and `vehicle-crew` share: their input and their rules."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables, Verdict
from runcut_transit.rendering import TIMETABLE_OPTIONS, BusProblem
from runcut_vehicle_crew.rules import Rules

if TYPE_CHECKING:
    from runcut_vehicle_crew.instance import Instance


EVENTS = {"events": ["block", "kind", "trip", "start", "end", "from", "to"]}
PIECES = EVENTS | {"pieces": ["duty", "block", "start", "end"]}


class TimetableProblem(BusProblem["Instance"]):
    """A problem on one day's timetable, under the rules of blocks and duties."""

    Rules = Rules
    sample_input = "sample:town"
    rule_sets = "blocks-and-duties"
    options = TIMETABLE_OPTIONS
    alternative: ClassVar[Mapping[str, Sequence[str]]] = PIECES
    derived = ("blocks", "events", "pieces", "charges", "battery")
    time_columns = ("start", "end", "pull_out", "pull_in", "sign_on", "sign_off", "time")
    _task: ClassVar[str]
    """Which of the three it is, whatever a subclass is named."""

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable or a day of a feed."""
        from runcut_transit import load_timetable
        from runcut_vehicle_crew.instance import Instance

        instance = Instance(
            load_timetable(source, one_day=True, operations=True), rules, self._task == "crews"
        )
        if not instance.by_tasks:
            from runcut_vehicle_crew.blocks.given import require_links
            from runcut_vehicle_crew.fleet_reasons import unused_chargers

            require_links(instance)
            source.notes += unused_chargers(instance)
        return instance

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the solution by trip or by its pieces, and verify what follows from that."""
        from runcut_vehicle_crew.judging import judge

        return judge(self._task, data, tables)

    def sheets(self, data: "Instance", tables: Tables) -> Tables:
        """With the places' names beside their ids, and a sheet with one row for each duty."""
        from runcut_vehicle_crew.sheets import for_people

        return for_people(data.timetable, tables)

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """Why the solution is not legal and what would help, and whether the fleet can recharge overnight."""
        from runcut_vehicle_crew.reasons import explain

        return explain(self._task, data, solution, lambda: self.tabulate(data, solution))
