"""The timetable's own blocks: whether a bus can run each, and which."""

from itertools import pairwise

import numpy as np

from runcut import InputError
from runcut.tables import clock
from runcut_kernels import KindedChain
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.model.instance import Instance


def given_blocks(instance: Instance) -> list[KindedChain]:
    """Each block with the cheapest kind of bus that is left. Raises `InputError` if no bus can run one."""
    rules = BlockRules(instance)
    blocks = instance.given_blocks()
    prices = [[rules.cost(KindedChain(block, kind)) for kind in range(rules.kinds)] for block in blocks]
    costs = np.array([[np.inf if any(broken) else cost for cost, broken in own] for own in prices])  # type: ignore[misc, arg-type]
    for at in np.flatnonzero(np.isinf(costs).all(axis=1))[:1]:
        remedy = "Correct the input or the rules, or solve `vehicle-crew` to make new blocks."
        name = instance.timetable.trips[blocks[at][0]].block
        raise InputError(f"block {name} {obstacle(instance, rules, blocks[at])}. {remedy}")
    left = np.array([np.inf if kind.count is None else kind.count for kind in instance.kinds])
    kinds = {}
    for at in np.argsort(np.isfinite(costs).sum(axis=1), kind="stable").tolist():
        spare = np.where(left > 0, costs[at], np.inf)
        kinds[at] = int(np.argmin(spare if np.isfinite(spare).any() else costs[at]))
        left[kinds[at]] -= 1
    return [KindedChain(block, kinds[at]) for at, block in enumerate(blocks)]


def require_links(instance: Instance) -> None:
    """Raises `InputError` if a bus cannot go on from some trip to its `next`."""
    linked = np.flatnonzero(instance.next >= 0)
    rules = BlockRules(instance)
    trips = instance.timetable.trips
    for trip in linked[rules.connections(linked, instance.next[linked])["lack"] > 0][:1]:
        why = _why(instance, trip, instance.next[trip], instance.depots[instance.allowed[trip].argmax()])
        raise InputError(
            f"trip {trips[trip].id} goes on as {trips[trip].next}, but no bus can run both: {why}"
        )


def obstacle(instance: Instance, rules: BlockRules, block: list[int]) -> str:
    """Why no bus can run a block, as the end of a sentence."""
    trips = instance.timetable.trips
    shared = instance.allowed[block].all(axis=0)
    if not shared.any():
        return "has trips that no one bus type and depot may all run"
    kind = int(shared.argmax())
    for trip in (
        trips[at] for at in np.flatnonzero(instance.next >= 0) if at in block or instance.next[at] in block
    ):
        if (trip.id, trip.next) not in pairwise(trips[at].id for at in block):
            return f"parts trip {trip.id} from its next, {trip.next}"
    lacks = rules.connections(block[:-1], block[1:], kind)["lack"]
    if not lacks.any():
        return f"has no deadhead from or to its depot, {instance.kinds[kind].depot}"
    first = block[(at := int(lacks.argmax()))]
    second = block[at + 1]
    a = trips[first]
    b = trips[second]
    return (
        f"cannot run trip {a.id} (ends {clock(a.end)} at {a.destination}) and then trip {b.id} "
        f"(starts {clock(b.start)} at {b.origin}): {_why(instance, first, second, instance.depots[kind])}"
    )


def _why(instance: Instance, first: int, second: int, depot: int) -> str:
    here = instance.destination[first]
    there = instance.origin[second]
    rules = instance.rules
    gap = instance.start[second] - instance.end[first]
    move = instance.travel[here, there]
    least = instance.recovery[first]
    if gap < 0:
        return f"they overlap by {-gap} min"
    if move < 0:
        return "no deadhead joins the two places"
    if gap - move < least:
        setting = "min_layover" if least == rules.min_layover else "a recovery time of"
        return f"{gap} min is too short for a deadhead of {move} and {setting} {least}"
    if gap - move > rules.max_layover:
        detour = instance.travel[here, depot] + instance.travel[depot, there]
        return f"the wait exceeds max_layover, and the depot and back takes {detour} min of {gap}"
    return f"the bus would change route, and interline is {rules.interline}"
