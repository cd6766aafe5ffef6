"""The gap that a price on depot stays may leave, closed by an integer model of the few arcs that matter."""

from collections.abc import Callable

import numpy as np

from runcut.exact import IntegerModel, Status
from runcut_vehicle_crew.blocks.flow.graph import Graph
from runcut_vehicle_crew.blocks.flow.links import Longs

_MOST_LINKS = 2_000_000


def search_remainder(
    graph: Graph, cap: int, cost: int, should_stop: Callable[[], bool]
) -> tuple[Longs | None, int]:
    """Blocks cheaper than `cost`, if any are found, and a bound. The graph's flow must be optimal.

    Legal blocks cost the Lagrangian bound, plus their arcs' reduced costs, plus the price of each stay that
    the cap leaves unused. So cheaper blocks use no arc whose reduced cost is as large as the gap.
    """
    from scipy.sparse import coo_array

    assert graph.floor is not None
    links = graph.links
    network = graph.network
    floor = graph.floor - graph.stay_cost * cap
    gap = cost - floor
    width = max(1, min(links.count, _MOST_LINKS // links.count))
    first, second = graph.links_below(gap, width)
    complete = np.bincount(first, minlength=1).max() < width
    graph.add_links(first, second)
    reduced = graph.reduced_costs()
    arcs = np.flatnonzero(reduced < gap)

    model = IntegerModel()
    variables = np.array(model.add_variables(reduced[arcs] / links.scale, upper=links.count))
    unused = model.add_variables([graph.stay_cost / links.scale], upper=cap)[0]
    ends = np.concatenate([network.tails[arcs], network.heads[arcs]]), np.tile(variables, 2)
    balance = coo_array((np.repeat([1.0, -1.0], len(arcs)), ends), (len(graph.supplies) + 1, model.variables))
    model.add_rows(balance.tocsr()[:-1], lower=graph.supplies, upper=graph.supplies)
    room = cap - len(links.stays(links.fixed))
    model.add_row([*variables[graph.is_stay[arcs]], unused], lower=room, upper=room)
    result = model.solve(cutoff=gap / links.scale, should_stop=should_stop)

    better = None
    bound = floor
    if result.values is not None:
        flows = np.zeros(len(reduced), dtype=np.int64)
        flows[arcs] = result.values[variables]
        better = graph.successors(flows)
    if complete and result.status in (Status.OPTIMAL, Status.NOTHING_BETTER):
        bound = cost if better is None else links.total(better)
    elif complete and result.bound is not None:
        bound += max(0, int((result.bound * (1 - 1e-6) - 1e-6) * links.scale))  # less the solver's tolerance
    return better, bound
