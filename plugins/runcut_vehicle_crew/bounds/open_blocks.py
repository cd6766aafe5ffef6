"""The network of duties while the blocks are still open, and the links that buses make without a crew."""

from functools import cached_property
from typing import Any

import numpy as np

from runcut_vehicle_crew.bounds.network import (
    NEVER,
    WORK,
    Family,
    Floats,
    Ints,
    Network,
    changes_of_bus,
    leads,
    possible,
    ways,
)
from runcut_vehicle_crew.bounds.relaxation import Breaks
from runcut_vehicle_crew.model.agreement import ends
from runcut_vehicle_crew.model.instance import Instance

_MOST_CLASSES = 120  # of places by route
_FIRST_RANK = -1
_LAST_RANK = 1 << 30


class Rows:
    """A trip has rows of three kinds: a bus must come to it, crews must drive its stretches, and the bus must
    go on.
    """

    def __init__(self, instance: Instance) -> None:
        stretches = instance.stretches
        self.driven = np.arange(len(stretches.trip)) + 2 * stretches.trip + 1
        """By stretch."""
        self.comes = self.driven[stretches.is_first] - 1
        """By trip."""
        self.goes = self.driven[stretches.is_last] + 1
        self.count = len(self.driven) + 2 * len(self.comes)
        self.trip = np.searchsorted(self.comes, np.arange(self.count), "right") - 1
        """By row."""
        self.is_driven = np.isin(np.arange(self.count), self.driven)


class BusLinks:
    """What a bus needs from one trip to the next, at the least, unless it goes to its depot.

    Trips fall into classes by the place and, where that matters, the route. Matrices go by the class of one
    trip's end and that of the next one's start.
    """

    def __init__(self, instance: Instance) -> None:
        rules = instance.rules
        self._instance = instance
        lines = instance.route_classes(rules.interline)
        linked = np.flatnonzero(instance.next >= 0)
        if (lines[instance.route[linked]] != lines[instance.route[instance.next[linked]]]).any():
            lines = 0 * lines
        routes = instance.route if rules.block_route_change else lines[instance.route]
        if len(np.unique(np.column_stack([instance.origin, routes]), axis=0)) > _MOST_CLASSES:
            routes = 0 * routes
            lines = 0 * lines
        _, last, self.end_class = np.unique(
            np.column_stack([instance.destination, routes]), True, True, axis=0
        )
        _, first, self.start_class = np.unique(np.column_stack([instance.origin, routes]), True, True, axis=0)
        self.here = instance.destination[last][:, None]
        self.there = instance.origin[first]
        self.chargers = [
            at
            for at, place in enumerate(instance.timetable.places.values())
            if place.charger_kw and instance.detours
        ]
        minutes = possible(instance.fastest_travel)
        costs = self.run_costs
        for place in self.chargers:
            minutes = np.minimum(
                minutes,
                possible(instance.fastest_travel[:, [place]]) + possible(instance.fastest_travel[place]),
            )
            costs = np.minimum(costs, self.run_costs[:, [place]] + self.run_costs[place])
        is_banned = lines[instance.route[last]][:, None] != lines[instance.route[first]]
        self.minutes = np.where(is_banned, NEVER, minutes[self.here, self.there])
        self.route_changes = (routes[last][:, None] != routes[first]) * bool(rules.block_route_change)
        self.costs = (
            costs[self.here, self.there]
            + rules.vehicle_weight * rules.block_route_change * self.route_changes
        )

    @cached_property
    def run_costs(self) -> Floats:
        """Of an empty run from place to place, with its weight."""
        instance = self._instance
        costs = instance.deadhead_costs[instance.fastest_travel.clip(0)]
        if instance.timetable.needs_km and not instance.timetable.hourly:
            costs = costs + min(kind.km_cost for kind in instance.kinds) * np.nan_to_num(
                instance.timetable.km_matrix
            )
        return instance.rules.vehicle_weight * costs

    def longest_free_gaps(self, cautious: bool) -> Ints:
        """The longest time from trip to trip in which no one crew need be with the bus, or -1 if one must.

        A crew that drives an empty run and then leaves the bus is taken to have left it before the run.
        """
        instance = self._instance
        rules = instance.rules
        relief = instance.relief > 0
        longest = np.maximum(instance.travel[self.here, self.there], 0) + rules.max_layover
        if self.chargers:
            return np.full(longest.shape, NEVER)
        runs = self.here != self.there
        if rules.whole_tasks:
            may_leave = relief[self.there] & ~(runs & cautious)
        elif rules.unattended != 0:
            may_leave = (relief[self.there] | relief[self.here]) & ~(runs & cautious)
        else:
            may_park = (relief & (instance.park > 0))[self.there] & ~(runs & cautious)
            may_leave = may_park | (runs & relief[self.there] & (not cautious))
            longest = np.where(may_leave, longest, np.maximum(instance.travel[self.here, self.there], 0))
            may_leave |= relief[self.there] & ~(runs & cautious)
        return np.where(may_leave, longest, -1)


class DepotNetwork:
    """The nodes and links of one depot's duties.

    Each trip has a pull-out, its stretches and a pull-in. It has two more nodes for a crew that stays with
    the bus from one trip to the next: one that goes on after it, and one that comes to it. Where buses must
    be attended, a crew may also take the bus in the first of these, and leave it in the second.

    Two places are added. The yard is the depot of pull-outs and pull-ins. At the other lie ferries, which
    stand for pieces that drive only empty runs between trips, since those runs have no rows.
    """

    def __init__(
        self, instance: Instance, depot: int, links: BusLinks, breaks: Breaks, step: int, cautious: bool
    ) -> None:
        self._instance = instance
        self._rules = rules = instance.rules
        self._depot = depot
        self._links = links
        self._breaks = breaks
        self._step = step
        self._cautious = cautious
        self._yard = len(instance.travel)
        self._ferry = self._yard + 1
        self._is_attended = rules.unattended == 0
        self._groups: dict[str, Ints] = {}
        self._firsts: dict[str, int] = {}
        self._add_trips(Rows(instance))
        if not (cautious or (rules.whole_tasks and not links.chargers)):
            self._add_ferries()
        self.nodes = np.concatenate(list(self._groups.values()))

    def numbers(self, group: str) -> Ints:
        """The nodes of one group."""
        return self._firsts[group] + np.arange(len(self._groups[group]))

    def _add(self, group: str, start: Ints, end: Ints, **fields: Any) -> Ints:
        nodes = np.zeros(len(start), dtype=WORK)
        nodes["previous"] = -1
        for name, values in (fields | {"start": start, "end": end}).items():
            nodes[name] = values
        self._firsts[group] = sum(map(len, self._groups.values()))
        self._groups[group] = nodes
        return self.numbers(group)

    def _add_trips(self, rows: Rows) -> None:
        instance = self._instance
        rules = self._rules
        has_pieces = not rules.whole_tasks
        stretches = instance.stretches
        relief = instance.relief > 0
        relief[self._depot] = True
        start = instance.start
        end = instance.end
        origin = instance.origin
        destination = instance.destination
        before_trip = 3 * np.arange(len(start))
        after_trip = np.where(end > start, _FIRST_RANK, before_trip + 2)
        barred = np.where(instance.allowed[:, instance.depots == self._depot].any(axis=1), 0, np.inf)
        out = instance.fastest_travel[self._depot, origin]
        back = instance.fastest_travel[destination, self._depot]
        arrives = start - rules.pull_out_margin * (origin != self._depot)
        pull_outs = self._add(
            "pull-outs",
            arrives - out.clip(0),
            arrives,
            rank=before_trip,
            row=rows.comes,
            driving=out.clip(0),
            origin=self._yard,
            destination=origin,
            may_take=True,
            may_leave=relief[origin] & has_pieces,
            cost=np.where(out < 0, np.inf, self._links.run_costs[self._depot, origin]) + barred,
        )
        comings = self._add(
            "comings",
            start,
            start,
            rank=before_trip,
            row=rows.comes,
            origin=origin,
            destination=origin,
            may_leave=relief[origin] & self._is_attended,
            cost=barred,
        )
        # A crew may have driven the empty run on either side, which is left out.
        takes_anywhere = has_pieces and (not self._is_attended or bool(self._links.chargers))
        driven = self._add(
            "stretches",
            stretches.start,
            stretches.end,
            rank=before_trip[stretches.trip] + 1,
            row=rows.driven,
            driving=stretches.end - stretches.start,
            origin=stretches.origin,
            destination=stretches.destination,
            may_take=~stretches.is_first | relief[stretches.origin] | (takes_anywhere and not self._cautious),
            may_leave=~stretches.is_last | relief[stretches.destination] | (not self._cautious),
            cost=barred[stretches.trip],
        )
        previous = self._groups["stretches"]["previous"]
        previous[:, 0] = np.where(stretches.is_first, pull_outs[stretches.trip], driven - 1)
        previous[stretches.is_first, 1] = comings
        last = np.column_stack([driven[stretches.is_last], np.full(len(start), -1)])
        self._add(
            "pull-ins",
            end,
            end + back.clip(0),
            rank=after_trip,
            row=rows.goes,
            driving=back.clip(0),
            previous=last,
            origin=destination,
            destination=self._yard,
            may_take=relief[destination] & has_pieces,
            may_leave=True,
            may_rejoin=True,
            cost=np.where(back < 0, np.inf, self._links.run_costs[destination, self._depot]) + barred,
        )
        going = {"row": rows.goes, "origin": destination, "destination": destination, "cost": barred}
        self._add("goings", end, end + instance.recovery, rank=after_trip, previous=last, **going)
        if self._is_attended:
            self._add(
                "takings",
                end,
                end + instance.recovery,
                rank=_LAST_RANK,
                may_take=relief[destination],
                **going,
            )

    @cached_property
    def _ferry_minutes(self) -> int:
        """What is sure to be left of such a piece, once it is cut to whole cells."""
        return int(max(ends(self._rules.require, "shortest_piece")[0] - (self._step - 1), 0))

    def _add_ferries(self) -> None:
        instance = self._instance
        starts = np.arange(instance.start.min() - self._step, instance.end.max() + self._step, self._step)
        place = {"origin": self._ferry, "destination": self._ferry, "may_take": True, "may_leave": True}
        self._add("ferries", starts, starts + self._ferry_minutes, row=-1, rank=_FIRST_RANK, **place)

    def _travel(self) -> Ints:
        """A crew's least minutes between the real places and the yard, even by driving an empty run."""
        instance = self._instance
        minutes = possible(instance.crew_travel)
        if not self._cautious:
            relief = instance.relief > 0
            relief[[self._depot, *instance.stretches.origin[~instance.stretches.is_first]]] = True
            minutes = np.minimum(
                np.where(relief[:, None] & relief, minutes, NEVER), possible(instance.fastest_travel)
            )
            for place in range(len(minutes)):
                minutes = np.minimum(minutes, minutes[:, [place]] + minutes[place])
        places = [*range(self._yard), self._depot, self._depot]
        return minutes[np.ix_(places, places)]

    def network(self) -> Network:
        """The nodes with their links."""
        instance = self._instance
        rules = self._rules
        nodes = self.nodes
        travel = self._travel()
        bases = [
            self._yard,
            *(at for at, place in enumerate(instance.timetable.places.values()) if place.rest_room),
        ]
        at_depot = np.isin(np.arange(len(travel)), [self._depot, self._yard, self._ferry]) | (
            not self._cautious
        )
        outer = [travel[self._yard] * rules.report_at_depot, travel[:, self._yard] * rules.report_at_depot]
        inner = [travel[bases].min(axis=0), travel[:, bases].min(axis=1)]
        nothing = np.zeros(len(nodes), dtype=int)
        may_wait_alone = rules.max_layover >= rules.split_gap and (
            not self._is_attended or instance.park.any()
        )
        return Network(
            nodes,
            [self._changes(travel, outer, inner), self._stays()],
            leads(instance, nodes, outer[0][nodes["origin"]], outer[1][nodes["destination"]], at_depot),
            leads(instance, nodes, inner[0][nodes["origin"]], inner[1][nodes["destination"]], at_depot)
            if rules.split_at_depot
            else (nothing, nothing),
            0 if may_wait_alone or self._links.chargers else rules.crew_weight * rules.vehicle_change,
        )

    def _changes(self, travel: Ints, outer: list[Ints], inner: list[Ints]) -> Family:
        rules = self._rules
        change = np.full(travel.shape, max(rules.change) if self._cautious else min(rules.change))
        costs = np.full(travel.shape, float(rules.vehicle_change))
        may_rest = np.ones(travel.shape, dtype=bool)
        if self._cautious:
            places = np.array([*range(self._yard), self._depot, self._depot])
            costs += rules.place_change * (places[:, None] != places)
            may_rest = (self._instance.breaks[places][:, None] | self._instance.breaks[places]) > 0
        else:
            change[self._yard, self._yard] = costs[self._yard, self._yard] = 0  # It may be the same bus.
            change[self._ferry] = change[:, self._ferry] = 0
            # A ferry at a part's end spares no more of the way to the depot than it lasts itself.
            ways_home = [
                np.minimum(own, other) if rules.split_at_depot else own
                for own, other in zip(outer, inner, strict=True)
            ]
            if self._breaks.unbroken_part < self._breaks.stretch and not rules.split_at_depot:
                ways_home = [0 * own for own in ways_home]
            travel = travel.copy()
            travel[self._ferry] = np.maximum(ways_home[0] - self._ferry_minutes - self._step, 0)
            travel[:, self._ferry] = np.maximum(ways_home[1] - self._ferry_minutes - self._step, 0)
        pause = self._breaks.pause - (rules.break_length == 0)
        rests = np.where(may_rest, travel + change * rules.change_is_work + pause, NEVER)
        return changes_of_bus(self.nodes, travel + change, rests, rules.crew_weight * costs)

    def _stays(self) -> Family:
        instance = self._instance
        rules = self._rules
        links = self._links
        origin = np.zeros(len(self.nodes), dtype=int)
        destination = np.zeros(len(self.nodes), dtype=int)
        leaving = np.full(len(self.nodes), np.inf)
        entering = np.full(len(self.nodes), np.inf)
        origin[self.numbers("comings")] = links.start_class
        entering[self.numbers("comings")] = 0
        for group in self._groups.keys() & {"goings", "takings"}:
            destination[self.numbers(group)] = links.end_class
            leaving[self.numbers(group)] = 0
        recovered = np.zeros(len(links.here), dtype=int)
        if not self._cautious:
            np.maximum.at(recovered, links.end_class, instance.recovery)
        may_rest = np.full(
            links.minutes.shape, self._breaks.on_bus or not self._is_attended or bool(links.chargers)
        )
        may_rest |= (instance.park[links.here] | instance.park[links.there]) > 0
        if self._cautious:
            may_rest &= instance.breaks[links.there] > 0
            may_rest &= links.minutes == 0
        pause = self._breaks.pause - (rules.break_length == 0)
        rests = np.where(may_rest, links.minutes + pause - recovered[:, None], NEVER)
        costs = (
            links.costs + self._cautious * rules.crew_weight * rules.duty_route_change * links.route_changes
        )
        return Family(origin, destination, leaving, entering, ways(links.minutes, rests, costs))
