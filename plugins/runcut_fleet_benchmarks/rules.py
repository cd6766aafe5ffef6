"""The two benchmarks' rules, declared. An item is a place in `trips`, and a chain's kind is its depot."""

from itertools import pairwise

from runcut_fleet_benchmarks.instances import Electric, MultiDepot, Network
from runcut_kernels import Cap, Declaration, Ending, Expression, Resource, Rows, Step, Table, maximum

BUS = 10_000
"""What a bus costs in `evsp`."""
_SLACK = 1e-6  # the files' numbers are rounded


class _Blocks(Declaration):
    def _index(self, network: Network) -> None:
        self._node = Table(network.trips)
        self._matrix = Table(network.matrix)

    def _ends(self, step: Step, before: Expression | None, after: Expression | None) -> list[Expression]:
        return [step.kind if item is None else self._node[item] for item in (before, after)]


class MultiDepotRules(_Blocks):
    """A block costs its arcs, and each depot has so many buses."""

    cost_step = 1
    checks_order = False  # the trips have no times, and the reader sorts them along the arcs

    def __init__(self, data: MultiDepot) -> None:
        self._index(data)
        self._depots = [f"depot {depot}" for depot in range(data.depots)]
        caps = [Cap(name, most=buses) for name, buses in zip(self._depots, data.buses, strict=True)]
        super().__init__(len(data.trips), kinds=data.depots, caps=caps)

    def link(self, step: Step, before: Expression | None, after: Expression | None) -> None:
        """Take the arc, if there is one."""
        origin, destination = self._ends(step, before, after)
        cost = self._matrix[origin, destination]
        step.allow(cost >= 0)
        step.pay(maximum(cost, 0))

    def finish(self, chain: Ending) -> None:
        """Count the bus at its depot."""
        for depot, name in enumerate(self._depots):
            chain.count(name, chain.kind == depot)


class ElectricRules(_Blocks):
    """A link's first way is direct, and each other goes by one station."""

    def __init__(self, data: Electric) -> None:
        self._index(data)
        self._data = data
        self._nodes = Rows(start=data.start, end=data.end, energy=data.energy)
        self._used = Resource("battery", limit=data.battery + _SLACK, floor=0)
        self.ways = 1 + len(data.stations)
        starts = data.start[data.trips] // 1
        ends = data.end[data.trips] // 1  # `link` has the exact times
        super().__init__(len(data.trips), starts=starts, ends=ends, kinds=data.depots)

    def link(self, step: Step, before: Expression | None, after: Expression | None) -> None:
        """Drive there in time, and at a station charge for all the time that is left."""
        origin, destination = self._ends(step, before, after)
        leaves = self._nodes[origin].start if before is None else self._nodes[origin].end
        due = self._nodes[destination].end if after is None else self._nodes[destination].start
        stops = (
            [origin, *self._data.stations[step.way - 1 : step.way], destination]
            if step.way
            else [origin, destination]
        )
        legs = [self._matrix[here, there] for here, there in pairwise(stops)]
        spare = due - leaves - sum(legs)
        if after is not None and (before is not None or step.way):
            step.allow(spare >= -_SLACK)
        step.pay(sum(legs) + BUS * (before is None))
        step.add(self._used, legs[0])
        if step.way:
            step.add(self._used, -maximum(spare, 0) / self._data.pace)
            step.add(self._used, legs[1])

    def visit(self, step: Step, item: Expression) -> None:
        """A trip takes energy."""
        step.add(self._used, self._nodes[self._node[item]].energy)
