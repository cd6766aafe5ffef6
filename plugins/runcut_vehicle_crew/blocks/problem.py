"""The problem `vehicles`."""

from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Tables, Verdict
from runcut_vehicle_crew.problems import TimetableProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Chains, Random
    from runcut_vehicle_crew.instance import Instance


class Vehicles(TimetableProblem):
    """Bus blocks for a timetable."""

    name = "vehicles"
    outputs: ClassVar = {"blocks": ["block", "trip"]}

    def construct(self, data: "Instance", random: "Random") -> "Chains":
        """Give each trip in turn to the bus where it is cheapest."""
        from runcut_kernels import Chains
        from runcut_vehicle_crew.blocks.rules import BlockRules, cheapest_blocks

        rules = BlockRules(data)
        return Chains(rules, cheapest_blocks(rules))

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier blocks, less what no longer fits."""
        from runcut_vehicle_crew.resuming import resume_vehicles

        return resume_vehicles(data, tables, notes)

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The blocks and their events."""
        from runcut_vehicle_crew.tables import Tabulation

        table = Tabulation(data, list(solution))
        return {"blocks": table.blocks(), "events": table.events()}

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the blocks, and verify their times and events."""
        from runcut_vehicle_crew.checker import check_vehicles

        return check_vehicles(data.timetable, data.rules, tables)
