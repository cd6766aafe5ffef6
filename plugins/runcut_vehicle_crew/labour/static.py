"""An operation's present legs as a plain problem on chains, and the way back."""

from typing import Any

import numpy as np

from runcut_kernels import Chains, Links, insert_greedily
from runcut_vehicle_crew.labour.declaration import LegRules
from runcut_vehicle_crew.operation.slots import COLUMNS

_INNER, _START, _END, _FOLLOWER, _IS_STAND = map(
    COLUMNS.index, ("inner", "start", "end", "follower", "is_stand")
)


def leg_rules(operation: Any, weight: float) -> LegRules:
    """Rules whose items are the operation's legs, in order of time. Their other moves are the rows behind."""
    table, heads, present = operation.legs.table, operation.legs.heads, operation.legs.present
    is_head = present & (heads == np.arange(len(heads)))
    legs = np.flatnonzero(is_head)
    # A stand ranks where the crew that brought the bus would leave it.
    times = np.where(table[legs, _IS_STAND], table[legs, _END], table[legs, _START])
    slots = np.r_[legs[np.argsort(times, kind="stable")], np.flatnonzero(present & ~is_head)].astype(np.int32)
    rows, own = np.full(len(heads) + 1, -1), table[slots]
    rows[slots] = np.arange(len(slots))
    own[len(legs) :, _START:] = own[0, _START:]
    own[:, [_INNER, _FOLLOWER]] = rows[own[:, [_INNER, _FOLLOWER]].astype(int)]
    own[len(legs) :, _FOLLOWER] = -1
    rules = LegRules(operation.instance, own, len(legs), weight)
    rules.slots = slots
    return rules


def duties_alone(operation: Any) -> Chains:
    """The operation's duties on `leg_rules`, with their pins and departures."""
    duties = operation.duties
    rules = leg_rules(operation, duties.rules.weight)
    rows = np.full(duties.rules.size, -1)
    rows[rules.slots[: rules.size]] = np.arange(rules.size)
    if duties.rules.departure_price:
        earlier = (rows[chain] for chain in duties.rules.earlier)
        rules.charge_departures(
            [np.sort(chain[chain >= 0]).tolist() for chain in earlier if chain.max() >= 0],
            duties.rules.departure_price,
        )
    alone = Chains(rules)
    for old, new in zip(
        duties.ids, alone.replace((), [np.sort(rows[duty]).tolist() for duty in duties]), strict=True
    ):
        if duties.is_pinned(old):
            alone.pin(new)
    return alone


def links_of(operation: Any, alone: Chains | None = None) -> Links:
    """The neighbour lists of the present legs, by their slots. Without `alone` there are none yet."""
    pairs = np.zeros((0, 2), dtype=np.int32) if alone is None else alone.rules.slots[alone.links.pairs]  # type: ignore[attr-defined]
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    return Links(pairs[np.argsort(pairs[:, 0], kind="stable")], len(operation.legs.table))


def mend_duties(operation: Any, before: Any, keep: bool) -> bool:
    """After a change of blocks, place the legs that changed, or all. False if one was in a pinned duty."""
    duties, legs, old = operation.duties, operation.legs, before.legs
    differs = (legs.table != old.table)[:, : _START if keep else 0].any(axis=1) & (legs.present | old.present)
    differs |= (legs.present != old.present) | (old.present & (legs.heads != old.heads))
    differs |= (legs.table != old.table).any(axis=1) & (old.heads == np.arange(len(differs)))
    changed = np.zeros(len(differs), dtype=bool)
    changed[old.heads[differs & old.present]] = True
    if any(changed[duties[duty]].any() for duty in duties.ids if duties.is_pinned(duty)):
        return False
    duties.replace(
        duties.free_ids,
        [[leg for leg in duties[duty] if keep and not changed[leg]] for duty in duties.free_ids],
    )
    duties.evaluate()
    complete(operation)
    return True


def complete(operation: Any) -> None:
    """Give each leg that is in no duty to the one where it is cheapest."""
    alone = duties_alone(operation)
    insert_greedily(alone, range(alone.rules.size))
    operation.replace_duties(alone)
