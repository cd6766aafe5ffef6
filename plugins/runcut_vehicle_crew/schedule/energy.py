"""A quick repair of blocks whose batteries run flat, for first solutions."""

from collections.abc import Iterator, Sequence

import numpy as np

from runcut_kernels import KindedChain, with_kind_of
from runcut_vehicle_crew.schedule.solution import Operation

_TOLERANCE = 1e-6
_CUTS_TRIED = 3  # A bus that just reaches a trip's end may not reach its depot from there.


def relieve_flat_buses(operation: Operation) -> None:
    """Give each block that runs flat, or the rest of its day, to another bus, while that breaks fewer rules.

    The operation has no duties yet.
    """
    has_changed = operation.instance.has_batteries
    while has_changed and operation.lacks_energy:
        has_changed = False
        for block in list(operation.blocks.ids):
            has_changed |= _relieve(operation, block)


def _relieve(operation: Operation, block: int) -> bool:
    trips = operation.blocks[block]
    kind = operation.instance.kinds[getattr(trips, "kind", 0)]
    if not kind.battery_kwh:
        return False
    is_flat = operation.levels(block).min(axis=1) < kind.reserve * kind.battery_kwh - _TOLERANCE
    if not is_flat.any():
        return False
    options = []
    for blocks in _other_buses(operation, trips, int(is_flat.argmax())):
        cost, violations = operation.price_blocks([block], blocks)
        if cost < float("inf") and sum(violations) < -_TOLERANCE:
            options.append((round(sum(violations), 6), cost, blocks))
    return bool(options) and operation.change_blocks([block], min(options, key=lambda own: own[:2])[2])


def _other_buses(operation: Operation, trips: Sequence[int], flat: int) -> Iterator[list[Sequence[int]]]:
    """Ways to hand a block over to a new bus: whole, or shortly before its trip number `flat`."""
    instance = operation.instance
    for cut in sorted({0, *range(max(flat - _CUTS_TRIED + 1, 0), flat + 1)}):
        if cut and instance.next[trips[cut - 1]] >= 0:
            continue
        kept = [with_kind_of(trips, list(trips[:cut]))] if cut else []
        rest = list(trips[cut:])
        for kind in np.flatnonzero(instance.allowed[rest].all(axis=0)).tolist():
            yield [*kept, KindedChain(rest, kind) if len(instance.kinds) > 1 else rest]
