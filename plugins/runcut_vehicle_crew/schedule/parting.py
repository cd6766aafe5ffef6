"""The last resort where duties stay illegal: more buses."""

from collections.abc import Sequence

import numpy as np

from runcut_kernels import Algorithm, Random, Search, Solution, with_kind_of
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.subproblems import with_duties

_PATIENCE = 30  # tries in a row
_EVALUATIONS_A_TRIP = 20


class PartBlocks(Algorithm):
    """Cuts blocks beside the trips of illegal duties, and makes the duties anew."""

    def run(self, solution: Solution, search: Search) -> None:
        """Keep each cut that lessens the violation, until there is none."""
        operation = with_duties(solution, "part-blocks")
        failures = 0
        while (
            failures < _PATIENCE and not search.stopped() and (trips := _trips_of_illegal_duties(operation))
        ):
            candidate = operation.clone()
            is_made = candidate.replace_blocks(_parted(operation, trips, search.random), keep_duties=False)
            search.spend(_EVALUATIONS_A_TRIP * operation.size)
            failures += 1
            if is_made and candidate.violation < operation.violation:
                failures = 0
                operation.assign(candidate)
                search.offer(operation)


def _trips_of_illegal_duties(operation: Operation) -> set[int]:
    duties = operation.duties
    assert duties is not None
    legs = [leg for duty in duties.free_ids if any(duties.score_of(duty)[1]) for leg in duties[duty]]
    return set(operation.layout.trips[np.array(legs, dtype=int)].tolist())


def _parted(operation: Operation, trips: set[int], random: Random) -> list[Sequence[int]]:
    """Every other block that has some of the trips is cut once. Linked trips stay together."""
    following = operation.instance.next
    blocks: list[Sequence[int]] = []
    for number in operation.blocks.free_ids:
        block = operation.blocks[number]
        cuts = [
            at
            for at in range(1, len(block))
            if following[block[at - 1]] < 0 and not trips.isdisjoint(block[at - 1 : at + 1])
        ]
        cut = cuts[random.below(len(cuts))] if cuts and random.below(2) else 0
        blocks += [with_kind_of(block, own) for own in (block[:cut], block[cut:]) if own]
    return blocks
