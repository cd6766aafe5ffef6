"""Why a schedule is not legal, and the least change that would help."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from runcut.colgen import stranded_items
from runcut.messages import Note, some
from runcut.tables import clock
from runcut_kernels import Chains
from runcut_transit import slips
from runcut_vehicle_crew.checker import CheckedDay
from runcut_vehicle_crew.duties.columns import COLUMN
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.explain import fleet
from runcut_vehicle_crew.explain.open_work import pieces_to_leave
from runcut_vehicle_crew.model.agreement import ends
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.solution import Operation

_PROOF_SECONDS = 3
_LOWERED = ("0", "total", "share", "longest", "least", "least_share")
_MOVE_START = COLUMN["move_start"]
_START = COLUMN["start"]
_END = COLUMN["end"]


def explain(problem: str, instance: Instance, solution: Any, checked: Callable[[], CheckedDay]) -> list[str]:
    """Sentences for the summary of one of the three problems."""
    buses = solution.rules.operation if problem == "crews" else solution
    notes = fleet.overnight(checked()) if instance.has_batteries else []
    if not getattr(buses, "blocks", buses).legal:
        notes += fleet.beyond_batteries(instance) or fleet.shortages(instance, buses)
    if problem == "vehicles" or getattr(solution, "duties", solution).legal:
        return notes
    duties = solution if problem == "crews" else solution.duties_alone()
    notes += unholdable(instance, buses) or _stranded(problem, buses, duties)
    if any(getattr(note, "details", {}).get("is_slip") for note in notes):
        return notes
    return notes + pieces_to_leave(buses, duties) + _least_change(checked())


def unholdable(instance: Instance, operation: Operation) -> list[str]:
    """A sentence for each limit that some driving exceeds by itself. Each proves that no solution is legal.

    Empty runs and stands could be timed otherwise, so only the stretches of trips count. Whole tasks on given
    blocks are as they are.
    """
    rules = instance.rules
    table = operation.legs.table
    if rules.whole_tasks and instance.blocks_are_given:
        is_leg = operation.legs.present & (operation.legs.heads == np.arange(len(table)))
        minutes = np.where(is_leg, table[:, _END] - table[:, _START], 0)
    else:
        minutes = np.where(
            operation.layout.is_stretch, table[:, COLUMN["move_end"]] - table[:, _MOVE_START], 0
        )
    driving = np.where(
        operation.legs.present, np.minimum(table[:, COLUMN["move_end"]] - table[:, _MOVE_START], minutes), 0
    )
    signed = minutes + rules.least_signing
    least_allowance = min(
        *rules.signing("sign_on"), *rules.signing("sign_off")
    )  # A split duty's parts have one each.
    limits: list[tuple[str, Any, Any]] = [
        ("max_worked", rules.max_worked, signed),
        ("max_spread", rules.max_spread, signed),
        ("max_stretch", rules.max_stretch, minutes),
    ]
    needs = {
        "worked": signed,
        "spread": signed,
        "longest_part": minutes + least_allowance,
        "longest_piece": minutes,
        "driving": driving,
    }
    limits += [(f"require.{name}.1", ends(rules.require, name)[1], need) for name, need in needs.items()]
    limits += [
        (f"breaks.{at}.every", rule.every, driving) for at, rule in enumerate(rules.breaks) if not rule.when
    ]
    slipped = {trip.id for trip in slips(instance.timetable)}
    notes: list[str] = []
    for setting, limit, need in limits:
        if limit is not None and len(over := np.flatnonzero(need > limit)):
            fact = (
                f"No duty can hold {_named(operation, over)}: {setting} is {limit:g}, and the longest "
                f"needs {need.max():g} min with no chance of a relief."
            )
            remedy = f"Give --set {setting}={need.max():g}, or add relief points."
            trip = instance.timetable.trips[operation.layout.trips[need.argmax()]].id
            if trip in slipped:
                remedy = f"Correct the slip in trip {trip}'s time, or give --without-trips {trip}."
            notes.append(Note(fact, remedy, kind="unholdable", weight=3, is_slip=trip in slipped))
    return notes


def _stranded(problem: str, operation: Operation, duties: Chains) -> Iterator[str]:
    rules = duties.rules
    assert isinstance(rules, LegRules)
    broken = [duties[duty] for duty in duties.ids if any(duties.score_of(duty)[1])]
    stranded = set(stranded_items(duties, [leg for own in broken for leg in own], _PROOF_SECONDS) or ())
    by_rule = dict[str, list[int]]()
    for own in (own for own in broken if not stranded.isdisjoint(own)):
        names = " and ".join(name for name, amount in rules.account(own).violations.items() if amount)
        by_rule.setdefault(names, []).extend(rules.slots[leg] for leg in own if leg in stranded)
    for names, slots in by_rule.items():
        where = "On these blocks, " if problem != "crews" else ""
        where += "" if operation.instance.rules.whole_tasks else "with empty runs and reliefs timed as here, "
        fact = f"{where}no legal duty can hold {_named(operation, slots)}. The nearest duties break {names}."
        yield Note(fact[0].upper() + fact[1:], kind="unholdable", weight=3)


def _named(operation: Operation, slots: Any) -> str:
    trips = operation.instance.timetable.trips
    starts = operation.legs.table[:, _MOVE_START]
    names = [
        f"trip {trips[operation.layout.trips[slot]].id} from {clock(int(starts[slot]))}" for slot in slots
    ]
    return f"the work on {some(names, 5)}"


def _least_change(day: CheckedDay) -> list[str]:
    wanted: dict[str, Any] = {}
    for remedies in (day.remedies, *(duty.remedies for duty in day.duties.values())):
        for key, value in remedies.items():
            wanted[key] = (min if key.rpartition(".")[2] in _LOWERED else max)(wanted.get(key, value), value)
    if not wanted:
        return []
    broken = {fault.rule for fault in day.violations}
    others = sorted(rule for rule in broken if not any(f"{key}.".startswith(f"{rule}.") for key in wanted))
    rest = f" It would still break {', '.join(others)}." * bool(others)
    flags = " ".join(f"--set {key}={value:g}" for key, value in sorted(wanted.items()))
    return [
        Note(
            "The least change of the rules that would admit these duties is:",
            f"{flags}.{rest}" if rest else flags,
            kind="least-change",
            weight=3,
            settings=wanted,
        )
    ]
