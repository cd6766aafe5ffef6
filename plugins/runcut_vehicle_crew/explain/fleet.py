"""Why a fleet cannot run a timetable, and what it would take."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from runcut import Violation
from runcut.messages import Note, counted, some
from runcut_transit import BusType, Place
from runcut_vehicle_crew.checker import CheckedDay, Rulebook
from runcut_vehicle_crew.edits.night import with_night
from runcut_vehicle_crew.explain.open_work import trips_to_leave
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.stored import StoredDay
from runcut_vehicle_crew.schedule.solution import Operation
from runcut_vehicle_crew.schedule.start import mend_buses

_MORE_POWER = (1.25, 1.5, 2, 3, 5, 10, 20, 50)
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
        kinds = [kind for kind, may in zip(instance.kinds, allowed, strict=True) if may]
        km = trip.km or 0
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
    return [
        Note(fact, "Allow another bus on it, or cut it in two at a charger.", kind="unholdable", weight=3)
    ]


def shortages(instance: Instance, buses: Any) -> list[str]:
    """More buses, and more chargers, with which a short search made these blocks legal."""
    blocks = list(getattr(buses, "blocks", buses))
    timetable = instance.timetable
    found = []
    open_trips = []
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
            open_trips = trips_to_leave(instance, list(mended.blocks)) if short else []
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
        fact = "The search found no legal blocks for this fleet."
        remedy = f"It found some with {', or with '.join(found)}."
        return [Note(fact, remedy, kind="fleet", weight=3), *open_trips]
    return [_flattest(buses)] if instance.has_batteries and buses.lacks_energy else []


def _flattest(operation: Operation) -> str:
    trips = operation.instance.timetable.trips
    lows = []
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
        weight=3,
    )


def _with(instance: Instance, **changes: Any) -> Instance:
    return Instance(replace(instance.timetable, **changes), instance.rules, instance.blocks_are_given)


def _mended(instance: Instance, blocks: Sequence[Sequence[int]]) -> Operation | None:
    operation = Operation(instance, blocks)
    mend_buses(operation)
    return operation if operation.legal else None


def overnight(day: CheckedDay) -> list[str]:
    """What would mend a night that cannot be done, and the depots that are taken to need none."""
    timetable = day.rulebook.timetable
    depots = {bus.depot for bus in day.buses.values() if bus.kind.battery_kwh}
    notes: list[str] = []
    if bare := sorted(depot for depot in depots if not timetable.places[depot].charger_kw):
        fact = f"{some(bare)} has no charger_kw, so its buses are taken to be refilled by other means."
        notes.append(Note(fact, "Give its chargers in places.csv.", kind="overnight"))
    for depot in sorted({day.buses[fault.item.removeprefix("block ")].depot for fault in _night_faults(day)}):
        ways = [
            words
            for options in _better_depots(timetable.places[depot])
            for words in _first_that_does(day, options)
        ]
        remedy = (
            f"It could with {', or with '.join(ways)}."
            if ways
            else "It needs more buses, or faster ones to charge."
        )
        notes.append(
            Note(
                f"The chargers of {depot} cannot refill its buses by morning.", remedy, kind="fleet", weight=3
            )
        )
    return notes


def _night_faults(day: CheckedDay) -> list[Violation]:
    return [fault for fault in day.violations if fault.rule == "overnight"]


def _better_depots(depot: Place) -> Iterator[list[tuple[str, Place]]]:
    """For each way to improve a depot, ever larger steps."""
    if depot.chargers:
        steps = [
            (more, replace(depot, chargers=depot.chargers + more)) for more in (*_MORE_CHARGERS, 16, 32, 64)
        ]
        yield [(counted(more, "more charger"), place) for more, place in steps]
    if depot.site_kw:
        sites = [replace(depot, site_kw=factor * depot.site_kw) for factor in _MORE_POWER]
        yield [(f"a site_kw of {place.site_kw:g}", place) for place in sites]
    faster = [
        replace(depot, charger_kw=factor * depot.charger_kw, site_kw=depot.site_kw and factor * depot.site_kw)
        for factor in _MORE_POWER
    ]
    yield [
        (f"chargers of {place.charger_kw:g} kW" + " and the power for them" * bool(depot.site_kw), place)
        for place in faster
    ]


def _first_that_does(day: CheckedDay, options: Sequence[tuple[str, Place]]) -> Iterator[str]:
    old = day.rulebook
    for words, depot in options:
        rulebook = Rulebook(
            replace(old.timetable, places=old.places | {depot.id: depot}), old.rules, "vehicles"
        )
        mended = CheckedDay(rulebook, with_night(rulebook, StoredDay(day.stored.blocks)))
        if not any(
            mended.buses[fault.item.removeprefix("block ")].depot == depot.id
            for fault in _night_faults(mended)
        ):
            yield words
            return


def _usable(kind: BusType) -> float:
    return kind.battery_kwh * (1 - kind.reserve)
