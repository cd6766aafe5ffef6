"""Why a schedule is not legal, and the least change that would help."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from runcut import Tables
from runcut.colgen import stranded_items
from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_kernels import Chains
from runcut_vehicle_crew import fleet_reasons
from runcut_vehicle_crew.agreement import ends
from runcut_vehicle_crew.audit.schedule import Audit
from runcut_vehicle_crew.checker import unholdable_tasks
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.judging import texts
from runcut_vehicle_crew.labour.declaration import LegRules
from runcut_vehicle_crew.operation.slots import COLUMNS
from runcut_vehicle_crew.operation.solution import Operation

_PROOF_SECONDS = 3
_LOWERED = ("0", "total", "share", "longest", "least", "least_share")
_MOVE_START, _MOVE_END, _START, _END, _IS_STAND = map(
    COLUMNS.index, ("move_start", "move_end", "start", "end", "is_stand")
)


def explain(problem: str, instance: Instance, solution: Any, tabulate: Callable[[], Tables]) -> list[str]:
    """Sentences for the summary of one of the three problems."""
    if instance.by_tasks:
        if solution.legal or problem == "vehicles":
            return []
        blocks = instance.given_blocks() if problem == "crews" else list(solution.blocks)
        return unholdable_tasks(instance.timetable, instance.rules, blocks)
    buses = solution.rules.operation if problem == "crews" else solution
    notes = fleet_reasons.overnight(buses) if instance.has_batteries else []
    if not getattr(buses, "blocks", buses).legal:
        notes += fleet_reasons.beyond_batteries(instance) or fleet_reasons.shortages(instance, buses)
    if problem == "vehicles" or getattr(solution, "duties", solution).legal:
        return notes
    audit = Audit(problem, instance.timetable, instance.rules, texts(tabulate()))
    audit.verdict()
    duties = solution if problem == "crews" else solution.duties_alone()
    return (
        notes
        + (unholdable(problem, instance, solution) or list(_stranded(problem, buses, duties)))
        + _least_change(audit)
    )


def unholdable(problem: str, instance: Instance, solution: Any) -> list[str]:
    """A sentence for each limit that some leg exceeds by itself. Each proves that no solution is legal.

    Other blocks would make other legs, so in `vehicle-crew` only the stretches of trips count.
    """
    if instance.by_tasks:
        return unholdable_tasks(instance.timetable, instance.rules, instance.given_blocks())
    operation = solution.rules.operation if problem == "crews" else solution
    table, layout, rules = operation.legs.table, operation.layout, instance.rules
    counts = operation.legs.present if problem == "crews" else layout.is_stretch
    moves = np.where(counts, table[:, _MOVE_END] - table[:, _MOVE_START], 0)
    is_leg = counts & (operation.legs.heads == np.arange(len(table))) & (table[:, _IS_STAND] == 0)
    legs = np.where(is_leg, table[:, _END] - table[:, _START], 0) if problem == "crews" else moves
    signed = legs + rules.sign_on + rules.sign_off
    limits: list[tuple[str, Any, Any]] = [
        ("max_worked", rules.max_worked, signed),
        ("max_spread", rules.max_spread, signed),
        ("max_stretch", rules.max_stretch, moves),
    ]
    needs = {
        "worked": signed,
        "spread": signed,
        "longest_part": signed,
        "longest_piece": legs,
        "driving": moves,
    }
    limits += [(f"require.{name}.1", ends(rules.require, name)[1], need) for name, need in needs.items()]
    limits += [
        (f"breaks.{at}.every", rule.every, moves) for at, rule in enumerate(rules.breaks) if not rule.when
    ]
    return [
        Note(
            f"No duty can hold {_named(operation, over)}: {setting} is {limit:g}, and the longest needs "
            f"{need.max():g} min "
            "with no chance of a relief.",
            f"Give --set {setting}={need.max():g}, or add relief points.",
            kind="unholdable",
        )
        for setting, limit, need in limits
        if limit is not None and len(over := np.flatnonzero(need > limit))
    ]


def narrowed(instance: Instance, rules: LegRules) -> str:
    """Why a bound of `crews` would not hold for every plain schedule, if it would not."""
    operation = rules.operation
    for block in operation.blocks:
        if len(set(instance.depots[instance.allowed[block].all(axis=0)])) > 1:
            name = instance.timetable.trips[block[0]].block
            return (
                f"There is no bound, since block {name} could run from several depots and the search keeps "
                "to one. "
                "The column `depots` of the trips would settle that."
            )
    legs = rules.table[: rules.size]
    if (
        (legs[:, _END] - legs[:, _START] < (instance.rules.unattended or 0)) & (legs[:, _IS_STAND] == 0)
    ).any() and legs[:, _IS_STAND].any():
        return (
            "There is no bound, since some legs are shorter than `unattended`, and the search does not try "
            "each order of those."
        )
    return ""


def _stranded(problem: str, operation: Operation, duties: Chains) -> Iterator[str]:
    rules = duties.rules
    assert isinstance(rules, LegRules)
    broken = [duties[duty] for duty in duties.ids if any(duties.score_of(duty)[1])]
    stranded, by_rule = (
        set(stranded_items(duties, [leg for own in broken for leg in own], _PROOF_SECONDS) or ()),
        dict[str, list[int]](),
    )
    for own in (own for own in broken if not stranded.isdisjoint(own)):
        names = " and ".join(name for name, amount in rules.account(own).violations.items() if amount)
        by_rule.setdefault(names, []).extend(rules.slots[leg] for leg in own if leg in stranded)
    for names, slots in by_rule.items():
        where = "" if problem == "crews" else "On these blocks, "
        fact = f"{where}no legal duty can hold {_named(operation, slots)}. The nearest duties break {names}."
        yield Note(fact[0].upper() + fact[1:], kind="unholdable")


def _named(operation: Operation, slots: Any) -> str:
    trips, table = operation.instance.timetable.trips, operation.legs.table
    names = [
        f"{clock(int(table[slot, _MOVE_START]))} by trip {trips[operation.layout.trips[slot]].id}"
        for slot in slots
    ]
    return f"{counted(len(names), 'leg')} (at {some(names, 5)})"


def _least_change(audit: Audit) -> list[str]:
    wanted: dict[str, Any] = {}
    for remedies in (audit.remedies, *(duty.remedies for duty in audit.duties)):
        for key, value in remedies.items():
            wanted[key] = (min if key.rpartition(".")[2] in _LOWERED else max)(wanted.get(key, value), value)
    if not wanted:
        return []
    broken = {
        fault.rule for own in (audit.violations, *(duty.violations for duty in audit.duties)) for fault in own
    }
    others = sorted(rule for rule in broken if not any(f"{key}.".startswith(f"{rule}.") for key in wanted))
    rest = f" It would still break {', '.join(others)}." * bool(others)
    flags = " ".join(f"--set {key}={value:g}" for key, value in sorted(wanted.items()))
    return [
        Note(
            "The least change of the rules that would admit these duties is:",
            f"{flags}.{rest}" if rest else flags,
            kind="least-change",
            settings=wanted,
        )
    ]
