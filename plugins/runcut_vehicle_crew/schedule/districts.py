"""A large timetable as districts of neighbouring blocks, each searched as a timetable of its own.

All workers then gain at once, and each one's duties stay in the processor's cache.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from runcut.algorithms import run_side_by_side
from runcut_kernels import Algorithm, Chains, Search, Solution, with_kind_of
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.rules import Rules
from runcut_vehicle_crew.schedule.choices import Choices
from runcut_vehicle_crew.schedule.exact import blocks_of, frozen_blocks
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.static import complete, leg_rules
from runcut_vehicle_crew.schedule.subproblems import with_duties

Blocks = Sequence[Sequence[int]]


class Districts(Algorithm):
    """Searches the districts from new duties, and takes the result if it is better.

    Args:
        build: Makes a copy of the algorithm for a worker.
        trips: About how many a district has.
    """

    def __init__(self, build: Callable[[], Algorithm], trips: int) -> None:
        self._build = build
        self._copies = [build()]
        self._trips = trips

    def run(self, solution: Solution, search: Search) -> None:
        """Where the rules tie all blocks or duties together, the whole timetable is one district."""
        operation = with_duties(solution, "districts")
        workers = search.workers
        count = min(-(-operation.size // (workers * self._trips)) * workers, len(operation.blocks))
        if search.stopped() or count < 2 or not _is_separable(operation):
            self._copies[0].run(operation, search)
            return
        districts = [
            _District(operation, own) for own in _divided(operation.instance, list(operation.blocks), count)
        ]
        self._copies += [self._build() for _ in range(len(self._copies), workers)]
        turns: list[Algorithm] = [_InTurn(self._copies[at], districts[at::workers]) for at in range(workers)]
        forks = [search.fork(operation, share=1 / workers) for _ in turns]
        run_side_by_side(turns, [operation] * workers, forks, search)
        search.spend(sum(fork.evaluations for fork in forks))
        joined = _joined(operation, districts)
        if search.prefers(joined, operation) or not joined.legal:
            operation.assign(joined)
        search.offer(operation)


class _District:
    """Some blocks of an operation, and what a search has made of them. It goes by the whole's numbers."""

    def __init__(self, whole: Operation, blocks: Blocks) -> None:
        self._whole = whole
        self._trips = np.sort(np.concatenate(blocks))
        self.blocks = blocks
        self.vias: dict[int, int] = {}
        self.duties: Blocks = []
        """By slots."""

    def search(self, algorithm: Algorithm, search: Search, share: float) -> None:
        best = search.subsearch(algorithm, self._operation(), share=share).best
        assert isinstance(best, Operation) and best.duties is not None
        slots = np.flatnonzero(np.isin(self._whole.layout.trips, self._trips))
        self.blocks = _renumbered(list(best.blocks), self._trips)
        self.vias = {int(self._trips[trip]): via for trip, via in best.choices.vias.items()}
        self.duties = _renumbered(list(best.duties), slots)

    def _operation(self) -> Operation:
        """It has only the buses that its blocks use now."""
        whole = self._whole.instance
        used = Counter(getattr(block, "kind", 0) for block in self.blocks)
        fleet = tuple(
            kind if kind.count is None else replace(kind, count=used[at])
            for at, kind in enumerate(whole.timetable.fleet)
        )
        trips = tuple(whole.timetable.trips[trip] for trip in self._trips.tolist())
        instance = Instance(replace(whole.timetable, trips=trips, fleet=fleet), self._rules())
        numbers = np.zeros(len(whole.start), dtype=int)
        numbers[self._trips] = np.arange(len(trips))
        vias = self._whole.sequels["via"][self._trips].tolist()
        choices = Choices(vias=dict(enumerate(vias)))
        operation = Operation(
            instance, _renumbered(self.blocks, numbers), whole.rules.vehicle_weight, choices
        )
        operation.add_duties(whole.rules.crew_weight)
        complete(operation)
        return operation

    def _rules(self) -> Rules:
        """A district does not round the cap on split duties up, since the whole may do that only once."""
        whole = self._whole
        rules = whole.instance.rules
        if rules.split_duty_share is None:
            return rules
        assert whole.duties is not None
        duties = whole.duties.count * len(self._trips) / whole.size
        share = max(0.0, rules.split_duty_share - 1 / duties)
        return rules.model_copy(update={"split_duty_share": share})


class _InTurn(Algorithm):
    """One worker's districts."""

    def __init__(self, algorithm: Algorithm, districts: Sequence[_District]) -> None:
        self._algorithm = algorithm
        self._districts = districts

    def run(self, solution: Solution, search: Search) -> None:
        for done, district in enumerate(self._districts):
            if not search.stopped():
                district.search(self._algorithm, search, 1 / (len(self._districts) - done))


def _is_separable(operation: Operation) -> bool:
    """Shares hold for the whole if they hold for each district, but counts and chargers do not."""
    instance = operation.instance
    rules = instance.rules
    counts = [rules.split_block_share, rules.split_duties_per_vehicle, rules.relief_cars]
    counts += [limit for quota in rules.quotas if not quota.mean for limit in (quota.least, quota.most)]
    is_fresh = not (
        frozen_blocks(operation, operation.blocks) or blocks_of(operation, "districts")[1].anchors
    )
    is_uncounted = all(count is None for count in counts) and not rules.concave
    return is_fresh and is_uncounted and operation.blocks.legal and not instance.has_choices


def _divided(instance: Instance, blocks: Blocks, count: int) -> Iterator[Blocks]:
    """Groups of about equal trips. Each cut goes by depot, and then across the line between two far ends."""
    if count == 1 or len(blocks) == 1:
        yield blocks
        return
    minutes = np.where(instance.travel < 0, instance.travel.max(), instance.travel)
    homes = [np.bincount(instance.origin[block]).argmax() for block in blocks]
    one_end = homes[minutes[homes[0], homes].argmax()]
    other_end = homes[minutes[one_end, homes].argmax()]
    depots = [instance.depots[getattr(block, "kind", 0)] for block in blocks]
    order = np.lexsort((homes, minutes[one_end, homes] - minutes[other_end, homes], depots))
    ordered = [blocks[at] for at in order]
    trips = np.cumsum([len(block) for block in ordered])
    cut = int(np.clip(np.searchsorted(trips, trips[-1] * (count // 2) / count), 1, len(blocks) - 1))
    yield from _divided(instance, ordered[:cut], count // 2)
    yield from _divided(instance, ordered[cut:], count - count // 2)


def _renumbered(chains: Blocks, numbers: NDArray[np.int_]) -> Blocks:
    return [with_kind_of(chain, numbers[chain].tolist()) for chain in chains]


def _joined(operation: Operation, districts: Sequence[_District]) -> Operation:
    """The legs of a district that had no turn go where they are cheapest."""
    joined = operation.clone()
    vias = {trip: via for district in districts for trip, via in district.vias.items()}
    joined.replace_blocks(
        [block for district in districts for block in district.blocks], False, Choices(vias)
    )
    rules = leg_rules(joined, joined.instance.rules.crew_weight)
    rows = np.full(joined.layout.size, -1)
    rows[rules.slots[: rules.size]] = np.arange(rules.size)
    duties = _renumbered([duty for district in districts for duty in district.duties], rows)
    complete(
        joined,
        Chains(rules, [with_kind_of(duty, sorted(leg for leg in duty if leg >= 0)) for duty in duties]),
    )
    return joined
