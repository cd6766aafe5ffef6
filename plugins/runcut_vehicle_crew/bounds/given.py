"""The LP over relaxed duties on given blocks."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from runcut_kernels import Random
from runcut_transit import DAY
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.bounds.model import Model, Size
from runcut_vehicle_crew.bounds.network import NEVER, WORK, Ints, Network, changes_of_bus, leads, possible
from runcut_vehicle_crew.bounds.pricing import RelaxedPricing
from runcut_vehicle_crew.bounds.relaxation import Breaks, kept_breaks
from runcut_vehicle_crew.model.instance import Instance

_LEAVES = 0
_MOVES = 1
_TAKES = 1 << 30  # the ranks of nodes that take no time


class OnBlocks(Model):
    """The duties of `crews`, in plain schedules.

    A row is a leg. `cost` is a guess of what all duties cost.
    """

    def __init__(self, instance: Instance, cost: float, step: int, random: Random) -> None:
        breaks = kept_breaks(instance.rules, False)
        network = _Legs(instance, breaks).network()
        nodes = network.nodes
        rows = np.maximum.accumulate(nodes["row"]).clip(0)
        lengths = np.maximum(np.bincount(rows, nodes["driving"]), 1)
        self._no_counts = [np.zeros((len(nodes), 0))]
        pricing = RelaxedPricing(instance, network, breaks, 1, step, False)
        super().__init__(
            instance, [pricing], cost * lengths / lengths.sum(), np.zeros(0), np.zeros(0), 1, random
        )

    @staticmethod
    def size(instance: Instance, legs: int) -> Size:
        """Its size."""
        return Size.of(instance, legs, legs * (1 + (instance.rules.unattended == 0)), len(instance.travel))

    def round(self) -> None:
        """Price once, and solve the master."""
        duals = self.master.duals
        self._add_duties(duals, self._no_counts, len(duals) // 2 + 200)
        self._prove(math.fsum(duals), 0)
        self.master.solve(self.gain)


class _Move(NamedTuple):
    start: int
    end: int
    origin: int
    destination: int
    is_trip: bool
    ends_task: bool = False


class _Legs:
    """The nodes of the given blocks.

    A block that may run from several depots has a place that stands for all.
    """

    def __init__(self, instance: Instance, breaks: Breaks) -> None:
        self._instance = instance
        self._rules = instance.rules
        self._breaks = breaks
        self._idle = 0 if instance.rules.concave else instance.rules.idle
        self._places = [(place,) for place in range(len(instance.travel))]
        """The real places that each stands for."""
        self._nodes: list[dict[str, Any]] = []
        self._depots: list[int] = []
        self._rows = 0
        self._first_stretch = np.searchsorted(
            instance.stretches.trip, np.arange(len(instance.start) + 1)
        ).tolist()
        self._stretches = np.column_stack(instance.stretches[1:5]).tolist()
        rules = BlockRules(instance, plain=True)
        for block in instance.given_blocks():
            kinds = np.flatnonzero(instance.allowed[block].all(axis=0))
            depots = tuple(sorted(set(instance.depots[kinds].tolist())))
            if depots not in self._places:
                self._places.append(depots)
            depot = self._places.index(depots)
            options = np.array([rules.connections([-1, *block], [*block, -1], int(kind)) for kind in kinds])
            self._add_block(self._moves(block, options, depot), depot)
            self._depots += [depot] * (len(self._nodes) - len(self._depots))

    def _moves(self, block: list[int], options: Ints, depot: int) -> list[_Move]:
        """Each empty run is as short as any depot makes it.

        Where depots would differ in more, there is none.
        """
        instance = self._instance
        moves = []
        for at, (before, after) in enumerate(pairwise([None, *block, None])):
            connections = options[:, at]
            pulls_in = connections["pulls_in"].all()
            via = depot if pulls_in else int(connections["via"][0])
            is_sure = pulls_in or (connections["via"] == via).all()
            if before is not None and is_sure and instance.destination[before] != via:
                arrives = int(connections["arrives"].min())
                leaves = arrives - int(connections["there"].min())
                moves.append(_Move(leaves, arrives, instance.destination[before], via, False))
            if moves:
                moves[-1] = moves[-1]._replace(ends_task=True)
            if after is None:
                continue
            if is_sure and instance.origin[after] != via:
                leaves = int(connections["leaves"].max())
                moves.append(
                    _Move(leaves, leaves + int(connections["back"].min()), via, instance.origin[after], False)
                )
            stretches = self._stretches[self._first_stretch[after] : self._first_stretch[after + 1]]
            moves += [_Move._make([*stretch, True, False]) for stretch in stretches]
        return moves

    def _add(self, start: int, end: int, origin: int, destination: int, **fields: Any) -> dict[str, Any]:
        self._nodes.append(
            {"start": start, "end": end, "origin": origin, "destination": destination, "row": -1} | fields
        )
        return self._nodes[-1]

    def _new_row(self) -> int:
        self._rows += 1
        return self._rows - 1

    def _add_block(self, moves: list[_Move], depot: int) -> None:
        node: dict[str, Any] = {}
        needs_row = True
        for before, move in zip([None, *moves], moves, strict=False):
            link = {"may_take": True} if before is None else self._add_stand(node, before, move, depot)
            needs_row |= link["may_take"]
            minutes = move.end - move.start
            node = self._add(
                *move[:4], rank=_MOVES + len(self._nodes), driving=minutes, cost=-self._idle * minutes, **link
            )
            if needs_row and (minutes or move.is_trip):
                node["row"] = self._new_row()
                needs_row = False
        node["may_leave"] = True

    def _add_stand(self, node: dict[str, Any], before: _Move, after: _Move, depot: int) -> dict[str, Any]:
        """Say what a crew may do at the end of a node, and return how the next move's node is reached."""
        instance = self._instance
        rules = self._rules
        places = list(self._places[before.destination])
        length = after.start - before.end
        at_depot = before.destination == depot or not set(places).isdisjoint(self._places[depot])
        at_depot |= before.destination != after.origin
        is_relief = (
            bool(instance.relief[places].any()) and length >= rules.relief[instance.peak[after.start % DAY]]
        )
        in_trip = before.is_trip and after.is_trip and not before.ends_task
        may_cut = (
            before.ends_task and (at_depot or is_relief)
            if rules.whole_tasks
            else in_trip or at_depot or is_relief
        )
        is_attended = rules.unattended == 0 and not (at_depot or instance.park[places].any())
        rests = (instance.breaks[places].any() or at_depot) and length >= self._breaks.pause - (
            rules.break_length == 0
        )
        rests &= may_cut if rules.whole_tasks else self._breaks.on_bus or (may_cut and not is_attended)
        node["may_leave"] = may_cut
        node["may_rejoin"] = may_cut and length >= rules.split_gap and not is_attended
        node["cost"] -= (
            0 if may_cut and (rules.whole_tasks or not at_depot or length) else self._idle * length
        )
        previous = len(self._nodes) - 1
        if may_cut and is_attended and length > 0:
            self._add(before.end, before.end, *[before.destination] * 2, rank=_TAKES, may_take=True)
            link: dict[str, Any] = {"previous": (previous, previous + 1), "rests": (rests, rests)}
            self._add(
                after.start,
                after.start,
                *[before.destination] * 2,
                rank=_LEAVES,
                row=self._new_row(),
                may_leave=True,
                **link,
            )
            return {"may_take": True, "previous": (previous + 2, -1)}
        return {"may_take": may_cut, "previous": (previous, -1), "rests": (rests, False)}

    def _between(self, minutes: Ints, reduce: Any = np.min) -> Ints:
        """A matrix of real places, for all that stand for some."""
        by_origin = np.array([reduce(minutes[list(own)], axis=0) for own in self._places])
        return np.array([reduce(by_origin[:, list(own)], axis=1) for own in self._places]).T

    def network(self) -> Network:
        instance = self._instance
        rules = self._rules
        nodes = np.zeros(len(self._nodes), dtype=WORK)
        for name in WORK.names or ():
            default = (-1, -1) if name == "previous" else (0, 0) if name == "rests" else 0
            nodes[name] = [node.get(name, default) for node in self._nodes]
        travel = self._between(possible(instance.crew_travel))
        may_rest = self._between(instance.breaks[:, None] | instance.breaks, np.max) > 0
        change = min(rules.change)
        rests = np.where(
            may_rest,
            travel + change * rules.change_is_work + self._breaks.pause - (rules.break_length == 0),
            NEVER,
        )
        moves = self._between(1 - np.eye(len(instance.travel), dtype=int))
        changes = changes_of_bus(
            nodes, travel + change, rests, rules.vehicle_change + rules.place_change * moves
        )
        to_work = self._between(possible(instance.travel)) if rules.whole_tasks else travel
        at_depot = np.array([bool(set(own) & set(instance.depots.tolist())) for own in self._places])
        outer = [to_work[self._depots, nodes["origin"]], to_work[nodes["destination"], self._depots]]
        inner = [travel[self._depots, nodes["origin"]], travel[nodes["destination"], self._depots]]
        for room in (at for at, place in enumerate(instance.timetable.places.values()) if place.rest_room):
            inner = [
                np.minimum(inner[0], travel[room, nodes["origin"]]),
                np.minimum(inner[1], travel[nodes["destination"], room]),
            ]
        nothing = np.zeros(len(nodes), dtype=int)
        return Network(
            nodes,
            [changes],
            leads(
                instance, nodes, outer[0] * rules.report_at_depot, outer[1] * rules.report_at_depot, at_depot
            ),
            leads(instance, nodes, inner[0], inner[1], at_depot)
            if rules.split_at_depot
            else (nothing, nothing),
            rules.vehicle_change,
            self._idle,
        )
