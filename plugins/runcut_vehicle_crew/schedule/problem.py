"""The problem `vehicle-crew`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Tables
from runcut_vehicle_crew.problems import TimetableProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random, Solution
    from runcut_vehicle_crew.instance import Instance


class VehicleCrew(TimetableProblem):
    """Bus blocks and drivers' duties together."""

    name = _task = "vehicle-crew"
    general_methods = False
    move_template = Path(__file__).parents[1] / "templates"
    outputs: ClassVar = {"blocks": ["block", "trip"], "duties": ["duty", "trip"]}

    def construct(self, data: "Instance", random: "Random") -> "Solution":
        """Greedy blocks, and greedy duties on them."""
        from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
        from runcut_vehicle_crew.blocks.rules import BlockRules
        from runcut_vehicle_crew.operation.start import first_operation
        from runcut_vehicle_crew.schedule.solution import Schedule

        blocks = cheapest_blocks(BlockRules(data))
        return Schedule(data, blocks) if data.by_tasks else first_operation(data, blocks)

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier blocks and duties, less what no longer fits."""
        from runcut_vehicle_crew.resuming import Start

        return Start(self._task, data, tables, notes).schedule()

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The blocks and the duties, with their pieces and events."""
        from runcut_vehicle_crew.operation.writing import tables_of
        from runcut_vehicle_crew.schedule.fleet import join_blocks
        from runcut_vehicle_crew.tables import Tabulation

        if not data.by_tasks:
            return tables_of(solution, solution.duties_alone())
        if data.rules.vehicle * data.rules.vehicle_weight == 0:
            solution = solution.clone()
            join_blocks(solution)
        table = Tabulation(data, list(solution.blocks), solution.duty_trips)
        return {
            "blocks": table.blocks(),
            "duties": table.duties(),
            "pieces": table.pieces(),
            "events": table.events(),
        }

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some trip or pinned task fits no duty.

        Other blocks make other tasks, so only a trip by itself or a pinned block proves anything.
        """
        from runcut_vehicle_crew.checker import unholdable_tasks
        from runcut_vehicle_crew.fleet_reasons import beyond_batteries
        from runcut_vehicle_crew.reasons import unholdable

        if not data.by_tasks:
            return not first.legal and bool(beyond_batteries(data) or unholdable(self._task, data, first))
        rules, longest = data.rules, int((data.end - data.start).max(initial=0))
        room = min(rules.max_worked, rules.max_spread) - rules.sign_on - rules.sign_off
        if longest > min(room, rules.max_stretch or room):
            return not first.legal
        pinned = [first.blocks[block] for block in first.blocks.ids if first.blocks.is_pinned(block)]
        return bool(pinned and unholdable_tasks(data.timetable, rules, pinned))
