"""What the LPs over relaxed duties give: a bound for `crews`, and a schedule for `vehicle-crew`."""

import math
from typing import NamedTuple

from runcut_kernels import Algorithm, Chains, Search, Solution
from runcut_vehicle_crew.blocks.algorithms import frozen_blocks
from runcut_vehicle_crew.duties.lookups import route_groups
from runcut_vehicle_crew.duties.rules import DutyRules
from runcut_vehicle_crew.flow import FleetFlows
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.penalties import duty_unit
from runcut_vehicle_crew.relaxed.given import OnBlocks
from runcut_vehicle_crew.relaxed.integrated import Integrated, links_of, trips_of
from runcut_vehicle_crew.relaxed.model import solved
from runcut_vehicle_crew.schedule.solution import Schedule
from runcut_vehicle_crew.schedule.subproblems import as_schedule

_ROOT_SHARE = 0.6  # of the dive's budget
_LAST_CALL = 0.93  # the progress at which the dive takes what the LP has
_NEARLY_WHOLE = 0.9
_CREW_LINK, _OTHER_LINK = 0.15, 0.03  # units that the flow gets for keeping a link of the LP


class _Pace(NamedTuple):
    share: float
    """Of the open duties, those that a step fixes, beside those that are nearly whole."""
    rounds: int


_CAREFUL, _BRISK, _AT_ONCE = _Pace(0.03, 5), _Pace(0.08, 3), _Pace(1, 0)


class DutyBound(Algorithm):
    """Proves a bound on duties of whole tasks, unless the search has one."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def run(self, solution: Solution, search: Search) -> None:
        """Prove the bound, and change nothing."""
        if not isinstance(solution, Chains):
            raise TypeError(f"duty-bound works on the duties of `crews`, not {type(solution).__name__}")
        instance, rules = self._instance, solution.rules
        if not isinstance(rules, DutyRules) or search.bound > -math.inf or not solution.size:
            return
        if solution.size < len(rules.tasks) or rules.unit != duty_unit(instance.rules):  # a part, or weighted
            return
        upper = solution.cost if solution.legal else math.inf
        size = OnBlocks.size(instance, solution)
        found = solved(lambda grain: OnBlocks(instance, solution, grain, search.random), size, upper, search)
        if found and found[0].bound > 0:
            search.prove(min(found[0].bound, upper))


class JointDive(Algorithm):
    """Solves the LP over buses and duties, and fixes its favourite duties until all trips have one."""

    def run(self, solution: Solution, search: Search) -> None:
        """Replace the schedule. A few of its duties may be illegal."""
        schedule = as_schedule(solution, "joint-dive")
        if not isinstance(schedule, Schedule) or not _suits(schedule):
            return
        instance, size = schedule.instance, Integrated.size(schedule.instance)
        crew_cost = schedule.duties.cost

        def make(grain: int) -> Integrated:
            return Integrated(instance, crew_cost, grain, search.random, cautious=True)

        if (found := solved(make, size, schedule.cost, search, _ROOT_SHARE)) is None:
            return
        model, grain = found
        fixed = _dive(model, size.evaluations(grain), search)
        if search.stopped():
            return
        bonus = {link: _OTHER_LINK * min(flow, 1) for link, flow in model.links().items()}
        bonus |= {link: _CREW_LINK for rows in fixed for link in links_of(rows)}
        scale = schedule.unit / (instance.rules.vehicle_weight or 1)
        preferred = {link: scale * units for link, units in bonus.items()}
        blocks = FleetFlows(instance, search.stopped, preferred=preferred).blocks()
        if blocks and not search.stopped():
            schedule.replace_blocks(blocks, keep_duties=False)
            schedule.replace_duties([sorted(trips_of(rows)) for rows in fixed])
            search.offer(schedule)


def _dive(model: Integrated, evaluations: int, search: Search) -> list[list[int]]:
    """The rows of the fixed duties. Steps are careful while the budget would do for brisk ones to the end."""
    fixed: list[list[int]] = []
    pace = _BRISK
    while not search.stopped() and (new := _favourites(model, fixed, pace.share)):
        model.master.fix(new)
        fixed += new
        began = search.progress
        for _ in range(pace.rounds):
            model.round(math.inf)
            search.spend(evaluations)
        each = (search.progress - began) / max(pace.rounds, 1)
        left = sum(value for _, value in model.duties()) - len(fixed)
        steps = min(left, math.log(1 + _BRISK.share * max(left, 0)) / _BRISK.share + 1 / _BRISK.share)
        is_early = search.progress + steps * _BRISK.rounds * each < _LAST_CALL
        pace = _AT_ONCE if search.progress > _LAST_CALL else _CAREFUL if is_early else _BRISK
    return fixed


def _suits(schedule: Schedule) -> bool:
    """The LP knows no pins, earlier schedules, curved costs or limits on routes."""
    instance, blocks = schedule.instance, schedule.blocks
    is_free = not (frozen_blocks(schedule, blocks) or blocks.rules.departure_price)
    is_plain = not instance.rules.concave and len(set(route_groups(instance).tolist())) == 1
    return is_free and is_plain and instance.rules.crew_weight > 0


def _favourites(model: Integrated, fixed: list[list[int]], share: float) -> list[list[int]]:
    """Open duties of the highest values, no two of which have a row in common."""
    taken, new = {row for rows in fixed for row in rows}, list[list[int]]()
    duties = sorted((duty for duty in model.duties() if taken.isdisjoint(duty[0])), key=lambda duty: -duty[1])
    wanted = share * sum(value for _, value in duties)
    for rows, value in duties:
        if (len(new) >= wanted and value < _NEARLY_WHOLE) or value < duties[0][1] / 2:
            break
        if taken.isdisjoint(rows):
            new.append(rows)
            taken.update(rows)
    return new
