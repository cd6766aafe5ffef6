"""An operation's present legs as a plain problem on chains, and the way back."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from runcut_kernels import Chains, Links, insert_greedily, nearby, with_kind_of
from runcut_vehicle_crew.duties.columns import COLUMN, MOVE_COLUMNS
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.duties.first import fill_duties

_LINKS = [COLUMN["inner"], COLUMN["follower"]]
_OF_LEGS = slice(len(MOVE_COLUMNS), None)
_last_links = WeakKeyDictionary[Any, tuple[int, Links]]()  # by layout, with a digest of their legs


def leg_rules(operation: Any, weight: float) -> LegRules:
    """Rules whose items are the operation's legs, in order of time. Their other moves are the rows behind."""
    table = operation.legs.table
    present = operation.legs.present
    is_head = present & (operation.legs.heads == np.arange(len(table)))
    legs = np.flatnonzero(is_head)
    # A stand ranks where the crew that brought the bus would leave it.
    times = np.where(
        table[legs, COLUMN["is_stand"]], table[legs, COLUMN["end"]], table[legs, COLUMN["start"]]
    )
    slots = np.r_[legs[np.argsort(times, kind="stable")], np.flatnonzero(present & ~is_head)]
    rows = np.full(len(table) + 1, -1)
    rows[slots] = np.arange(len(slots))
    own = table[slots]
    own[len(legs) :, _OF_LEGS] = own[0, _OF_LEGS]
    own[:, _LINKS] = rows[own[:, _LINKS].astype(int)]
    own[len(legs) :, COLUMN["follower"]] = -1
    rules = LegRules(operation.instance, own, len(legs), weight)
    rules.slots = slots.astype(np.int32)
    return rules


def duties_alone(operation: Any) -> Chains:
    """The operation's duties on `leg_rules`, with their pins and deviations."""
    duties = operation.duties
    rules = leg_rules(operation, duties.rules.weight)
    rows = np.full(duties.rules.size, -1)
    rows[rules.slots[: rules.size]] = np.arange(rules.size)
    if price := duties.rules.deviation_price:
        earlier = (rows[chain] for chain in duties.rules.earlier)
        rules.charge_deviations([np.sort(own[own >= 0]).tolist() for own in earlier if own.max() >= 0], price)
    alone = Chains(rules)
    row_of = rows.tolist()
    chains = [with_kind_of(duty, sorted(row_of[leg] for leg in duty)) for duty in duties]
    for old, new in zip(duties.ids, alone.replace((), chains), strict=True):
        if duties.is_pinned(old):
            alone.pin(new)
    return alone


def links_of(operation: Any, alone: Any = None) -> Links:
    """The neighbour lists of the present legs, by their slots. Without `alone` there are none yet."""
    table = operation.legs.table
    if alone is None:
        return Links(np.zeros((0, 2), dtype=np.int32), len(table))
    digest = hash((alone.rules.table.tobytes(), alone.rules.slots.tobytes()))
    if (last := _last_links.get(operation.layout)) and last[0] == digest:
        return last[1]
    alone.rules.buses_may_follow = True
    pairs = alone.rules.slots[nearby(alone.rules).pairs]
    alone.rules.buses_may_follow = False
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    links = Links(pairs[np.argsort(pairs[:, 0], kind="stable")], len(table))
    _last_links[operation.layout] = digest, links
    return links


def mend_duties(operation: Any, before: Any, keep: bool) -> bool:
    """After a change of blocks, place the legs that changed, or all. False if one was in a pinned duty."""
    duties = operation.duties
    legs = operation.legs
    old = before.legs
    cells = legs.table != old.table
    differs = (legs.present != old.present) | (old.present & (legs.heads != old.heads))
    differs |= cells[:, : len(MOVE_COLUMNS)].any(axis=1)
    differs |= cells.any(axis=1) & (old.heads == np.arange(len(differs)))
    changed = set(old.heads[differs & old.present].tolist())
    if any(changed.intersection(duties[duty]) for duty in duties.ids if duties.is_pinned(duty)):
        return False
    kept = [[leg for leg in duties[duty] if leg not in changed] for duty in duties.free_ids if keep]
    duties.replace(duties.free_ids, kept)
    duties.evaluate()
    complete(operation)
    return True


def complete(operation: Any, alone: Chains | None = None) -> None:
    """Give each leg that is in no duty, of the operation or of `alone`, to the one where it is cheapest."""
    alone = duties_alone(operation) if alone is None else alone
    if not alone.count:
        fill_duties(alone)
    elif alone.size < alone.rules.size:
        insert_greedily(alone, range(alone.rules.size))
    operation.replace_duties(alone)
