"""The cheapest schedule of a tiny timetable, by trying all. Only the checker says what is legal.

It tries every plain schedule. With `plain=False` a bus may also wait before its empty run, and trips may
shift.
"""

import math
from functools import cache
from itertools import pairwise, product

from runcut_vehicle_crew.checker import CheckedBus, CheckedDay, CheckedDuty, Rulebook
from runcut_vehicle_crew.model.stored import Block, Charge, Move, Piece, StoredDay


def partitions(items):
    if not items:
        yield []
    for rest in partitions(items[1:]) if items else ():
        yield [items[:1], *rest]
        yield from ([*rest[:at], [items[0], *own], *rest[at + 1 :]] for at, own in enumerate(rest))


def days_of(rulebook, trips, kind, plain):
    """Every way for a bus to run some trips, which are moves. A charge takes its whole stand."""
    timetable = rulebook.timetable
    rules = rulebook.rules
    chargers = [place.id for place in timetable.places.values() if place.charger_kw and kind.battery_kwh]

    def run_out(trip, place):
        minutes = timetable.deadhead(trip.destination, place, trip.end) or 0
        return [Move(trip.end, trip.end + minutes, trip.destination, place)] * (trip.destination != place)

    def run_in(place, trip):
        arrives = trip.start - rules.pull_out_margin * (place == kind.depot)
        minutes = timetable.deadhead(place, trip.origin) or 0
        return [Move(arrives - minutes, arrives, place, trip.origin)] * (place != trip.origin)

    def between(before, after):
        waits_first = not plain or before.destination in (kind.depot, *chargers)
        for via in {
            after.origin,
            kind.depot,
            *[before.destination] * waits_first,
            *chargers * rulebook.detours,
        }:
            there = run_out(before, via)
            back = run_in(via, after)
            arrives = (there or [before])[0].end
            leaves = (back or [after])[0].start
            if arrives <= leaves:
                yield [*there, *back, after], []
            if via in chargers and leaves - arrives >= rules.min_charge:
                yield [*there, *back, after], [Charge(arrives, leaves, via)]

    for ways in product(*(list(between(*pair)) for pair in pairwise(trips))):
        moves = [*run_in(kind.depot, trips[0]), trips[0], *(move for own, _ in ways for move in own)]
        charges = [charge for _, own in ways for charge in own]
        yield Block((*moves, *run_out(trips[-1], kind.depot)), tuple(charges), kind.depot, kind.bus)


def legal_blocks(rulebook, trips, plain):
    shifts = [range(least, most + 1) for least, most in map(rulebook.shifts, trips)]
    for own, kind in product(product(*shifts), rulebook.timetable.bus_types):
        moves = [
            Move(t.start + by, t.end + by, t.origin, t.destination, t.id)
            for t, by in zip(trips, own, strict=True)
        ]
        for block in days_of(rulebook, moves, kind, plain):
            if not CheckedBus(rulebook, "", block).violations:
                yield block


def fleets(rulebook, plain):
    """Each legal set of buses, as a checked day with no duties."""
    timetable = rulebook.timetable
    are_given = rulebook.task == "crews"
    options = cache(lambda trips: list(legal_blocks(rulebook, trips, plain)))
    of_buses = Rulebook(timetable, rulebook.rules, "vehicles")
    for blocks in [timetable.blocks()] if are_given else partitions(list(timetable.trips)):
        names = [own[0].block if are_given else str(at) for at, own in enumerate(blocks)]
        for chosen in product(*(options(tuple(own)) for own in blocks)):
            day = CheckedDay(of_buses, StoredDay(dict(zip(names, chosen, strict=True))))
            if all(are_given and fault.rule in ("count", "split_block_share") for fault in day.violations):
                yield day


def legs_of(bus):
    """Every way to cut a bus's day into pieces. A stand that needs a crew goes either way."""
    rules = bus.rulebook.rules
    points = [point.time + bus.shifts.get(trip.id, 0) for trip in bus.trips for point in trip.reliefs]
    cuts = [[(time, time)] for time in points if not rules.whole_tasks]
    for (start, end, place), is_relief in zip(bus.stands[1:-1], bus.reliefs[1:-1], strict=True):
        alone = rules.unattended
        if is_relief and (alone is None or bus.may_park(place) or end - start <= alone):
            cuts.append([(start, end)])
        elif is_relief:
            cuts.append([(start, start + alone), (end - alone, end)])
    for chosen in product(*sorted(cuts)):
        times = [bus.moves[0].start, *(time for cut in chosen for time in cut), bus.moves[-1].end]
        legs = [Piece(start, end, bus.name) for start, end in zip(times[::2], times[1::2], strict=True)]
        yield [leg for leg in legs if list(bus.block.moves_within(leg.start, leg.end)) or rules.whole_tasks]


class Crews:
    """The ways to drive some buses."""

    def __init__(self, rulebook, buses):
        self.rulebook = rulebook
        self.buses = buses
        self.cost_of = cache(self._cost_of)

    def _cost_of(self, pieces):
        duty = CheckedDuty(self.rulebook, "", pieces, self.buses)
        return None if duty.violations else sum(duty.costs.values())

    def duties_of(self, legs):
        """Each legal duty of just these legs, as (cost, pieces).

        It may stay in a bus between two, or leave it.
        """
        for stays in product([True, False], repeat=len(legs) - 1):
            pieces = [legs[0]]
            for stay, leg in zip(stays, legs[1:], strict=True):
                goes_on = pieces[-1].block == leg.block and not self.buses[leg.block].driving(
                    pieces[-1].end, leg.start
                )
                if (stay and not goes_on) or (not stay and goes_on and pieces[-1].end == leg.start):
                    break
                pieces.append(leg._replace(start=pieces.pop().start) if stay else leg)
            else:
                if (cost := self.cost_of(tuple(pieces))) is not None:
                    yield cost, tuple(pieces)

    def covers(self, legs, limit, cheapest_ways):
        """Each set of duties that holds all legs and costs less than the limit."""

        def growing(own, rest):
            yield own
            for at, leg in enumerate(rest):
                if leg.start >= own[-1].end and leg.end - own[0].start <= self.rulebook.rules.max_spread:
                    yield from growing([*own, leg], rest[at + 1 :])

        @cache
        def from_first(leg):
            return [
                (*duty, frozenset(own))
                for own in growing([leg], legs[legs.index(leg) + 1 :])
                for duty in sorted(self.duties_of(own))[: 1 if cheapest_ways else None]
            ]

        @cache
        def firsts(left):
            return [(cost, pieces, left - own) for cost, pieces, own in from_first(min(left)) if own <= left]

        @cache
        def least(left):
            return (
                min((cost + least(rest) for cost, _, rest in firsts(left)), default=math.inf) if left else 0
            )

        def below(left, limit):
            for cost, pieces, rest in firsts(left):
                if cost + least(rest) < limit:
                    for more, others in below(rest, limit - cost) if rest else [(0, [])]:
                        yield cost + more, [pieces, *others]

        return below(frozenset(legs), limit)


def optimum(problem, timetable, rules, limit=math.inf, cheapest_ways=False, plain=True):
    """The least cost of a legal schedule, if that is below the limit, and otherwise the limit.

    With `cheapest_ways`, no crew leaves a bus and takes it again just to meet a quota.
    """
    rulebook = Rulebook(timetable, rules, problem)
    bus_weight, crew_weight = (0, 1) if problem == "crews" else (rules.vehicle_weight, rules.crew_weight)
    for day in sorted(fleets(rulebook, plain), key=lambda day: day.cost):
        if problem == "vehicles":
            return min(day.cost, limit)
        crews = Crews(rulebook, day.buses)
        base = bus_weight * day.cost
        for cut in product(*(list(legs_of(bus)) for bus in day.buses.values())):
            legs = sorted(leg for own in cut for leg in own)
            for cost, duties in sorted(crews.covers(legs, (limit - base) / crew_weight, cheapest_ways)):
                stored = StoredDay(day.stored.blocks, {str(at): pieces for at, pieces in enumerate(duties)})
                if not CheckedDay(rulebook, stored).violations:
                    limit = base + crew_weight * cost
                    break
    return limit
