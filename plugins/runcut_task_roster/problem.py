"""The problem `task-roster`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables, Verdict
from runcut.messages import some
from runcut_task_roster.rules import DRIVER_COST, Rules
from runcut_transit.rendering import TIMETABLE_OPTIONS, BusProblem

if TYPE_CHECKING:
    from runcut_kernels import Random
    from runcut_task_roster.instance import Instance


class TaskRoster(BusProblem["Instance"]):
    """Tasks go to the fewest drivers over several weeks, with the fewest unused paid hours."""

    name = "task-roster"
    headline = ("drivers", "drivers_bound", "unused_minutes")
    general_methods = False
    sample_input = "sample:tasks"
    move_template = Path(__file__).with_name("templates")
    Rules = Rules
    options = TIMETABLE_OPTIONS
    outputs: ClassVar = {"roster": ["crew", "day", "trip"]}
    derived = ("weeks", "drivers")
    time_columns = ("start", "end", "previous_end")

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read the tasks of a week, and any drivers."""
        from runcut_task_roster.reader import read_instance

        return read_instance(source, rules)

    def construct(self, data: "Instance", random: "Random") -> Any:
        """Give each task to a driver who can take it, using as few as a greedy pass can."""
        from runcut_task_roster.roster import Roster
        from runcut_task_roster.start import first_owners

        return Roster(data, first_owners(data))

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> Any:
        """The earlier drivers, for the tasks that are still there."""
        from runcut_task_roster.roster import Roster
        from runcut_task_roster.start import resumed_owners

        return Roster(data, resumed_owners(data, tables["roster"], notes))

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The roster, each driver's weeks, and the next history."""
        from runcut_task_roster.tables import roster_tables

        return roster_tables(data, solution.owners)

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the roster, and verify the weeks and the history."""
        from runcut_task_roster.checker import check_roster

        return check_roster(data, tables["roster"], tables)

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether counting shows that no roster is legal."""
        return not first.legal and bool(_obstacles(data))

    def cost_parts(self, data: "Instance", metrics: Mapping[str, float]) -> dict[str, float]:
        """Drivers and unused time."""
        return {"drivers": DRIVER_COST * metrics["drivers"], "unused time": metrics["unused_minutes"]}

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """Why the roster is illegal, with a remedy."""
        if solution.legal:
            return []
        more = "add drivers to drivers.csv, " if data.listed else ""
        return _obstacles(data) or [f"No legal roster was found: {more}allow more time or relax the rules."]


def _obstacles(data: "Instance") -> list[str]:
    """Why no roster can be legal, where counting shows it."""
    from runcut_task_roster.bounds import fewest_drivers

    rules = data.rules
    most = min(rules.max_day, rules.max_week)
    if long := {task.name: None for task in data.tasks if task.end - task.start > most}:
        return [f"No driver may work more than {most} minutes in a day. Cut these tasks: {some(long)}."]
    fewest = fewest_drivers(data)
    if fewest > data.pool:
        return [
            f"The tasks need at least {fewest} drivers, and drivers.csv lists {data.pool}. "
            f"Add {fewest - data.pool} or more, or remove the file to take on any number."
        ]
    if fewest * rules.min_week > data.minutes[data.of_days(0, 7)].sum():
        return [
            f"The tasks need at least {fewest} drivers, and cannot fill their weeks. Raise weekly_unused."
        ]
    return []
