"""Whole schedules: every trip once, every block and duty legal, and the caps kept."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from runcut import Row, Tables, Verdict, Violation
from runcut_transit import Timetable
from runcut_vehicle_crew.audit.figures import most_at_once
from runcut_vehicle_crew.checker.blocks import Block, Task
from runcut_vehicle_crew.checker.derived import wrong_cells
from runcut_vehicle_crew.checker.duties import Duty
from runcut_vehicle_crew.checker.terms import Terms, cap
from runcut_vehicle_crew.rules import Rules


def check_vehicles(timetable: Timetable, rules: Rules, tables: Tables) -> Verdict:
    """Judge the table `blocks`."""
    audit = _Audit(timetable, rules, tables)
    if not audit.covers(tables["blocks"], "block"):
        return audit.verdict(None)
    audit.check_blocks(tables["blocks"])
    audit.check_depot_stays()
    audit.itemise(audit.blocks)
    return audit.verdict(audit.metrics["vehicle_cost"])


def check_crews(timetable: Timetable, rules: Rules, tables: Tables) -> Verdict:
    """Judge the table `duties` on the timetable's own blocks, whose depot stays are not capped."""
    audit = _Audit(timetable, rules, tables)
    given = [{"block": trip.block, "trip": trip.id} for trip in timetable.trips]
    if not all([audit.covers(given, "block"), audit.covers(tables["duties"], "duty")]):
        return audit.verdict(None)
    audit.check_duties(tables["duties"], audit.check_blocks(given))
    audit.itemise(audit.duties)
    audit.metrics["vehicles"] = audit.metrics[
        "peak_vehicles"
    ]  # one bus may run several of an operator's blocks
    return audit.verdict(audit.metrics["crew_cost"])


def check_vehicle_crew(timetable: Timetable, rules: Rules, tables: Tables) -> Verdict:
    """Judge the tables `blocks` and `duties`."""
    audit = _Audit(timetable, rules, tables)
    if not all([audit.covers(tables["blocks"], "block"), audit.covers(tables["duties"], "duty")]):
        return audit.verdict(None)
    tasks = audit.check_blocks(tables["blocks"])
    audit.check_depot_stays()
    audit.check_duties(tables["duties"], tasks)
    audit.itemise(audit.blocks, rules.vehicle_weight)
    audit.itemise(audit.duties, rules.crew_weight)
    buses, crews = audit.metrics["vehicle_cost"], audit.metrics["crew_cost"]
    return audit.verdict(rules.vehicle_weight * buses + rules.crew_weight * crews)


class _Audit:
    def __init__(self, timetable: Timetable, rules: Rules, tables: Tables) -> None:
        self.terms, self.tables = Terms(timetable, rules), tables
        self.numbers = {trip.id: number for number, trip in enumerate(timetable.trips)}
        self.violations: list[Violation] = []
        self.metrics: dict[str, float] = {}
        self.blocks: list[Block] = []
        self.duties: list[Duty] = []

    def verdict(self, cost: float | None) -> Verdict:
        wrong = [] if cost is None else wrong_cells(self.terms, self.tables, self.blocks, self.duties)
        return Verdict(cost, self.violations, self.metrics, wrong)

    def itemise(self, priced: Iterable[Block | Duty], weight: float = 1) -> None:
        """Adds the parts of the cost that are not zero, as metrics that sum to it."""
        totals: dict[str, float] = defaultdict(float)
        for item in priced:
            for part, amount in item.costs.items():
                totals[part] += amount
        self.metrics |= {f"cost_{part}": weight * total for part, total in totals.items() if weight * total}

    def covers(self, rows: Sequence[Row], column: str) -> bool:
        """Whether the rows put every trip in exactly one block, or duty, and name no other trip."""
        counts = Counter(row["trip"] for row in rows if row[column] not in ("", None))
        faults = [(trip, 1, f"is in no {column}") for trip in self.numbers if trip not in counts]
        for trip, count in counts.items():
            if trip not in self.numbers:
                faults.append((trip, count, f"is in a {column} but not in the timetable"))
            elif count > 1:
                faults.append((trip, count - 1, f"is given a {column} {count} times"))
        self.violations += [Violation("cover", f"trip {trip}", by, fault) for trip, by, fault in faults]
        return not faults

    def check_blocks(self, rows: Sequence[Row]) -> list[Task]:
        members = defaultdict(list)
        for row in rows:
            members[row["block"]].append(self.numbers[row["trip"]])
        blocks = self.blocks = [Block(self.terms, name, numbers) for name, numbers in members.items()]
        self.violations += [violation for block in blocks for violation in block.violations]
        tasks = [task for block in blocks for task in block.tasks]
        out = zip((t.start for t in tasks if t.pulls_out), (t.end for t in tasks if t.pulls_in), strict=True)
        self.metrics |= {
            "vehicles": len(blocks),
            "blocks": len(blocks),
            "peak_vehicles": most_at_once(out)[0],
            "vehicle_cost": sum(block.cost for block in blocks),
            "deadhead": sum(block.deadhead_minutes for block in blocks),
            "depot_stays": sum(block.depot_stays for block in blocks),
        }
        return tasks

    def check_depot_stays(self) -> None:
        if (share := self.terms.rules.split_block_share) is not None:
            self._check_cap("split_block_share", "depot_stays", cap(share, self.terms.fleet))

    def check_duties(self, rows: Sequence[Row], tasks: list[Task]) -> None:
        held = self._tasks_by_duty(rows, tasks)
        duties = self.duties = [Duty(self.terms, name, own) for name, own in held.items()]
        self.violations += [violation for duty in duties for violation in duty.violations]
        self.metrics |= {
            "tasks": len(tasks),
            "duties": len(duties),
            "split_duties": sum(duty.is_split for duty in duties),
            "paid": sum(duty.paid for duty in duties),
            "overtime": sum(duty.overtime for duty in duties),
            "crew_cost": sum(duty.cost for duty in duties),
        }
        self._measure_pieces(tasks)
        if (share := self.terms.rules.split_duty_share) is not None:
            self._check_cap("split_duty_share", "split_duties", cap(share, len(duties)))
        if (share := self.terms.rules.split_duties_per_vehicle) is not None:
            self._check_cap("split_duties_per_vehicle", "split_duties", cap(share, self.terms.fleet))

    def _measure_pieces(self, tasks: Sequence[Task]) -> None:
        """A crew that goes on with the same bus stays in it, but for the split."""
        terms, after = self.terms, {a.rank: b for a, b in pairwise(tasks) if not a.pulls_in}
        gaps = [
            (a, b, duty.is_split and b.start - a.end == duty.unpaid)
            for duty in self.duties
            for a, b in pairwise(duty.tasks)
        ]
        attended = {
            a.rank: b.start - a.end for a, b, is_split in gaps if after.get(a.rank) is b and not is_split
        }
        left = [
            a
            for a in tasks
            if a.rank in after and a.rank not in attended and not terms.places[a.destination].park
        ]
        self.metrics |= {
            "pieces": len(tasks) - len(attended),
            "platform": sum(task.end - task.start for task in tasks) + sum(attended.values()),
            "worked": sum(duty.worked for duty in self.duties),
            "driverless": sum(after[a.rank].start - a.end for a in left if a.destination != terms.depot),
            "unpaid_travel": sum(
                terms.timetable.crew_travel(a.destination, b.origin) or 0
                for a, b, is_split in gaps
                if is_split
            ),
        }

    def _tasks_by_duty(self, rows: Sequence[Row], tasks: list[Task]) -> dict[str, list[Task]]:
        """A task goes to the duty of its first trip, and its other trips must be there too."""
        duty_of = {row["trip"]: row["duty"] for row in rows}
        held = defaultdict(list)
        for task in tasks:
            duty = duty_of[task.trips[0].id]
            held[duty].append(task)
            for trip in task.trips[1:]:
                if duty_of[trip.id] != duty:
                    fault = (
                        f"takes trip {trip.id} of block {task.block} from duty {duty}, "
                        f"though no relief is possible after trip {task.trips[0].id}"
                    )
                    self.violations.append(Violation("relief", f"duty {duty_of[trip.id]}", 1, fault))
        return held

    def _check_cap(self, rule: str, metric: str, allowed: int) -> None:
        if (count := self.metrics[metric]) > allowed:
            fault = f"has {count} {metric.replace('_', ' ')} where the cap is {allowed}"
            self.violations.append(Violation(rule, "the schedule", count - allowed, fault))
