"""Giving each tour, a bus's time away from its depot, a kind of bus."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from runcut.exact import IntegerModel
from runcut_vehicle_crew.blocks.rules import BlockRules

_BEYOND_FLEET = 100  # the price of a bus that the fleet lacks, in dearest buses
_GAP = 1e-4
_NODES = 20


def tours_of(rules: BlockRules, blocks: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """The blocks, cut at each visit to a depot and wherever no one kind of bus could go on."""
    instance = rules.instance
    for block in blocks:
        connections = [rules.connections(block[:-1], block[1:], kind) for kind in range(rules.kinds)]
        fits = np.array([own["lack"] == 0 for own in connections]).T
        visits = rules.connections(block[:-1], block[1:], getattr(block, "kind", -1))["pulls_in"]
        first = 0
        kinds = instance.allowed[block[0]]
        for at in range(1, len(block)):
            kinds = kinds & fits[at - 1]
            if (visits[at - 1] or not kinds.any()) and instance.next[block[at - 1]] < 0:
                yield list(block[first:at])
                first = at
                kinds = instance.allowed[block[at]]
        yield list(block[first:])


def kinds_for(
    rules: BlockRules, tours: Sequence[list[int]], taken: NDArray[np.int64], should_stop: Callable[[], bool]
) -> NDArray[np.int64]:
    """The cheapest kinds within the fleet, less the buses `taken`.

    A kind needs as many as it has out at once.
    """
    from scipy.sparse import coo_array

    instance = rules.instance
    (costs, leaves, ready) = _priced(rules, tours)
    tour, kind = np.nonzero(np.isfinite(costs))
    if len(tour) == len(tours):
        return costs.argmin(axis=1)
    prices = np.array(
        [instance.rules.vehicle if own.cost is None else own.cost for own in instance.kinds], dtype=float
    )
    spare = np.array([len(tours) if own.count is None else own.count for own in instance.kinds]) - taken
    model = IntegerModel()
    chosen = np.array(model.add_variables((costs - prices)[tour, kind]))
    model.add_rows(coo_array((np.ones(len(tour)), (tour, chosen))), lower=1, upper=1)
    for own in np.unique(kind).tolist():
        mine = np.flatnonzero(kind == own)
        buses = model.add_variables(
            [prices[own], _BEYOND_FLEET * max(prices.max(), 100)], upper=[max(spare[own], 0), len(tours)]
        )
        # A row for each spell of pull-ins and then pull-outs: what stood in the depot, and came, and left,
        # still stands.
        times = np.r_[ready[tour[mine], own], leaves[tour[mine], own]]
        order = np.argsort(times, kind="stable")
        signs = np.repeat([1.0, -1.0], len(mine))[order]
        spells = np.cumsum(np.r_[False, np.diff(signs) > 0])
        stock = np.array(model.add_variables(np.zeros(spells[-1] + 1), upper=np.inf, integer=False))
        rows = np.arange(spells[-1] + 1)
        values = np.r_[signs, 1, 1, -np.ones(len(rows)), np.ones(len(rows) - 1)]
        places = (
            np.r_[spells, 0, 0, rows, rows[1:]],
            np.r_[np.tile(chosen[mine], 2)[order], buses, stock, stock[:-1]],
        )
        model.add_rows(coo_array((values, places), (len(rows), model.variables)), lower=0, upper=0)
    found = model.solve(nodes=_NODES, gap=_GAP, should_stop=should_stop).values
    best = costs.argmin(axis=1)
    if found is not None:
        best[tour[found[chosen] > 0.5]] = kind[found[chosen] > 0.5]
    return best


def _priced(rules: BlockRules, tours: Sequence[list[int]]) -> NDArray[np.float64]:
    """By tour and kind: its cost as a block, when it leaves the depot, and when its bus could leave again."""
    instance = rules.instance
    found = np.zeros((3, len(tours), rules.kinds))
    before, after = (
        np.concatenate([[-1] * side + tour + [-1] * (1 - side) for tour in tours]) for side in (1, 0)
    )
    lengths = np.r_[instance.km, 0]
    opens = np.flatnonzero(before < 0)
    closes = np.flatnonzero(after < 0)
    lacks = np.zeros((len(tours), rules.kinds))
    for kind in range(rules.kinds):
        connections = rules.connections(before, after, kind)
        found[0, :, kind] = np.add.reduceat(
            connections["cost"] + instance.kinds[kind].km_cost * lengths[after], opens
        )
        found[1, :, kind] = connections["leaves"][opens]
        found[2, :, kind] = connections["arrives"][closes] + instance.recovery[before[closes]]
        lacks[:, kind] = np.add.reduceat(connections["lack"], opens)
    found[0][lacks > lacks.min(axis=1, keepdims=True)] = np.inf
    return found
