"""The problem `work-lines`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import InputError, Source, Tables, Verdict
from runcut_transit.rendering import TIMETABLE_OPTIONS, BusProblem
from runcut_work_lines.rules import Rules

if TYPE_CHECKING:
    from runcut_kernels import Random
    from runcut_work_lines.instance import Instance

_MOST_TRIPS = 3000  # links and assignments are dense


class WorkLines(BusProblem["Instance"]):
    """Lines of one coach trip a day, and the drivers who work them."""

    name = "work-lines"
    general_methods = False
    sample_input = "sample:coaches"
    move_template = Path(__file__).with_name("templates")
    Rules = Rules
    options = TIMETABLE_OPTIONS
    outputs: ClassVar = {"lines": ["line", "day", "trip"], "roster": ["crew", "day", "trip"]}
    derived = ("grid",)
    time_columns = ("start", "end")

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable of trips that run every day."""
        from runcut_transit import load_timetable
        from runcut_work_lines.coordinates import without_wrong_coordinates
        from runcut_work_lines.instance import Instance

        timetable = load_timetable(source, network=False, one_day=True)
        if len(timetable.trips) > _MOST_TRIPS:
            raise InputError(
                f"has {len(timetable.trips):,} trips a day, and work-lines takes up to {_MOST_TRIPS:,}. "
                "Take some of its routes, as with `runcut import --routes`",
                source.path,
            )
        if all(trip.start == trip.end for trip in timetable.trips):
            raise InputError("has no trip that takes any time", source.path)
        if rules.empty_runs:
            timetable = without_wrong_coordinates(timetable, source.notes)
            source.notes.append(
                f"An empty run covers the straight line at {rules.empty_speed:g} km/h (empty_speed), or "
                f"takes {rules.empty_minutes} minutes where a city has no coordinates (empty_minutes). "
                "It never takes longer than a trip that goes the same way."
            )
        return Instance(timetable, rules)

    def construct(self, data: "Instance", random: "Random") -> Any:
        """Lines in which each trip always has the same successor."""
        from runcut_work_lines.relink import first_lines

        return first_lines(data)

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> Any:
        """The earlier lines, and their drivers if every line is whole."""
        from runcut_work_lines.resuming import resumed_lines

        return resumed_lines(data, tables, notes)

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The lines, the roster and its grid."""
        from runcut_work_lines.staffing import drivers_of
        from runcut_work_lines.tables import tabulate

        return tabulate(data, solution.trips, drivers_of(data, solution))

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the lines and the roster."""
        from runcut_work_lines.checker import Checker

        return Checker(data.timetable, data.rules).judge(tables)

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether the timetable can be shown to have no legal lines."""
        from runcut_work_lines.diagnosis import obstacles

        return not first.legal and bool(obstacles(data))

    def cost_parts(self, data: "Instance", metrics: Mapping[str, float]) -> dict[str, float]:
        """The lines' own cost, and their empty runs."""
        empty = metrics["empty_runs"] * data.rules.empty_run_cost
        return {"lines": metrics["cost"] - empty, "empty runs": empty}

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """Why the lines are illegal, with remedies."""
        from runcut_work_lines.diagnosis import explain

        return explain(data, solution)
