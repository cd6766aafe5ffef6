"""The cheapest plain schedule of a tiny timetable, by trying all. Only the checker says what is legal."""

import math
from functools import cache
from itertools import pairwise, product

from runcut.tables import clock
from runcut_vehicle_crew.audit.duties import Duty, Piece
from runcut_vehicle_crew.audit.schedule import Audit
from runcut_vehicle_crew.judging import texts


def partitions(items):
    if not items:
        yield []
    for rest in partitions(items[1:]) if items else ():
        yield [items[:1], *rest]
        yield from ([*rest[:at], [items[0], *own], *rest[at + 1 :]] for at, own in enumerate(rest))


def days_of(timetable, rules, trips, kind, detours):
    """Every way for a bus to run some trips, as events. It runs empty at once, and leaves a stand late."""

    def run(start, end, here, there):
        minutes = timetable.deadhead(here, there)
        start, end = (start, start + minutes) if end is None else (end - minutes, end)
        return [("deadhead", "", start, end, here, there)] * (here != there)

    def between(a, b):
        chargers = [place.id for place in timetable.places.values() if place.charger_kw and kind.battery_kwh]
        stays = a.destination in (kind.depot, *chargers)
        for via in {b.origin, kind.depot, *[a.destination] * stays, *chargers * detours}:
            there, back = run(a.end, None, a.destination, via), run(None, b.start, via, b.origin)
            first, last = there[0][3] if there else a.end, back[0][2] if back else b.start
            if first <= last:
                yield there + back
            if via in chargers and last - first >= rules.min_charge:
                yield [*there, ("charge", "", first, last, via, via), *back]

    own = [("trip", t.id, t.start, t.end, t.origin, t.destination) for t in trips]
    own += run(None, trips[0].start, kind.depot, trips[0].origin) + run(
        trips[-1].end, None, trips[-1].destination, kind.depot
    )
    for ways in product(*(list(between(a, b)) for a, b in pairwise(trips))):
        yield own + [event for way in ways for event in way]


def fleets(problem, timetable, rules):
    """Each legal set of buses, as (cost, tables, the checker's buses). A charge takes its whole stand."""
    given = problem == "crews"
    for blocks in [timetable.blocks()] if given else partitions(list(timetable.trips)):
        options = [
            [
                (kind, day)
                for kind in timetable.bus_types
                for day in days_of(timetable, rules, own, kind, rules.detours and not given)
            ]
            for own in blocks
        ]
        for chosen in product(*options):
            tables = {"blocks": [], "events": []}
            for at, (kind, day) in enumerate(chosen):
                name = blocks[at][0].block if given else str(at)
                tables["blocks"].append({"block": name, "depot": kind.depot, "bus": kind.bus})
                tables["events"] += [
                    {
                        "block": name,
                        "kind": what,
                        "trip": trip,
                        "start": clock(start),
                        "end": clock(end),
                        "from": a,
                        "to": b,
                    }
                    for what, trip, start, end, a, b in day
                ]
            audit = Audit(
                "vehicles",
                timetable,
                rules.model_copy(update={"detours": rules.detours and not given}),
                texts(tables),
            )
            verdict = audit.verdict()
            if all(given and fault.rule == "count" for fault in verdict.violations):
                yield verdict.cost, tables, audit


def legs_of(bus, unattended):
    """Every way to cut a bus's day: a list of (start, end, bus).

    A stand that needs a crew goes either way.
    """
    cuts = [[(point.time, point.time)] for trip in bus.trips for point in trip.reliefs]
    for start, end, place in filter(bus.allows_relief, bus.stands[1:-1]):
        is_free = unattended is None or bus.may_park(place) or end - start <= unattended
        cuts.append([(start, end)] if is_free else [(start, start + unattended), (end - unattended, end)])
    for chosen in product(*sorted(cuts)):
        times = [bus.moves[0].start, *(time for cut in chosen for time in cut), bus.moves[-1].end]
        yield [(start, end, bus) for start, end in zip(times[::2], times[1::2], strict=True)]


def duties_of(terms, legs, known):
    """Each legal duty of just these legs, as (cost, pieces).

    It may stay in a bus between two, or leave it.
    """
    for stays in product([True, False], repeat=len(legs) - 1):
        spans = [legs[0]]
        for stay, (start, end, bus) in zip(stays, legs[1:], strict=True):
            goes_on = spans[-1][2] is bus and not bus.driving(spans[-1][1], start)
            if (stay and not goes_on) or (not stay and goes_on and spans[-1][1] == start):
                break
            spans.append((spans.pop()[0] if stay else start, end, bus))
        else:
            if (key := tuple(spans)) not in known:
                duty = Duty(
                    terms,
                    "",
                    [Piece(a, b, bus.relief_place(a), bus.relief_place(b), bus) for a, b, bus in spans],
                )
                known[key] = None if duty.violations else sum(duty.costs.values())
            if known[key] is not None:
                yield known[key], spans


def covers(terms, legs, known, limit, cheapest_ways):
    """Each set of duties that holds all legs and costs less than the limit."""

    def growing(own, rest):
        yield own
        for at, leg in enumerate(rest):
            if leg[0] >= own[-1][1] and leg[1] - own[0][0] <= terms.rules.max_spread:
                yield from growing([*own, leg], rest[at + 1 :])

    def ways(own):
        return sorted(duties_of(terms, own, known), key=lambda duty: duty[0])[: 1 if cheapest_ways else None]

    @cache
    def from_first(leg):
        later = legs[legs.index(leg) + 1 :]
        return [(*duty, frozenset(own)) for own in growing([leg], later) for duty in ways(own)]

    @cache
    def firsts(left):
        return [
            (cost, spans, left - own)
            for cost, spans, own in from_first(min(left, key=legs.index))
            if own <= left
        ]

    @cache
    def least(left):
        return min((cost + least(rest) for cost, _, rest in firsts(left)), default=math.inf) if left else 0

    def below(left, limit):
        for cost, spans, rest in firsts(left):
            if cost + least(rest) < limit:
                yield from (
                    (cost + more, [spans, *others])
                    for more, others in (below(rest, limit - cost) if rest else [(0, [])])
                )

    return below(frozenset(legs), limit)


def optimum(problem, timetable, rules, limit=math.inf, cheapest_ways=False):
    """The least cost of a legal schedule, if that is below the limit, and otherwise the limit.

    With `cheapest_ways`, no crew leaves a bus and takes it again just to meet a quota.
    """
    for buses, tables, audit in sorted(fleets(problem, timetable, rules), key=lambda fleet: fleet[0]):
        if problem == "vehicles":
            return min(buses, limit)
        known, base = {}, buses * (problem != "crews")
        for cut in product(*(list(legs_of(bus, rules.unattended)) for bus in audit.buses.values())):
            legs = sorted((leg for own in cut for leg in own), key=lambda leg: leg[:2])
            for cost, duties in sorted(
                covers(audit.terms, legs, known, limit - base, cheapest_ways), key=lambda cover: cover[0]
            ):
                pieces = [
                    {"duty": at, "block": bus.name, "start": clock(start), "end": clock(end)}
                    for at, spans in enumerate(duties)
                    for start, end, bus in spans
                ]
                if Audit(problem, timetable, rules, texts(tables | {"pieces": pieces})).verdict().legal:
                    limit = base + cost
                    break
    return limit
