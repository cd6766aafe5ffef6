"""From an instance to its cheapest blocks and a bound."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from runcut_vehicle_crew.blocks.flow.cap import CapSearch
from runcut_vehicle_crew.blocks.flow.graph import Graph
from runcut_vehicle_crew.blocks.flow.greedy import joined
from runcut_vehicle_crew.blocks.flow.links import NONE, Links, Longs, Pair, Scope
from runcut_vehicle_crew.blocks.flow.ties import suited_to_crews
from runcut_vehicle_crew.model.instance import Instance


def exact_blocks(
    instance: Instance,
    *,
    seconds: float | None = None,
    should_stop: Callable[[], bool] | None = None,
    fixed: Iterable[Pair] = (),
    frozen: Iterable[Sequence[int]] = (),
    preferred: Mapping[Pair, float] | None = None,
    scope: Scope | None = None,
) -> tuple[list[list[int]] | None, float | None]:
    """The cheapest legal blocks, as lists of trip numbers, and a proved lower bound on their cost.

    Stopped early, it returns legal blocks all the same, and a weaker bound or none.
    In a `fixed` pair the second trip follows the first on one bus; a `frozen` block stays just as it is.
    Each `preferred` pair that is linked takes its bonus off the cost; one that no bus can run is ignored.
    The bound is on the cost less those bonuses, among blocks that keep what is fixed and frozen.
    There are no blocks only if what must be kept exceeds the cap on depot stays.
    With a `scope`, the blocks are of its trips, and the bound leaves out what the trips' own lengths cost.
    Where it has several kinds, the blocks are only a guide: no one kind of bus may be able to run them.
    """
    if not len(instance.start):
        return [], 0.0
    deadline = math.inf if seconds is None else time.monotonic() + seconds

    def stopped() -> bool:
        return time.monotonic() >= deadline or bool(should_stop and should_stop())

    links = Links(instance, fixed, frozen, preferred, scope)
    cap = links.count if instance.depot_stay_cap is None else instance.depot_stay_cap
    if len(links.stays(links.fixed)) > cap:
        return None, None
    graph = Graph(links)
    if len(links.scope.kinds) > 1:
        graph.solve(0, stopped)
        bound = None if graph.floor is None else links.rounded_up(graph.floor) / links.scale
        return _blocks(graph.successors(graph.network.flows()), links), bound
    search = CapSearch(graph, cap, stopped)
    search.run()
    if stopped():  # a flow cut short may be worse than one greedy pass
        successors = min(joined(links, search.best, cap), joined(links, links.fixed, cap), key=links.total)
    else:
        successors = joined(links, suited_to_crews(graph, search.best, stopped), cap)
    return _blocks(successors, links), None if search.bound is None else search.bound / links.scale


def _blocks(successors: Longs, links: Links) -> list[list[int]]:
    after = successors.tolist()
    blocks = [[trip] for trip in np.setdiff1d(np.flatnonzero(links.active), successors).tolist()]
    for block in blocks:
        while after[block[-1]] != NONE:
            block.append(after[block[-1]])
    return blocks
