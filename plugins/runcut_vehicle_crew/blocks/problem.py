"""The problem `vehicles`."""

from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Tables
from runcut_vehicle_crew.problems import EVENTS, TimetableProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random, Solution
    from runcut_vehicle_crew.instance import Instance


class Vehicles(TimetableProblem):
    """Bus blocks for a timetable."""

    name = _task = "vehicles"
    alternative: ClassVar = EVENTS
    outputs: ClassVar = {"blocks": ["block", "trip"]}

    def construct(self, data: "Instance", random: "Random") -> "Solution":
        """Give each trip in turn to the bus where it is cheapest."""
        from runcut_kernels import Chains
        from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
        from runcut_vehicle_crew.blocks.rules import BlockRules
        from runcut_vehicle_crew.operation.solution import Operation

        blocks = cheapest_blocks(rules := BlockRules(data))
        return Operation(data, blocks) if data.has_batteries else Chains(rules, blocks)

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier blocks, less what no longer fits."""
        from runcut_vehicle_crew.resuming import Start

        return Start(self._task, data, tables, notes).vehicles()

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The blocks and their events."""
        from runcut_vehicle_crew.operation.solution import Operation
        from runcut_vehicle_crew.operation.writing import tables_of
        from runcut_vehicle_crew.tables import Tabulation

        if not data.by_tasks:
            return tables_of(solution if data.has_batteries else Operation(data, list(solution)))
        table = Tabulation(data, list(solution))
        return {"blocks": table.blocks(), "events": table.events()}

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some trip is beyond any battery."""
        from runcut_vehicle_crew.fleet_reasons import beyond_batteries

        return bool(beyond_batteries(data))
