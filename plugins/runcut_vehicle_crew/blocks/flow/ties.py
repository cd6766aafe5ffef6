"""Choosing among blocks of equal cost."""

from collections.abc import Callable

import numpy as np

from runcut_kernels import Network
from runcut_vehicle_crew.blocks.flow.graph import Graph
from runcut_vehicle_crew.blocks.flow.links import NONE, Links, Longs

_CHOICES = 8
_LONG_WAIT = 240
# A link is penalised by the square of its wait, which evens the waits out: the first bus in leaves first.
# A deadhead counts for more than any wait, a change of route for more still, and the end of a block most.
_DEADHEAD = _LONG_WAIT**2
_ROUTE_CHANGE = 4 * _DEADHEAD
_BLOCK_END = 16 * _ROUTE_CHANGE
_DEARER = 2**40


def suited_to_crews(graph: Graph, successors: Longs, should_stop: Callable[[], bool]) -> Longs:
    """Blocks of the same cost that keep to a route and a terminal where they can, and share out the waits.

    Any flow on arcs of no reduced cost is as cheap as any other. What else the blocks use stays as it is.
    """
    links = graph.links
    count = graph.links.count
    potentials = graph.network.potentials
    linked = np.flatnonzero(successors != NONE)
    first, second = graph.links_below(1, _CHOICES, for_crews=True)
    first = np.concatenate([linked, first])
    second = np.concatenate([successors[linked], second])
    _, cost, stay = links.price(first, second)
    usable = cost + potentials[first] == potentials[count + second]
    if links.instance.depot_stay_cap is not None:
        usable &= ~stay
    may_end = graph.reduced_costs()[: 2 * count] == 0
    free = may_end.copy()
    free[linked] = free[count + successors[linked]] = usable[: len(linked)]
    free &= graph.supplies[: 2 * count] != 0
    usable &= free[first] & free[count + second]
    first = first[usable]
    second = second[usable]

    network = Network(graph.supplies[: 2 * count] * free, np.where(may_end, _BLOCK_END, _DEARER))
    network.add_arcs(first, count + second, _awkwardness(links, first, second))
    if not network.solve(should_stop):
        return successors
    chosen = network.flows()[2 * count :] > 0
    suited = np.where(free[:count], NONE, successors)
    suited[first[chosen]] = second[chosen]
    return suited if links.total(suited) <= links.total(successors) else successors


def _awkwardness(links: Links, first: Longs, second: Longs) -> Longs:
    instance = links.instance
    wait = links.move_and_wait(first, second)[1].clip(max=_LONG_WAIT).astype(np.int64)
    moves = instance.destination[first] != instance.origin[second]
    return wait**2 + _DEADHEAD * moves + _ROUTE_CHANGE * (instance.route[first] != instance.route[second])
