"""The problems `vehicles`, `crews` and `vehicle-crew`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Source, Tables, Verdict
from runcut.messages import Note
from runcut_transit.rendering import TIMETABLE_OPTIONS, BusProblem
from runcut_vehicle_crew.model.rules import Rules

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random, Solution
    from runcut_vehicle_crew.checker import CheckedDay
    from runcut_vehicle_crew.checker.rulebook import Task
    from runcut_vehicle_crew.model.instance import Instance
    from runcut_vehicle_crew.model.stored import StoredDay
    from runcut_vehicle_crew.tables.resuming import Start

EVENTS = {"events": ["block", "kind", "trip", "start", "end", "from", "to"]}
PIECES = EVENTS | {"pieces": ["duty", "block", "start", "end"]}


class TimetableProblem(BusProblem["Instance"]):
    """A problem on one day's timetable, under the rules of blocks and duties."""

    Rules = Rules
    sample_input = "sample:town"
    rule_sets = "blocks-and-duties"
    options = (*TIMETABLE_OPTIONS, "depot", "roads")
    default_rules = "city"
    alternative: ClassVar[Mapping[str, Sequence[str]]] = PIECES
    derived = ("blocks", "events", "pieces", "tripless_duties", "pay", "charges", "battery", "shifts")
    time_columns = ("start", "end", "pull_out", "pull_in", "sign_on", "sign_off", "time", "timetabled")
    headline = (
        *("vehicles", "duties", "split_duties", "paid", "deadhead", "shifted", "relief_cars", "late_minutes"),
        *("block_departures", "duty_departures"),
    )
    _task: ClassVar["Task"]
    """Which of the three it is, whatever a subclass is named."""

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a timetable or a day of a feed."""
        from runcut_transit import load_timetable
        from runcut_vehicle_crew.blocks.given import require_links
        from runcut_vehicle_crew.explain.fleet import unused_chargers
        from runcut_vehicle_crew.model.delays import ASSUMED_SPREAD
        from runcut_vehicle_crew.model.instance import Instance
        from runcut_vehicle_crew.model.practice import with_practice

        timetable = load_timetable(source, one_day=True, operations=True)
        rules = rules.on(source.date).with_pay_factor()
        instance = Instance(
            with_practice(timetable, rules, source.notes), rules, self._task == "crews", timetable
        )
        require_links(instance)
        source.notes += unused_chargers(instance)
        if not timetable.delays:
            fact = f"The figures on lateness are assumed: running times spread by {ASSUMED_SPREAD:.0%}."
            source.notes.append(
                Note(fact, "Give observed ones in delays.csv.", kind="assumed-delays", weight=-1)
            )
        return instance

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """The events and the pieces, and all tables that follow from them."""
        from runcut_vehicle_crew.tables.writer import all_tables

        return all_tables(self._checked(data, self._stored(data, solution)))

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the events and the pieces, and verify what follows from them."""
        from runcut_vehicle_crew.tables.derived import wrong_cells
        from runcut_vehicle_crew.tables.importer import open_day
        from runcut_vehicle_crew.tables.memory import lateness_of, rulebook_of

        opened = open_day(rulebook_of(data, self._task), tables)
        day = self._checked(data, opened.day)
        if opened.faults:
            return Verdict(
                None, [*opened.faults, *(own for own in day.violations if own.item.startswith("trip "))]
            )
        verdict = day.verdict()
        metrics = {**verdict.metrics, **(lateness_of(day).figures if verdict.cost is not None else {})}
        return replace(verdict, metrics=metrics, discrepancies=list(wrong_cells(day, tables)))

    def renew(self, data: "Instance", tables: Tables) -> Tables:
        """All tables, from the events and the pieces."""
        from runcut_vehicle_crew.tables.importer import judged_day
        from runcut_vehicle_crew.tables.writer import all_tables, with_pins

        return with_pins(all_tables(judged_day(data, tables, self._task)), tables)

    def sheets(self, data: "Instance", tables: Tables) -> Tables:
        """With the places' names beside their ids, and a sheet with one row for each duty."""
        from runcut_vehicle_crew.tables.sheets import for_people

        return for_people(data.timetable, tables)

    def explain(self, data: "Instance", solution: Any) -> list[str]:
        """Why the solution is not legal, and what would help."""
        from runcut_vehicle_crew.explain.reasons import explain

        return explain(self._task, data, solution, lambda: self._checked(data, self._stored(data, solution)))

    def advise(self, data: "Instance", seconds: float) -> list[str]:
        """The rules that cost many buses or duties."""
        from runcut_vehicle_crew.explain.advice import costly_rules

        return costly_rules(data, self._task != "vehicles", seconds)

    def bound_covers(self, data: "Instance") -> tuple[str, str]:
        """Bounds on duties of pieces hold for plain schedules. Those on buses alone seldom depend on that."""
        rules = data.rules
        if self._task == "vehicles":
            may_call_at_chargers = data.detours and any(
                place.charger_kw for place in data.timetable.places.values()
            )
            is_whole = not (rules.concave or may_call_at_chargers or data.depot_stay_cap is not None)
        else:
            is_whole = False
        if is_whole or (rules.whole_tasks and not data.timetable.hourly):
            return "all", ""
        return "plain", "schedules with a relief or an empty run in mid-stand"

    def _stored(self, data: "Instance", solution: Any) -> "StoredDay":
        from runcut_vehicle_crew.edits.names import has_patterns, named
        from runcut_vehicle_crew.edits.night import with_night
        from runcut_vehicle_crew.schedule.export import stored_day
        from runcut_vehicle_crew.schedule.finishing import finished
        from runcut_vehicle_crew.schedule.solution import Operation
        from runcut_vehicle_crew.tables.memory import rulebook_of

        if self._task == "crews":
            day = stored_day(solution.rules.operation, solution)
        else:
            day = stored_day(
                finished(solution if isinstance(solution, Operation) else Operation(data, list(solution)))
            )
        day = with_night(rulebook_of(data, self._task), day)
        return named(self._checked(data, day)) if has_patterns(data.rules) else day

    def _checked(self, data: "Instance", day: "StoredDay") -> "CheckedDay":
        from runcut_vehicle_crew.tables.memory import checked

        return checked(data, self._task, day)

    def _start(self, data: "Instance", tables: Tables, notes: list[str]) -> "Start":
        from runcut_vehicle_crew.tables.memory import rulebook_of
        from runcut_vehicle_crew.tables.resuming import Start

        return Start(data, rulebook_of(data, self._task), tables, notes)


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
        from runcut_vehicle_crew.schedule.energy import relieve_flat_buses
        from runcut_vehicle_crew.schedule.solution import Operation

        rules = BlockRules(data)
        blocks = cheapest_blocks(rules)
        if not data.has_choices:
            return Chains(rules, blocks)
        operation = Operation(data, blocks)
        relieve_flat_buses(operation)
        return operation

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier blocks, less what no longer fits."""
        return self._start(data, tables, notes).vehicles()

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some trip is beyond any battery."""
        from runcut_vehicle_crew.explain.fleet import beyond_batteries

        return bool(beyond_batteries(data))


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
        """Give each piece in turn to the duty that suits it best."""
        from runcut_vehicle_crew.blocks.given import given_blocks
        from runcut_vehicle_crew.schedule.start import first_duties

        return first_duties(data, given_blocks(data))

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier duties, less what no longer fits."""
        return self._start(data, tables, notes).crews()

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some stretch of driving fits no duty."""
        from runcut_vehicle_crew.explain.reasons import unholdable

        return not first.legal and bool(unholdable(data, first.rules.operation))


class VehicleCrew(TimetableProblem):
    """Bus blocks and drivers' duties together."""

    name = _task = "vehicle-crew"
    general_methods = False
    move_template = Path(__file__).parent / "templates"
    outputs: ClassVar = {"blocks": ["block", "trip"], "duties": ["duty", "trip"]}

    def construct(self, data: "Instance", random: "Random") -> "Solution":
        """Greedy blocks, and greedy duties on them."""
        from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
        from runcut_vehicle_crew.blocks.rules import BlockRules
        from runcut_vehicle_crew.schedule.crewing import longest_part
        from runcut_vehicle_crew.schedule.start import first_operation

        return first_operation(data, cheapest_blocks(BlockRules(data), longest_part(data.rules)))

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Resumed":
        """The earlier blocks and duties, less what no longer fits."""
        return self._start(data, tables, notes).schedule()

    def hopeless(self, data: "Instance", first: Any) -> bool:
        """Whether some trip fits no battery or no duty."""
        from runcut_vehicle_crew.explain.fleet import beyond_batteries
        from runcut_vehicle_crew.explain.reasons import unholdable

        return not first.legal and bool(beyond_batteries(data) or unholdable(data, first))
