"""The problem `pdt-pae`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables, Verdict
from runcut_pdt_pae.rules import Rules
from runcut_transit.rendering import TIMETABLE_OPTIONS, BusProblem

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random
    from runcut_pdt_pae.instance import Instance
    from runcut_pdt_pae.plan import Plan


class PdtPae(BusProblem["Instance"]):
    """Trips into pieces of work, and one or two pieces to each driver."""

    name = "pdt-pae"
    general_methods = False
    sample_input = "sample:town"
    Rules = Rules
    options = TIMETABLE_OPTIONS
    outputs: ClassVar = {"duties": ["duty", "piece", "trip"]}
    derived = ("drivers",)
    time_columns = ("start", "end", "previous_end")

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable, and its drivers if it has one day."""
        from runcut_pdt_pae.instance import Instance
        from runcut_transit import load_timetable
        from runcut_transit.readers import read_drivers

        timetable = load_timetable(source, network=False)
        drivers = read_drivers(source)
        days = len({trip.day for trip in timetable.trips})
        if drivers is not None and days > 1:
            source.notes.append(f"The drivers are left out: they serve one day, and the trips have {days}.")
        if source.path.is_file() and drivers is None and source.path.with_name("drivers.csv").is_file():
            source.notes.append("The drivers.csv beside the input is not read. Put it in an input folder.")
        return Instance(timetable, rules, None if days > 1 else drivers)

    def construct(self, data: "Instance", random: "Random") -> "Plan":
        """Greedy pieces, each a duty of its own: pairing them is left to the methods."""
        from runcut_pdt_pae.paper.greedy import greedy_pieces
        from runcut_pdt_pae.plan import Plan

        trips = sorted(set(range(len(data.trips))) - set(data.too_long))
        return Plan(data, [(piece,) for piece in greedy_pieces(data, [data.piece([trip]) for trip in trips])])

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier duties, less what no longer fits."""
        from runcut_pdt_pae.resuming import resume

        return resume(data, tables, notes)

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The duties, and tomorrow's list of drivers if there is one."""
        from runcut_pdt_pae.tables import tabulate

        return tabulate(solution)

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the duties, and verify the times and the drivers' ends."""
        from runcut_pdt_pae.checker import check, wrong_cells

        ended = None if data.drivers is None else {d.name: d.previous_end for d in data.drivers}
        verdict = check(data.trips, data.rules, ended, tables["duties"])
        return replace(verdict, discrepancies=wrong_cells(data.trips, tables))

    def cost_parts(self, data: "Instance", metrics: Mapping[str, float]) -> dict[str, float]:
        """Unused time and overtime."""
        return {
            "unused time": metrics["unused_minutes"] * data.rules.unused,
            "overtime": metrics["overtime_minutes"] * data.rules.overtime,
        }

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """The trips that no piece can hold, and the drivers who are missing."""
        from runcut_pdt_pae.tables import explain

        return explain(solution)
