"""The network in which relaxed duties are paths."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_vehicle_crew.bounds.sweep import WAY
from runcut_vehicle_crew.model.instance import Instance

Floats = NDArray[np.float64]
Ints = NDArray[Any]
NEVER = 1 << 27
WORK = np.dtype(
    [
        *((name, "i4") for name in ("start", "end", "rank", "row", "driving", "origin", "destination")),
        *((name, "2i4") for name in ("previous", "rests")),
        ("cost", "f8"),
        *((name, "?") for name in ("may_take", "may_leave", "may_rejoin")),
    ]
)
"""A node: some work on a bus.

`rank` orders those of the same start and end, and `row` is the LP's row that it covers, or -1. It may follow
the two `previous` nodes at no cost, and `rests` says whether that is a break. A crew `may_take` the bus at
its start and `may_leave` it at its end. One that leaves it for a split `may_rejoin` the same bus.
"""


class Family(NamedTuple):
    """Links of one kind. The first four are by node, and an infinite cost forbids."""

    origin: Ints
    destination: Ints
    leaving: Floats
    entering: Floats
    ways: Ints
    """By the destination of one node and the origin of the next, each a `WAY`."""

    def among(self, nodes: Ints) -> "Family":
        """The same for the nodes in another order."""
        return Family(
            self.origin[nodes], self.destination[nodes], self.leaving[nodes], self.entering[nodes], self.ways
        )

    def mirrored(self) -> "Family":
        """The same with time running backwards."""
        return Family(self.destination, self.origin, self.entering, self.leaving, self.ways.T)


class Network(NamedTuple):
    """Nodes, and the families of links between them."""

    nodes: Ints
    families: list[Family]
    leads: tuple[Ints, Ints]
    """By node: the worked minutes before a duty that begins with it, and after one that ends with it."""
    split_leads: tuple[Ints, Ints]
    """The same after a split, and before one."""
    rejoining: float
    """The cost of a change of bus, which every split has unless its node `may_rejoin`."""
    idle: float = 0
    """A further price on each paid minute, which the nodes' costs give back for their own."""


def ways(minutes: ArrayLike, rests: ArrayLike, costs: ArrayLike) -> Ints:
    """Each link's least gap, the gap that is a break, and the cost."""
    found = np.zeros(np.shape(minutes), dtype=WAY)
    found["minutes"][..., 0] = np.minimum(minutes, NEVER)
    found["minutes"][..., 1] = np.minimum(np.maximum(rests, minutes), NEVER)
    found["cost"] = costs
    return found


def changes_of_bus(nodes: Ints, minutes: ArrayLike, rests: ArrayLike, costs: ArrayLike) -> Family:
    """The links on which a crew leaves one bus and takes another."""
    leaving = np.where(nodes["may_leave"], 0, np.inf)
    entering = np.where(nodes["may_take"], 0, np.inf)
    return Family(nodes["origin"], nodes["destination"], leaving, entering, ways(minutes, rests, costs))


def possible(minutes: Ints) -> Ints:
    """A matrix of minutes with `NEVER` in place of -1."""
    return np.where(minutes < 0, NEVER, minutes).astype(np.int64)


def leads(
    instance: Instance, nodes: Ints, from_base: Ints, to_base: Ints, at_depot: Ints
) -> tuple[Ints, Ints]:
    """The worked minutes of signing and of travel between a base and each node.

    Args:
        instance: The timetable and its rules.
        nodes: The nodes.
        from_base: For each node, the minutes of travel to its origin.
        to_base: Those from its destination.
        at_depot: For each place, whether it may be a depot.
    """
    found = []
    for setting, travel, places in (
        ("sign_on", from_base, nodes["origin"]),
        ("sign_off", to_base, nodes["destination"]),
    ):
        in_street, in_depot = instance.rules.signing(setting)  # type: ignore[arg-type]
        found.append(travel + np.where(at_depot[places], min(in_street, in_depot), in_street))
    return found[0], found[1]
