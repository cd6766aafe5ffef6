"""Any algorithm on one half of an operation, in a search of its own."""

from runcut_kernels import Algorithm, Chains, Search, Solution
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.schedule.crewing import crew_minute
from runcut_vehicle_crew.schedule.exact import adopt, frozen_blocks
from runcut_vehicle_crew.schedule.plain import plain_vias
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.start import duties_on


class OnDuties(Algorithm):
    """Runs an algorithm on an operation's duties, with its blocks fixed."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    def run(self, solution: Solution, search: Search) -> None:
        """Give the operation the best duties that the algorithm finds."""
        operation = with_duties(solution, "on-duties")
        offset = operation.blocks.cost if operation.blocks.legal else None

        def keep(fork: Search) -> None:
            operation.replace_duties(fork.best)
            search.offer(operation)

        search.subsearch(self._algorithm, operation.duties_alone(), offset=offset, then=keep)


class OnBlocks(Algorithm):
    """Runs an algorithm on an operation's blocks, whatever that does to its duties."""

    def __init__(self, algorithm: Algorithm, keep_duties: bool) -> None:
        self._algorithm = algorithm
        self._keep_duties = keep_duties

    def run(self, solution: Solution, search: Search) -> None:
        """Give the operation the best blocks that the algorithm finds."""
        operation = with_duties(solution, "on-blocks")
        blocks = operation.blocks
        rules = blocks.rules
        assert isinstance(rules, BlockRules)
        alone = Chains(
            BlockRules(rules.instance, rules.weight) if rules.instance.has_shifts else rules, blocks
        )
        for block in set(blocks.ids) - set(blocks.free_ids):
            alone.pin(int(alone.owners[blocks[block][0]]))
        operation.replace_blocks(search.subsearch(self._algorithm, alone).best, self._keep_duties)
        search.offer(operation)


class ForCrews(Algorithm):
    """Runs an algorithm on an operation's buses, with an estimate of what they cost their crews."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    def run(self, solution: Solution, search: Search) -> None:
        """Give the operation the best buses that the algorithm finds."""
        operation = with_duties(solution, "for-crews")
        instance = operation.instance
        blocks = operation.blocks
        buses = Operation(instance, list(blocks), 1, operation.choices, crew_minute(instance.rules))
        for block in frozen_blocks(operation, blocks):
            buses.blocks.pin(int(buses.blocks.owners[blocks[block][0]]))
        best = search.subsearch(self._algorithm, buses).best
        assert isinstance(best, Operation) and isinstance(blocks.rules, BlockRules)
        adopt(operation, best.blocks, search, bool(blocks.rules.anchors), best.choices)
        search.offer(operation)


class OnPlainLegs(Algorithm):
    """Runs an algorithm for its bound, on the legs of `crews` as a plain schedule has them."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    def run(self, solution: Solution, search: Search) -> None:
        """Prove what the algorithm proves there."""
        rules = getattr(solution, "rules", None)
        if not (isinstance(rules, LegRules) and rules.operation and rules.is_restriction):
            self._algorithm.run(solution, search)
            return
        operation = rules.operation
        choices = operation.choices._replace(vias=dict(enumerate(plain_vias(operation).tolist())))
        plain = Operation(rules.instance, list(operation.blocks), choices=choices)
        plain.cut_legs()
        if not (duties := duties_on(plain)).rules.is_restriction:
            search.prove(search.subsearch(self._algorithm, duties).bound)


def with_duties(solution: Solution, part: str) -> Operation:
    """The solution, or a TypeError that names the `part` unless it is an operation with duties."""
    if not isinstance(solution, Operation) or solution.duties is None:
        raise TypeError(f"{part} works on an Operation of `vehicle-crew`, not {type(solution).__name__}")
    return solution
