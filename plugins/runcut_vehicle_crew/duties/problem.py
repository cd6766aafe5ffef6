"""The problem `crews`."""

from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables
from runcut_vehicle_crew.problems import TimetableProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random
    from runcut_vehicle_crew.instance import Instance


class Crews(TimetableProblem):
    """Drivers' duties on the timetable's own blocks."""

    name = _task = "crews"
    outputs: ClassVar = {"duties": ["duty", "trip"]}

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable, and refuse it unless a bus can run each of its blocks."""
        from runcut_vehicle_crew.blocks.given import given_blocks

        given_blocks(instance := super().load(source, rules))
        return instance

    def construct(self, data: "Instance", random: "Random") -> Any:
        """Give each task or leg in turn to the duty where it is cheapest."""
        from runcut_vehicle_crew.blocks.given import given_blocks
        from runcut_vehicle_crew.duties.start import first_duties
        from runcut_vehicle_crew.operation.start import duties_on, given_operation

        if data.by_tasks:
            return first_duties(data, data.given_blocks())
        return duties_on(given_operation(data, given_blocks(data)))

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier duties, less what no longer fits."""
        from runcut_vehicle_crew.resuming import Start

        return Start(self._task, data, tables, notes).crews()

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The duties, with their pieces and events."""
        from runcut_vehicle_crew.operation.writing import given_names, tables_of
        from runcut_vehicle_crew.tables import Tabulation

        if not data.by_tasks:
            return tables_of(solution.rules.operation, solution, given_names(solution.rules.operation))
        blocks = data.given_blocks()
        names = [data.timetable.trips[block[0]].block for block in blocks]
        table = Tabulation(data, blocks, solution.rules.trips_of(solution), block_names=names)
        return {"duties": table.duties(), "pieces": table.pieces(), "events": table.events()}

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some task or leg fits no duty."""
        from runcut_vehicle_crew.reasons import unholdable

        return not first.legal and bool(unholdable(self._task, data, first))

    def narrowed(self, data: "Instance", solution: Any) -> str:
        """Why the search does not see every plain schedule, if it does not."""
        from runcut_vehicle_crew.reasons import narrowed

        return "" if data.by_tasks else narrowed(data, solution.rules)
