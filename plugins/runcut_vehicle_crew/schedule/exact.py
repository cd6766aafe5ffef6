"""Exact blocks, alone or in an operation."""

from runcut_kernels import Algorithm, Chains, Search, Solution, with_kind_of
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.model.floor import whole_floor
from runcut_vehicle_crew.schedule.choices import Choices
from runcut_vehicle_crew.schedule.solution import Operation


class ExactBlocks(Algorithm):
    """The cheapest blocks by minimum-cost flow, around any that are pinned."""

    def run(self, solution: Solution, search: Search) -> None:
        """Replace the blocks, and prove the bound that they give."""
        from runcut_vehicle_crew.blocks.flow import FleetFlows

        chains, rules = blocks_of(solution, "exact-blocks")
        instance = rules.instance
        anchors = rules.anchors
        frozen = frozen_blocks(solution, chains)
        if search.seconds_left == 0 or (anchors and search.stopped()):  # A start is then only mended.
            return
        bonus = rules.deviation_price / (rules.weight or 1)
        preferred = {pair: bonus for pair in anchors.items() if pair[1] >= 0} if bonus else None
        flows = FleetFlows(
            instance, search.stopped, [chains[own] for own in frozen], preferred, rules.crew_minute
        )
        blocks = flows.blocks()
        search.spend()
        if blocks is None:
            return
        exact = Chains(rules, [chains[block] for block in frozen])
        kept = {chains[block][0] for block in frozen}
        exact.replace((), [block for block in blocks if block[0] not in kept])
        if bonus:
            _restore_ends(exact, [trip for trip, after in anchors.items() if after < 0 and trip not in kept])
        proves = not (frozen or bonus or rules.crew_minute or instance.has_shifts)
        if isinstance(solution, Operation) and solution.duties is not None:
            if proves:
                search.prove(whole_floor(instance, flows.bound))
            if not search.stopped():  # New duties take a while.
                adopt(solution, exact, search, resumed=bool(anchors))
            search.offer(solution)
            return
        if isinstance(solution, Operation):
            adopt(solution, exact, search, resumed=bool(anchors))
        else:
            adopt_chains(chains, exact, search, resumed=bool(anchors))
        search.offer(solution)
        if proves and exact.legal:
            flows.tighten(list(exact))
        if proves and flows.bound >= 0:
            search.prove(rules.weight * flows.bound)


def adopt_chains(chains: Chains, exact: Chains, search: Search, resumed: bool) -> None:
    """Take the blocks of `exact` unless they are worse. A start gives way only to better ones."""
    pinned = {chains[block][0] for block in chains.ids if chains.is_pinned(block)}
    candidate = chains.clone()
    candidate.replace(candidate.free_ids, [block for block in exact if block[0] not in pinned])
    if search.prefers(candidate, chains) if resumed else not search.prefers(chains, candidate):
        chains.assign(candidate)


def frozen_blocks(solution: Solution, blocks: Chains) -> list[int]:
    """The pinned blocks, and those that a pinned duty works on."""
    held = set()
    if isinstance(solution, Operation) and (duties := solution.duties) is not None:
        legs = [leg for duty in duties.ids if duties.is_pinned(duty) for leg in duties[duty]]
        held = {blocks.chain_of(trip) for trip in solution.layout.trips[legs].tolist()}
    return [block for block in blocks.ids if blocks.is_pinned(block) or block in held]


def _restore_ends(blocks: Chains, ends: list[int]) -> None:
    """The flow rewards the start's links, but cannot see the price of going on after its last trips."""
    for trip in ends:
        block = blocks.owners[trip]
        trips = blocks[block]
        cut = trips.index(trip) + 1
        halves = [with_kind_of(trips, trips[:cut]), with_kind_of(trips, trips[cut:])]
        if blocks.price([block], halves)[0] < -1e-9:
            blocks.replace([block], halves)


def adopt(
    operation: Operation, blocks: Chains, search: Search, resumed: bool, choices: Choices | None = None
) -> None:
    """Give an operation new blocks. A start gives way only to a schedule that is better as a whole."""
    if not resumed:
        operation.replace_blocks(blocks, False, choices)
        return
    candidate = operation.clone()
    if candidate.replace_blocks(blocks, True, choices) and search.prefers(candidate, operation):
        operation.assign(candidate)


def blocks_of(solution: Solution, part: str) -> tuple[Chains, BlockRules]:
    """A solution's blocks and their rules, or a TypeError that names the `part`."""
    chains = solution.blocks if isinstance(solution, Operation) else solution
    if not (isinstance(chains, Chains) and isinstance(chains.rules, BlockRules)):
        raise TypeError(f"{part} works on blocks: use it for `vehicles` or `vehicle-crew`")
    return chains, chains.rules
