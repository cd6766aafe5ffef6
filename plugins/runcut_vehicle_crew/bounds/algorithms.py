"""What the LPs over relaxed duties give: bounds, and by a dive a schedule."""

import math
from dataclasses import replace

import numpy as np

from runcut_kernels import Algorithm, Chains, Search, Solution
from runcut_vehicle_crew.blocks.flow import FleetFlows
from runcut_vehicle_crew.bounds.given import OnBlocks
from runcut_vehicle_crew.bounds.integrated import Integrated
from runcut_vehicle_crew.bounds.model import solved
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.model.floor import crew_floor, least_minute_cost, surely_under_way, whole_floor
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.exact import frozen_blocks
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.static import complete, leg_rules
from runcut_vehicle_crew.schedule.subproblems import with_duties

_ROOT_SHARE = 0.35  # of the dive's budget
_CREW_LINK = 0.15  # units that the flow gets for keeping a link of a fixed duty
_OTHER_LINK = 0.03  # and for keeping any other link of the LP


class DutyBound(Algorithm):
    """Proves a bound on the duties of `crews`, unless the search has one."""

    def run(self, solution: Solution, search: Search) -> None:
        """Prove the bound, and change nothing."""
        if not isinstance(solution, Chains):
            raise TypeError(f"duty-bound works on the duties of `crews`, not {type(solution).__name__}")
        rules = solution.rules
        if not (isinstance(rules, LegRules) and rules.operation and solution.size == rules.size):
            return
        if search.bound > -math.inf or not solution.size:
            return
        instance = rules.instance
        size = OnBlocks.size(instance, rules.size)
        found = solved(lambda step: OnBlocks(instance, solution.cost, step, search.random), size, search)
        search.prove(max(found[0].bound if found else 0, crew_floor(instance)))


class WholeBound(Algorithm):
    """Proves a quick bound by the flow of buses, and then that of the LP of both halves.

    Pins and prices on deviations only raise the cost, so it holds under those too.
    """

    def run(self, solution: Solution, search: Search) -> None:
        """Prove the bound, and change nothing."""
        operation = with_duties(solution, "whole-bound")
        instance = operation.instance
        rules = instance.rules
        search.prove(_by_flows(instance, search))
        if instance.has_shifts or not rules.crew_weight:
            return

        def make(step: int) -> Integrated:
            return Integrated(
                instance, operation.duties.cost, fewest_buses(instance, search), step, search.random
            )

        if found := solved(make, Integrated.size(instance), search):
            search.prove(found[0].bound)


def _by_flows(instance: Instance, search: Search) -> float:
    """Each minute in which a bus needs a driver costs at least a duty's cheapest minute.

    So the cheapest blocks at that price bound buses and crews together. Where the peak needs more duties than
    the minutes do, `whole_floor` may be higher.
    """
    rules = instance.rules
    if not rules.vehicle_weight or instance.has_shifts:
        return whole_floor(instance, 0)
    price = rules.crew_weight * least_minute_cost(rules)
    in_service = price * int((instance.end - instance.start).sum())
    has_chargers = any(place.charger_kw for place in instance.timetable.places.values())
    knows_each_stand = not (instance.timetable.hourly or (instance.detours and has_chargers))
    bounds = [whole_floor(instance, 0)]
    if knows_each_stand:
        flows = FleetFlows(instance, search.stopped, crew_minute=price / rules.vehicle_weight)
        bounds.append(rules.vehicle_weight * flows.bound + in_service)
    is_peaked = rules.crew_weight * crew_floor(instance) > 1.001 * in_service
    if search.bound == -math.inf and (is_peaked or not knows_each_stand):
        bounds.append(whole_floor(instance, FleetFlows(instance, search.stopped).bound))
    return max(bounds)


def fewest_buses(instance: Instance, search: Search) -> int:
    """A number of buses that no schedule is below."""
    fleet = tuple(replace(kind, cost=None, km_cost=0) for kind in instance.timetable.fleet)
    rules = instance.rules.counting_buses().model_copy(update={"split_block_share": None})
    bound = FleetFlows(Instance(replace(instance.timetable, fleet=fleet), rules), search.stopped).bound
    return math.ceil(max(bound - 1e-6, surely_under_way(instance)[1].max()))


class JointDive(Algorithm):
    """Solves the LP over buses and duties, and fixes its favourite duties until all trips have one."""

    def run(self, solution: Solution, search: Search) -> None:
        """Replace the schedule. A few of its duties may be illegal."""
        operation = with_duties(solution, "joint-dive")
        if not _suits(operation):
            return
        instance = operation.instance
        size = Integrated.size(instance, cautious=True)

        def make(step: int) -> Integrated:
            return Integrated(instance, operation.duties.cost, 0, step, search.random, cautious=True)

        if (found := solved(make, size, search, _ROOT_SHARE)) is None:
            return
        model, step = found

        def price() -> None:
            model.round()
            search.spend(size.evaluations(step))

        fixed = model.master.dive(price, lambda rows: bool(model.rows.is_driven[rows].any()), search)
        if search.stopped():
            return
        bonus = {link: _OTHER_LINK * min(flow, 1) for link, flow in model.links().items()}
        bonus |= {link: _CREW_LINK for rows in fixed for link in model.links_of(rows)}
        scale = operation.unit / (instance.rules.vehicle_weight or 1)
        preferred = {link: scale * units for link, units in bonus.items()}
        blocks = FleetFlows(instance, search.stopped, preferred=preferred).blocks()
        if blocks and not search.stopped():
            operation.replace_blocks(blocks, keep_duties=False)
            complete(operation, _duties(operation, model, fixed))
            search.offer(operation)


def _duties(operation: Operation, model: Integrated, fixed: list[list[int]]) -> Chains:
    """Each leg goes to the duty that has its row. One of a link with no crew goes to the crew of its trip."""
    rules = leg_rules(operation, operation.instance.rules.crew_weight)
    layout = operation.layout
    rows = model.rows
    slots = np.arange(layout.size)
    own = layout.slots[layout.trips]
    row_of = np.where(slots < own["first"], rows.comes[layout.trips], rows.goes[layout.trips])
    stretches = np.flatnonzero(layout.is_stretch)
    row_of[stretches[np.argsort(layout.trips[stretches], kind="stable")]] = rows.driven
    duty_of = np.full(rows.count, -1)
    for duty, covered in enumerate(fixed):
        duty_of[covered] = duty
    duty_of[rows.comes] = np.where(duty_of[rows.comes] < 0, duty_of[rows.comes + 1], duty_of[rows.comes])
    duty_of[rows.goes] = np.where(duty_of[rows.goes] < 0, duty_of[rows.goes - 1], duty_of[rows.goes])
    chains: list[list[int]] = [[] for _ in range(len(fixed) + 1)]
    for leg, duty in enumerate(duty_of[row_of[rules.slots[: rules.size]]].tolist()):
        chains[duty].append(leg)
    return Chains(rules, chains[:-1])


def _suits(operation: Operation) -> bool:
    """The LP knows no pins, earlier schedules, curved costs, batteries, shifts, lateness, quotas, or limits
    on routes or pieces.
    """
    instance = operation.instance
    rules = instance.rules
    is_free = not (frozen_blocks(operation, operation.blocks) or operation.blocks.rules.deviation_price)
    limits_pieces = not {"pieces", "shortest_piece", "routes"}.isdisjoint(rules.require)
    is_plain = not (rules.concave or instance.has_choices or rules.quotas or limits_pieces)
    return (
        is_free
        and is_plain
        and rules.crew_weight > 0
        and not instance.route_classes(rules.route_change).any()
    )
