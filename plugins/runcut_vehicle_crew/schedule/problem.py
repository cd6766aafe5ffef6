"""The problem `vehicle-crew`."""

from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Tables, Verdict
from runcut_vehicle_crew.problems import TimetableProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random
    from runcut_vehicle_crew.instance import Instance
    from runcut_vehicle_crew.schedule.solution import Schedule


class VehicleCrew(TimetableProblem):
    """Bus blocks and drivers' duties together."""

    name = "vehicle-crew"
    general_methods = False
    outputs: ClassVar = {"blocks": ["block", "trip"], "duties": ["duty", "trip"]}

    def construct(self, data: "Instance", random: "Random") -> "Schedule":
        """Greedy blocks, and greedy duties on them."""
        from runcut_vehicle_crew.blocks.rules import BlockRules, cheapest_blocks
        from runcut_vehicle_crew.schedule.solution import Schedule

        return Schedule(data, cheapest_blocks(BlockRules(data)))

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier blocks and duties, less what no longer fits."""
        from runcut_vehicle_crew.resuming import resume_schedule

        return resume_schedule(data, tables, notes)

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The blocks, the duties and their events."""
        from runcut_vehicle_crew.schedule.fleet import join_blocks
        from runcut_vehicle_crew.tables import Tabulation

        if data.rules.vehicle * data.rules.vehicle_weight == 0:
            solution = solution.clone()
            join_blocks(solution)
        table = Tabulation(data, list(solution.blocks), solution.duty_trips)
        return {"blocks": table.blocks(), "duties": table.duties(), "events": table.events()}

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the blocks and duties, and verify their hours and events."""
        from runcut_vehicle_crew.checker import check_vehicle_crew

        return check_vehicle_crew(data.timetable, data.rules, tables)

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some trip or pinned task fits no duty.

        Other blocks make other tasks, so only a trip by itself or a pinned block proves anything.
        """
        from runcut_vehicle_crew.checker import unholdable_tasks

        rules, longest = data.rules, int((data.end - data.start).max(initial=0))
        room = min(rules.max_worked, rules.max_spread) - rules.sign_on - rules.sign_off
        if longest > min(room, rules.max_stretch or room):
            return not first.legal
        pinned = [first.blocks[block] for block in first.blocks.ids if first.blocks.is_pinned(block)]
        return bool(pinned and unholdable_tasks(data.timetable, rules, pinned))

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """The tasks that fit no duty, with remedies."""
        from runcut_vehicle_crew.checker import unholdable_tasks

        return [] if solution.legal else unholdable_tasks(data.timetable, data.rules, list(solution.blocks))
