"""Any algorithm on one half of a schedule, as plain Chains in a search of their own."""

from runcut_kernels import Algorithm, Chains, Search, Solution
from runcut_vehicle_crew.blocks.algorithms import adopt, frozen_blocks
from runcut_vehicle_crew.operation.crewing import crew_minute
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.schedule.solution import Schedule


class OnDuties(Algorithm):
    """Runs an algorithm on a schedule's duties, with its blocks fixed."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    def run(self, solution: Solution, search: Search) -> None:
        """Give the schedule the best duties that the algorithm finds."""
        schedule = as_schedule(solution, "on-duties")
        duties = schedule.duties_alone()
        offset = schedule.blocks.cost if schedule.blocks.legal else None

        def keep(fork: Search) -> None:
            schedule.replace_duties(fork.best)
            search.offer(schedule)

        search.subsearch(self._algorithm, duties, offset=offset, then=keep)


class OnBlocks(Algorithm):
    """Runs an algorithm on a schedule's blocks, whatever that does to its duties."""

    def __init__(self, algorithm: Algorithm, keep_duties: bool) -> None:
        self._algorithm, self._keep_duties = algorithm, keep_duties

    def run(self, solution: Solution, search: Search) -> None:
        """Give the schedule the best blocks that the algorithm finds."""
        schedule = as_schedule(solution, "on-blocks")
        alone = (
            Chains(schedule.blocks.rules, schedule.blocks)
            if isinstance(schedule, Operation)
            else schedule.blocks.clone()
        )
        for block in (block for block in schedule.blocks.ids if schedule.blocks.is_pinned(block)):
            alone.pin(int(alone.owners[schedule.blocks[block][0]]))
        blocks = search.subsearch(self._algorithm, alone).best  # no duties, so no trace
        schedule.replace_blocks(blocks, self._keep_duties)
        search.offer(schedule)


class ForCrews(Algorithm):
    """Runs an algorithm on a schedule's buses, with an estimate of what they cost their crews."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    def run(self, solution: Solution, search: Search) -> None:
        """Give the schedule the best buses that the algorithm finds."""
        schedule = as_schedule(solution, "for-crews")
        instance, blocks = schedule.instance, schedule.blocks
        vias, charges = schedule.waits if isinstance(schedule, Operation) else (None, None)
        buses = Operation(instance, list(blocks), 1, vias, charges, crew_minute(instance.rules))
        for block in frozen_blocks(schedule, blocks):
            buses.blocks.pin(int(buses.blocks.owners[blocks[block][0]]))
        best = search.subsearch(self._algorithm, buses).best
        adopt(schedule, best.blocks, search, bool(blocks.rules.anchors), best.waits)  # type: ignore[attr-defined]
        search.offer(schedule)


def as_schedule(solution: Solution, part: str) -> Schedule | Operation:
    """The solution, or a TypeError that names the `part` unless it is a schedule."""
    if not isinstance(solution, Schedule | Operation) or solution.duties is None:
        raise TypeError(f"{part} works on a Schedule of `vehicle-crew`, not {type(solution).__name__}")
    return solution
