"""Exact blocks, and the vehicle-crew paper's descent."""

from typing import Any

from runcut_kernels import Algorithm, Chains, Mix, RandomDescent, Search, Solution, with_kind_of
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.floor import prove_floor
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.schedule.solution import Schedule


class ExactBlocks(Algorithm):
    """The cheapest blocks by minimum-cost flow, around any that are pinned."""

    def run(self, solution: Solution, search: Search) -> None:
        """Replace the blocks, and prove the bound that they give."""
        from runcut_vehicle_crew.flow import FleetFlows

        chains, rules = _blocks_of(solution, "exact-blocks")
        anchors, frozen = rules.anchors, frozen_blocks(solution, chains)
        if search.seconds_left == 0 or (anchors and search.stopped()):  # a start is then only mended
            return
        bonus = rules.departure_price / rules.weight if rules.weight else rules.departure_price
        has_duties = getattr(solution, "duties", None) is not None
        preferred = {pair: bonus for pair in anchors.items() if pair[1] >= 0} if bonus else None
        flows = FleetFlows(
            rules.instance, search.stopped, [chains[block] for block in frozen], preferred, rules.crew_minute
        )
        blocks = flows.blocks()
        search.spend()
        if blocks is None:
            return
        exact, kept = chains.clone(), {chains[block][0] for block in frozen}
        exact.replace(set(exact.ids) - set(frozen), [block for block in blocks if block[0] not in kept])
        if bonus:
            _restore_ends(exact, [trip for trip, after in anchors.items() if after < 0])
        if isinstance(solution, Schedule | Operation) and has_duties:
            if not (frozen or bonus or rules.crew_minute):
                prove_floor(rules.instance, flows.bound, search)
            if not search.stopped():  # new duties take a while
                adopt(solution, exact, search, resumed=bool(anchors))
        else:
            if isinstance(solution, Operation):
                adopt(solution, exact, search, resumed=bool(anchors))
            elif search.prefers(exact, chains) if anchors else not search.prefers(chains, exact):
                chains.assign(exact)
            if not (frozen or bonus or rules.crew_minute):
                search.offer(solution)
                if exact.legal:
                    flows.tighten(list(exact))
                if flows.bound >= 0:
                    search.prove(rules.weight * flows.bound)
        search.offer(solution)


def frozen_blocks(solution: Solution, blocks: Chains) -> list[int]:
    """The pinned blocks, and those that a pinned duty works on."""
    held = set()
    if (duties := getattr(solution, "duties", None)) is not None:
        trips = solution.layout.trips if isinstance(solution, Operation) else range(blocks.size)
        held = {
            blocks.chain_of(trips[task])
            for duty in duties.ids
            if duties.is_pinned(duty)
            for task in duties[duty]
        }
    return [block for block in blocks.ids if blocks.is_pinned(block) or block in held]


def _restore_ends(blocks: Chains, ends: list[int]) -> None:
    """The flow rewards the start's links, but cannot see the price of going on after its last trips."""
    for trip in ends:
        block = blocks.chain_of(trip)
        if block is not None and not blocks.is_pinned(block):
            trips = blocks[block]
            cut = trips.index(trip) + 1
            if (
                blocks.price(
                    [block], halves := [with_kind_of(trips, trips[:cut]), with_kind_of(trips, trips[cut:])]
                )[0]
                < -1e-9
            ):
                blocks.replace([block], halves)


def adopt(
    schedule: Schedule | Operation, blocks: Chains, search: Search, resumed: bool, waits: Any = None
) -> None:
    """A start gives way only to a schedule that is better as a whole."""
    options = {"waits": waits} if isinstance(schedule, Operation) else {}
    if not resumed:
        schedule.replace_blocks(blocks, keep_duties=False, **options)
        return
    candidate: Any = schedule.clone()
    if candidate.replace_blocks(blocks, True, **options) and search.prefers(candidate, schedule):
        schedule.assign(candidate)


class TripDescent(Algorithm):
    """Random descent with a patience of trips x buses."""

    def __init__(self, mix: Mix) -> None:
        self._mix = mix

    def run(self, solution: Solution, search: Search) -> None:
        """Descend from the solution."""
        chains, rules = _blocks_of(solution, "trip-descent")
        RandomDescent(self._mix, rules.size * len(chains)).run(solution, search)


def _blocks_of(solution: Solution, part: str) -> tuple[Chains, BlockRules]:
    chains = solution.blocks if isinstance(solution, Schedule | Operation) else solution
    if not (isinstance(chains, Chains) and isinstance(chains.rules, BlockRules)):
        raise TypeError(f"{part} works on blocks: use it for `vehicles` or `vehicle-crew`")
    return chains, chains.rules
