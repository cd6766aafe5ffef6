"""The problem `rostering`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables, Verdict
from runcut.messages import Note
from runcut_rostering.rules import Rules
from runcut_transit.rendering import BusProblem

if TYPE_CHECKING:
    from runcut_kernels import Random
    from runcut_rostering.encoding import EncodedInstance


class Rostering(BusProblem["EncodedInstance"]):
    """Weeks of duties for the fewest crews, with fair hours."""

    name = "rostering"
    general_methods = False
    sample_input = "sample:depot"
    move_template = Path(__file__).with_name("templates")
    sample_folder = Path(__file__).with_name("samples")
    Rules = Rules
    default_rules = "city"
    outputs: ClassVar = {"roster": ["crew", "day", "duty"]}
    headline = ("crews", "crews_bound", "open_duties", "overtime", "idle", "six_day_weeks", "wishes_denied")
    derived = ("grid", "next_history", "pay")
    time_columns = (
        "start",
        "end",
        "date",
        "last_end",
        "last_day",
        "last_sunday_off",
        "last_split",
        "last_start",
    )

    def load(self, source: Source, rules: Any) -> "EncodedInstance":
        """Read the duties, and any named crews."""
        from runcut_rostering.encoding import EncodedInstance

        return EncodedInstance.read(source, rules)

    def construct(self, data: "EncodedInstance", random: "Random") -> Any:
        """Give each duty to the first crew that can take it, hiring as needed."""
        from runcut_rostering.search.construction import completed, pinned_roster

        return completed(data.encoding, pinned_roster(data.encoding))

    def resume(self, data: "EncodedInstance", tables: Tables, notes: list[str]) -> Any:
        """The earlier roster, less what no longer fits."""
        from runcut_rostering.search.start import resumed

        return resumed(data, tables["roster"], notes)

    def tabulate(self, data: "EncodedInstance", solution: Any) -> Tables:
        """The roster, its grid and the next history."""
        from runcut_rostering.tables import tabulate

        return tabulate(data, solution)

    def renew(self, data: "EncodedInstance", tables: Tables) -> Tables:
        """All tables, from who works what."""
        from runcut_rostering.tables import renewed

        return renewed(data, tables["roster"])

    def check(self, data: "EncodedInstance", tables: Tables) -> Verdict:
        """Judge the roster, and add the bounds to the metrics."""
        from runcut_rostering.checker import check_roster

        verdict = check_roster(data, tables)
        bounds = data.encoding.bounds
        metrics = {**verdict.metrics, "crews_bound": bounds.crews, "cost_bound": bounds.cost}
        return replace(verdict, metrics=metrics)

    def cost_of(self, data: "EncodedInstance", solution: Any) -> float:
        """Without the fee by which the search puts fewer crews first."""
        return solution.hours_cost

    def hopeless(self, data: "EncodedInstance", first: Any) -> bool:
        """Whether the pins alone break a rule."""
        from runcut_rostering.search.construction import pinned_roster

        rules = data.rules  # under these two, a further duty can mend a line
        return not (rules.days_off_together or rules.cycle == "rotate" or pinned_roster(data.encoding).legal)

    def is_settled(self, data: "EncodedInstance") -> bool:
        """Whether the lines are given, so that the crews only pick."""
        return bool(data.posted)

    def narrowed(self, data: "EncodedInstance", solution: Any) -> str:
        """Picks change who works which line after the search."""
        has_picks = any(crew.picks for crew in data.crews.values())
        return "The crews picked their lines by seniority, whatever that costs." * has_picks

    def cost_parts(self, data: "EncodedInstance", metrics: Mapping[str, float]) -> dict[str, float]:
        """Overtime and idle time, changes of duty and wishes."""
        more = {
            "changes of duty": data.rules.duty_change * metrics["duty_changes"],
            "changes of start": metrics.get("start_change_cost", 0),
            "wishes": metrics.get("wish_cost", 0),
        }
        return {"overtime": metrics["overtime"], "idle time": metrics["idle"]} | {
            name: cost for name, cost in more.items() if cost
        }

    def explain(self, data: "EncodedInstance", solution: Any) -> list[str]:
        """Pins that break rules, how many crews are missing or spare, and the duties that force more."""
        from runcut_rostering.reasons import forced_crews

        return self._of_crews(data, solution) + forced_crews(data)

    def _of_crews(self, data: "EncodedInstance", solution: Any) -> list[str]:
        if self.hopeless(data, solution):
            return ["The pinned duties alone break the rules. Remove those that the violations name."]
        if solution.open:
            proved = data.encoding.bounds.crews - len(data.crews)
            return [
                Note(
                    f"The list of {len(data.crews):,} crews is {solution.unnamed:,} short for this roster"
                    + (f", and at least {proved:,} short for any. " if proved > 0 else ". ")
                    + f"Open duties: {solution.open:,}. open.csv has them, as lines for the missing crews.",
                    kind="too-few-crews",
                    weight=3,
                )
            ]
        if (spare := len(data.crews) - solution.crews) > 0 and not data.rules.use_all_crews:
            return [f"Named crews without duties: {spare:,}. The rule use_all_crews gives work to all."]
        return []
