"""Why a fleet cannot run a timetable, and what it would take."""

import heapq
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from runcut.messages import Note, counted, some
from runcut_transit import BusType, Place
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.start import mend_buses

_DAY = 1440
_MORE_CHARGERS = (1, 2, 4, 8)


def unused_chargers(instance: Instance) -> list[str]:
    """A note if there are chargers and no batteries."""
    places = [place.id for place in instance.timetable.places.values() if place.charger_kw]
    return [f"No bus has a battery_kwh, so the chargers at {some(places, 5)} are not used."] * bool(
        places and not instance.has_batteries
    )


def beyond_batteries(instance: Instance) -> list[str]:
    """A sentence if some trips alone take more than any bus that may run them can give.

    None is then legal.
    """
    if not instance.has_batteries:
        return []
    worst = []
    for trip, allowed in zip(instance.timetable.trips, instance.allowed.tolist(), strict=True):
        kinds, km = [kind for kind, may in zip(instance.kinds, allowed, strict=True) if may], (trip.km or 0)
        if all(kind.battery_kwh and km * kind.kwh_per_km > _usable(kind) + 1e-6 for kind in kinds):
            worst.append((km, trip.id, min(kinds, key=lambda kind: km * kind.kwh_per_km - _usable(kind))))
    if not worst:
        return []
    km, name, kind = max(worst, key=lambda own: own[0])
    fact = (
        f"{counted(len(worst), 'trip')} beyond any battery: {some([own[1] for own in worst], 5)}. Trip "
        f"{name} takes "
        f"{km * kind.kwh_per_km:.1f} kWh for its {km:g} km, and {kind} has {_usable(kind):.1f} above its "
        "reserve."
    )
    return [Note(fact, "Allow another bus on it, or cut it in two at a charger.", kind="unholdable")]


def shortages(instance: Instance, buses: Any) -> list[str]:
    """More buses, and more chargers, with which a short search made these blocks legal."""
    blocks, timetable, found = list(getattr(buses, "blocks", buses)), instance.timetable, []
    if any(kind.count is not None for kind in instance.kinds) and not instance.blocks_are_given:
        unlimited = _with(
            instance, fleet=tuple(replace(kind, count=kind.count and None) for kind in instance.kinds)
        )
        if (mended := _mended(unlimited, blocks)) is not None:
            used = Counter(instance.kinds[getattr(block, "kind", 0)] for block in mended.blocks)
            short = {
                kind: n - kind.count for kind, n in used.items() if kind.count is not None and n > kind.count
            }
            found += [
                " and ".join(f"{counted(n, 'more bus', 'more buses')} of {kind}" for kind, n in short.items())
            ] * bool(short)
    limited = [
        place for place in timetable.places.values() if place.charger_kw and place.chargers
    ] * instance.has_batteries
    for more, places in (
        (more, places)
        for more in _MORE_CHARGERS
        for places in dict.fromkeys([*zip(limited), tuple(limited)])
        if places
    ):
        wider = {place.id: replace(place, chargers=(place.chargers or 0) + more) for place in places}
        if _mended(_with(instance, places=timetable.places | wider), blocks) is not None:
            found.append(
                f"{counted(more, 'more charger')} at {'each of ' * (len(places) > 1)}{some(list(wider), 5)}"
            )
            break
    if found:
        return [
            Note(
                "The search found no legal blocks for this fleet.",
                f"It found some with {', or with '.join(found)}.",
                kind="fleet",
            )
        ]
    return [_flattest(buses)] if instance.has_batteries and buses.lacks_energy else []


def _flattest(operation: Operation) -> str:
    trips, lows = operation.instance.timetable.trips, []
    for block in operation.blocks.ids:
        if (kind := operation.instance.kinds[getattr(operation.blocks[block], "kind", 0)]).battery_kwh:
            levels = operation.levels(block)[:, 3] - kind.reserve * kind.battery_kwh
            lows += [trips[operation.blocks[block][int((levels < 0).argmax())]]] * bool(
                (levels < -1e-6).any()
            )
    places = [place for place, _ in Counter(trip.destination for trip in lows).most_common(3)]
    fact = (
        f"Batteries first fall below their reserve by {counted(len(lows), 'trip')}: "
        f"{some([trip.id for trip in lows], 5)}."
    )
    allow = (
        ""
        if operation.instance.detours or operation.instance.blocks_are_given
        else ", or give --set detours=true"
    )
    return Note(
        fact,
        f"Add a charger where those end, such as at {', '.join(places)}, or larger batteries{allow}.",
        kind="fleet",
    )


def _with(instance: Instance, **changes: Any) -> Instance:
    return Instance(replace(instance.timetable, **changes), instance.rules, instance.blocks_are_given)


def _mended(instance: Instance, blocks: Sequence[Sequence[int]]) -> Operation | None:
    operation = Operation(instance, blocks)
    mend_buses(operation)
    return operation if operation.legal else None


def overnight(operation: Operation) -> list[str]:
    """A warning for each depot whose chargers cannot refill its buses before they leave the next day."""
    instance, days, notes = operation.instance, dict[str, list[Any]](), list[str]()
    for block in operation.blocks.ids:
        trips = operation.blocks[block]
        if (kind := instance.kinds[getattr(trips, "kind", 0)]).battery_kwh:
            depot = instance.place_ids.index(kind.depot)
            leaves = instance.start[trips[0]] - instance.travel[depot, instance.origin[trips[0]]] + _DAY
            back = instance.end[trips[-1]] + instance.travel[instance.destination[trips[-1]], depot]
            days.setdefault(kind.depot, []).append(
                (int(back), int(leaves), max(operation.levels(block)[-1, 5], 0), kind)
            )
    for name, own in days.items():
        place, fact = instance.timetable.places[name], f"Each bus is taken to leave {name} full, but "
        if not place.charger_kw:
            notes.append(Note(fact + "that depot has no charger_kw.", kind="overnight"))
        elif late := _late(own, place, place.chargers or len(own)):
            enough = next(
                (
                    n
                    for n in range((place.chargers or len(own)) + 1, len(own) + 1)
                    if not _late(own, place, n)
                ),
                None,
            )
            remedy = f"{counted(enough, 'charger')} would do." if enough else "They need more power."
            notes.append(
                Note(
                    f"{fact}charged there in order of return, {late} of {len(own)} would not be by morning.",
                    remedy,
                    kind="overnight",
                )
            )
    return notes


def _late(days: Sequence[Any], place: Place, chargers: int) -> int:
    """Buses of one type can stand in for each other."""
    free, full, late = [-_DAY * 7.0] * chargers, dict[BusType, list[float]](), 0
    for back, _, level, kind in sorted(days, key=lambda day: day[0]):
        power, knee = (
            min(place.charger_kw, kind.charge_kw or place.charger_kw),
            kind.slow_above * kind.battery_kwh,
        )
        slow, above = (
            power if kind.slow_kw is None else min(power, kind.slow_kw),
            kind.battery_kwh - max(level, knee),
        )
        done = max(free[0], back) + 60 * (max(knee - level, 0) / power + (above / slow if slow else 0))
        heapq.heapreplace(free, done)
        full.setdefault(kind, []).append(done)
    for kind, times in full.items():
        ready = sorted(times, reverse=True)
        for leaves in sorted(day[1] for day in days if day[3] == kind):
            if ready[-1] <= leaves:
                ready.pop()
        late += len(ready)
    return late


def _usable(kind: BusType) -> float:
    return kind.battery_kwh * (1 - kind.reserve)
