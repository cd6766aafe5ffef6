"""Changes that cost nothing, and so that no search looks for: fewer buses, and fewer shifts."""

from typing import Any

import numpy as np

from runcut_kernels import with_kind_of
from runcut_vehicle_crew.schedule.moves import Shift
from runcut_vehicle_crew.schedule.solution import Operation

_KEEPS_SHIFTS = 8  # as in draft.pxd
_TRIES = 8  # for each block


def finished(operation: Operation) -> Operation:
    """The operation, or a copy that is no dearer and has fewer buses or shifts."""
    rules = operation.instance.rules
    buses_are_free = rules.vehicle * rules.vehicle_weight == 0 and operation.duties is not None
    if not (buses_are_free or operation.shifts.any()):
        return operation
    operation = operation.clone()
    if buses_are_free:
        _join_blocks(operation)
    while _undo_shifts(operation):
        pass
    return operation


def _is_harmless(price: Any) -> bool:
    cost, violations = price
    return cost < 1e-9 and np.max(violations, initial=0) < 1e-9


def _join_blocks(operation: Operation) -> None:
    """Let one bus run two blocks wherever that does no harm."""
    blocks: Any = operation.blocks
    firsts = np.sort([block[0] for block in blocks])
    for last in sorted((block[-1] for block in blocks), reverse=True):
        later = firsts[firsts > last]
        connections = blocks.rules.connections(last, later)
        for first in later[(connections["lack"] == 0) & (connections["pulls_in"] > 0)][:_TRIES].tolist():
            ids = [blocks.chain_of(last), blocks.chain_of(first)]
            joined = [with_kind_of(blocks[ids[0]], blocks[ids[0]] + blocks[ids[1]])]
            if _is_harmless(operation.price_blocks(ids, joined)):
                operation.change_blocks(ids, joined)
                firsts = firsts[firsts != first]
                break


def _undo_shifts(operation: Operation) -> bool:
    """Move each shifted trip a minute back where that does no harm. Returns whether any moved."""
    moves = Shift()
    before = operation.clone()
    first_total = total = np.abs(operation.shifts).sum()
    for trip in np.flatnonzero(operation.shifts).tolist():
        shift = int(operation.shifts[trip])
        move = (trip, shift - int(np.sign(shift)), 0, 0, 0, 0, 0, _KEEPS_SHIFTS)
        if not shift or not _is_harmless(moves.price(operation, move)):
            continue
        moves.apply(operation, move)
        if np.abs(operation.shifts).sum() < total:
            total = np.abs(operation.shifts).sum()
            before.assign(operation)
        else:
            operation.assign(before)
    return bool(total < first_total)
