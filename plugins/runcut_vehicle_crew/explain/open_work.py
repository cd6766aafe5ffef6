"""Which work is best left open when there are too few buses or drivers.

Trips or legs become optional, each at the price of its minutes in service. A short search then keeps as many
of those minutes as the buses or the drivers can cover.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from runcut import AlgorithmPart, Context
from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_kernels import ChainRules, Chains, Random, Search, with_kind_of
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.duties.columns import COLUMN
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.start import mend_buses

_COST_WEIGHT = 0.01  # beside a price of 1 for each minute in service, so that costs only break ties
_TRIES_FOR_EACH_ITEM = 1000
_MOST_TRIES = 300_000
_MOST_NAMED = 40


def trips_to_leave(instance: Instance, blocks: Sequence[Sequence[int]]) -> list[str]:
    """A note with the trips without which the fleet has enough buses, unless no such trips are found."""
    minutes = np.maximum(instance.end - instance.start, 1)
    rules = BlockRules(instance, _COST_WEIGHT, optional=dict(enumerate(minutes.tolist())))
    free = Counter(
        {at: len(blocks) if own.count is None else own.count for at, own in enumerate(instance.kinds)}
    )
    kept = []
    for block in sorted(blocks, key=lambda own: -minutes[own].sum()):
        free[getattr(block, "kind", 0)] -= 1
        if free[getattr(block, "kind", 0)] >= 0:
            kept.append(block)
    best = _most_covered(rules, kept)
    if not (best.legal and best.left_out and _can_run(instance, best)):
        return []
    names = [instance.timetable.trips[trip].id for trip in best.left_out]
    fact = (
        f"With the buses that there are, it is best to leave {counted(len(names), 'trip')} open, which have "
        f"{clock(int(minutes[best.left_out].sum()))} of the {clock(int(minutes.sum()))} hours in service."
    )
    remedy = f"Give --without-trips {','.join(names)}"
    if len(names) > _MOST_NAMED:
        remedy = f"They are {some(names, 5)}, and result.json has them all."
    return [Note(fact, remedy, kind="open-work", weight=3, trips=names)]


def pieces_to_leave(operation: Operation, duties: Chains) -> list[str]:
    """A note with the work without which a quota on all duties is kept, unless no such work is found."""
    instance = operation.instance
    limits = [own.most for own in instance.rules.quotas if not (own.type or own.when or own.mean)]
    drivers = min((most for most in limits if most is not None), default=len(duties))
    if len(duties) <= drivers:
        return []
    legs = duties.rules
    assert isinstance(legs, LegRules)
    minutes = _minutes_in_service(operation)[legs.slots[: legs.size]]
    rules = LegRules(
        instance, legs.table, legs.size, _COST_WEIGHT, optional=dict(enumerate(minutes.tolist()))
    )
    best = _most_covered(rules, sorted(duties, key=lambda duty: -minutes[duty].sum())[:drivers])
    if not (best.legal and best.left_out):
        return []
    slots = legs.slots[[leg for leg in best.left_out if minutes[leg]]]
    is_open = np.isin(operation.legs.heads, slots) & operation.legs.present & operation.layout.is_stretch
    names = [instance.timetable.trips[trip].id for trip in np.unique(operation.layout.trips[is_open])]
    fact = (
        f"With {counted(drivers, 'driver')} on these blocks, it is best to leave work on "
        f"{counted(len(names), 'trip')} open: {some(names, _MOST_NAMED)}. That is "
        f"{clock(int(minutes[best.left_out].sum()))} of the {clock(int(minutes.sum()))} hours in service."
    )
    return [Note(fact, kind="open-work", weight=3, trips=names)]


def _minutes_in_service(operation: Operation) -> np.ndarray:
    """By the slot that heads a leg."""
    legs = operation.legs
    is_service = legs.present & operation.layout.is_stretch
    lengths = legs.table[:, COLUMN["move_end"]] - legs.table[:, COLUMN["move_start"]]
    return np.bincount(legs.heads[is_service], lengths[is_service], minlength=len(lengths))


def _most_covered(rules: ChainRules, first: Iterable[Sequence[int]]) -> Chains:
    chains = Chains(rules, first)
    search = Search(chains, Random(1), evaluations=min(_TRIES_FOR_EACH_ITEM * rules.size, _MOST_TRIES))
    Context(None).build(AlgorithmPart.model_validate({"use": "strings", "recombine": 0})).run(chains, search)
    chains.assign(search.best)
    return chains


def _can_run(instance: Instance, blocks: Chains) -> bool:
    """Whether the blocks are legal with batteries too, which their own rules leave out."""
    if not instance.has_batteries:
        return True
    kept = sorted(trip for block in blocks for trip in block)
    numbers = {trip: number for number, trip in enumerate(kept)}
    timetable = replace(instance.timetable, trips=tuple(instance.timetable.trips[trip] for trip in kept))
    renumbered = [with_kind_of(block, [numbers[trip] for trip in block]) for block in blocks]
    operation = Operation(Instance(timetable, instance.rules), renumbered)
    mend_buses(operation)
    return operation.legal
