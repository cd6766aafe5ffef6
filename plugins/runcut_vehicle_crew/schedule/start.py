"""First solutions."""

from collections.abc import Iterator, Sequence

from runcut import AlgorithmPart, Context
from runcut_kernels import Chains, KindedChain, Random, Search
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.duties.first import fill_duties
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.choices import Choices
from runcut_vehicle_crew.schedule.energy import relieve_flat_buses
from runcut_vehicle_crew.schedule.plain import has_all_plain_duties, plain_vias
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.static import complete, leg_rules

_TRIES_FOR_EACH_TRIP = 100
_MOST_TRIES = 100_000
_TRIPS_IN_RETRIES = 20_000


def first_operation(instance: Instance, blocks: Sequence[Sequence[int]]) -> Operation:
    """The blocks, cut where a battery would run flat. Each piece in turn goes to the duty that suits it."""
    operation = Operation(instance, blocks, instance.rules.vehicle_weight)
    relieve_flat_buses(operation)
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


def first_duties(instance: Instance, blocks: Sequence[Sequence[int]]) -> Chains:
    """Greedy duties on given blocks. A block that leaves some of them illegal tries its other depots."""
    best = duties_on(given_operation(instance, blocks))
    tried: set[tuple[int, int]] = set()
    while len(tried) * len(instance.start) < _TRIPS_IN_RETRIES:
        untried = (own for own in _other_kinds(best) if own not in tried)
        if (choice := next(untried, None)) is None:
            break
        tried.add(choice)
        first_trip, kind = choice
        buses = _operation_of(best)
        moved = [KindedChain(own, kind) if own[0] == first_trip else own for own in buses.blocks]
        duties = duties_on(given_operation(instance, moved))
        if (_operation_of(duties).violation, duties.violation) < (buses.violation, best.violation):
            best = duties
    return best


def _operation_of(duties: Chains) -> Operation:
    assert isinstance(duties.rules, LegRules)
    operation: Operation = duties.rules.operation
    return operation


def _other_kinds(duties: Chains) -> Iterator[tuple[int, int]]:
    """For the blocks of illegal duties, their first trips with each kind of bus from another depot."""
    assert isinstance(duties.rules, LegRules)
    buses = _operation_of(duties)
    instance = buses.instance
    for duty in duties.ids if len(instance.depot_places) > 1 else ():
        legs = duties[duty] if any(duties.score_of(duty)[1]) else []
        for trip in buses.layout.trips[duties.rules.slots[legs]].tolist():
            block = buses.blocks[int(buses.blocks.owners[trip])]
            is_elsewhere = instance.depots != instance.depots[getattr(block, "kind", 0)]
            for kind in (instance.allowed[block].all(axis=0) & is_elsewhere).nonzero()[0].tolist():
                yield block[0], kind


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
        fill_duties(duties)
    return duties
