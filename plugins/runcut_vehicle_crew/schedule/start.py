"""First solutions."""

from collections.abc import Sequence

from runcut import AlgorithmPart, Context
from runcut_kernels import Chains, Random, Search, insert_greedily
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.choices import Choices
from runcut_vehicle_crew.schedule.plain import has_all_plain_duties, plain_vias
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.static import complete, leg_rules

_TRIES_FOR_EACH_TRIP = 100
_MOST_TRIES = 100_000


def first_operation(instance: Instance, blocks: Sequence[Sequence[int]]) -> Operation:
    """The blocks, with each leg in turn given to the duty where it is cheapest."""
    operation = Operation(instance, blocks, instance.rules.vehicle_weight)
    operation.add_duties(instance.rules.crew_weight)
    complete(operation)
    return operation


def given_operation(
    instance: Instance, blocks: Sequence[Sequence[int]], choices: Choices | None = None
) -> Operation:
    """Blocks that stay as they are, with types and charges that make them legal if it finds any."""
    operation = Operation(instance, blocks, choices=choices or Choices())
    mend_buses(operation)
    operation.cut_legs()
    return operation


def mend_buses(operation: Operation) -> None:
    """A short search for legal buses. Where blocks are given, only their types and charges change."""
    if operation.legal:
        return
    moves: list[object] = ["recharge", "retype"]
    if not operation.instance.blocks_are_given:
        moves += ["detour", *({"use": "bus-moves", "move": move} for move in ("tails", "relocate"))]
    settings = {"first_temperature": 0.01, "last_temperature": 0.001, "last_penalty": 100}
    part = AlgorithmPart.model_validate({"use": "annealing", "neighborhoods": moves, **settings})
    search = Search(operation, Random(1), evaluations=min(_TRIES_FOR_EACH_TRIP * operation.size, _MOST_TRIES))
    Context(operation.instance).build(part).run(operation, search)
    operation.assign(search.best)


def duties_on(operation: Operation, filled: bool = True) -> Chains:
    """Plain chains on the legs of buses that will not change: greedy ones if `filled`, and otherwise none."""
    rules = leg_rules(operation, 1)
    rules.operation = operation
    is_plain = (operation.sequels["via"] == plain_vias(operation)).all()
    is_steered = operation.instance.rules.late_price > 0
    rules.is_restriction = is_steered or not (is_plain and has_all_plain_duties(operation, rules))
    duties = Chains(rules)
    if filled:
        insert_greedily(duties, range(rules.size))
    return duties
