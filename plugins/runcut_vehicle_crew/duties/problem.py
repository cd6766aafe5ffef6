"""The problem `crews`."""

from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables, Verdict
from runcut_vehicle_crew.problems import TimetableProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random
    from runcut_vehicle_crew.instance import Instance


class Crews(TimetableProblem):
    """Drivers' duties on the timetable's own blocks."""

    name = "crews"
    outputs: ClassVar = {"duties": ["duty", "trip"]}

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable, and refuse it unless a bus can run each of its blocks."""
        instance = super().load(source, rules)
        instance.given_blocks()
        return instance

    def construct(self, data: "Instance", random: "Random") -> Any:
        """Give each task in turn to the duty where it is cheapest."""
        from runcut_vehicle_crew.duties.start import first_duties

        return first_duties(data, data.given_blocks())

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier duties, less what no longer fits."""
        from runcut_vehicle_crew.resuming import resume_crews

        return resume_crews(data, tables, notes)

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The duties and their events."""
        from runcut_vehicle_crew.tables import Tabulation

        blocks = data.given_blocks()
        names = [data.timetable.trips[block[0]].block for block in blocks]
        table = Tabulation(data, blocks, solution.rules.trips_of(solution), block_names=names)
        return {"duties": table.duties(), "events": table.events()}

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the duties, and verify their hours and events."""
        from runcut_vehicle_crew.checker import check_crews

        return check_crews(data.timetable, data.rules, tables)

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some task fits no duty."""
        return bool(self.explain(data, first))

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """The tasks that fit no duty, with remedies."""
        from runcut_vehicle_crew.checker import unholdable_tasks

        return [] if solution.legal else unholdable_tasks(data.timetable, data.rules, data.given_blocks())
