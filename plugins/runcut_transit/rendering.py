"""The files that every bus problem writes beside its tables."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, TypeVar

from runcut import Problem, Tables
from runcut.tables import count_cells

if TYPE_CHECKING:
    from runcut import Result

__all__ = ["TIMETABLE_OPTIONS", "BusProblem"]

TIMETABLE_OPTIONS = ("without_trips", "day", "routes")
"""The `options` of a problem that reads its input with `load_timetable`."""

DataT = TypeVar("DataT")
REPORT = "report.html"
_REPORT_SECONDS_PER_CELL = 4e-7


class BusProblem(Problem[DataT]):
    """A problem whose solution folder has a report."""

    extra_files: ClassVar[Sequence[str]] = (REPORT,)

    def cost_parts(self, data: DataT, metrics: Mapping[str, float]) -> dict[str, float]:
        """The components of the cost, by name. They add up to `metrics["cost"]`."""
        parts = (name for name in metrics if name.startswith("cost_"))
        return {name.removeprefix("cost_").replace("_", " "): metrics[name] for name in parts}

    def render(self, data: DataT, result: "Result") -> Mapping[str, str | bytes]:
        """The report."""
        from runcut_transit.charts import solution_report

        return {REPORT: solution_report(result)}

    def render_seconds(self, data: DataT, tables: Tables) -> float:
        """About how long the report takes."""
        return _REPORT_SECONDS_PER_CELL * count_cells(tables)
