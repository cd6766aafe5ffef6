"""Planning the night: which bus runs which block next, and when it charges."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from runcut_transit import DAY, BusType, Place
from runcut_vehicle_crew.checker import CheckedBus, Rulebook
from runcut_vehicle_crew.checker.battery import charging_power, level_after
from runcut_vehicle_crew.model.stored import Block, Charge, StoredDay

_ROUNDS = 30


class Return(NamedTuple):
    """A bus that is in its depot from the minute `back`, and needs so many `minutes` at a charger."""

    kind: BusType
    back: int
    minutes: int


class Departure(NamedTuple):
    """A block that leaves its depot."""

    kind: BusType
    leaves: int


class Night(NamedTuple):
    """For each return: the departure that it takes or None, and its charges. `lack` is in minutes, in all."""

    takes: list[int | None]
    charges: list[list[Charge]]
    lack: int


class Chargers:
    """The chargers and the power in use at each place, minute by minute, in a `period` that repeats."""

    def __init__(self, places: Mapping[str, Place], period: int, min_charge: int) -> None:
        self.places = places
        self._period = period
        self._min_charge = min_charge
        self._use: dict[str, np.ndarray] = {}

    def copy(self) -> "Chargers":
        """One that can be booked apart from this."""
        return deepcopy(self, {id(self.places): self.places})

    def book(self, kind: BusType, charge: Charge, count: int = 1) -> None:
        """Note a charge, or with a `count` of -1 take it back."""
        minutes = np.arange(charge.start, charge.end) % self._period
        use = self._at(charge.place)
        np.add.at(use[0], minutes, count)
        np.add.at(use[1], minutes, count * charging_power(kind, self.places[charge.place]))

    def fit(self, kind: BusType, place: str, start: int, end: int, minutes: int) -> list[Charge]:
        """Book so many minutes between two times, as early as can be, or as many of them as are free."""
        site = self.places[place]
        end = min(end, start + self._period)
        count, power = self._at(place)[:, np.arange(start, max(end, start)) % self._period]
        is_free = count < (site.chargers or math.inf)
        is_free &= power + charging_power(kind, site) <= (site.site_kw or math.inf) + 1e-9
        charges = []
        for first, stop in (
            np.flatnonzero(np.diff(is_free, prepend=False, append=False)).reshape(-1, 2).tolist()
        ):
            if minutes > 0 and stop - first >= self._min_charge:
                length = min(max(minutes, self._min_charge), stop - first)
                charges.append(Charge(start + first, start + first + length, place))
                self.book(kind, charges[-1])
                minutes -= length
        return charges

    def _at(self, place: str) -> np.ndarray:
        return self._use.setdefault(place, np.zeros((2, self._period)))


def minutes_to_fill(kind: BusType, place: Place, level: float) -> int:
    """The whole minutes of charging that fill a battery, or a week's if nothing would."""
    fast = charging_power(kind, place)
    slow = fast if kind.slow_kw is None else min(fast, kind.slow_kw)
    knee = max(kind.slow_above * kind.battery_kwh, level)
    above = kind.battery_kwh - knee
    hours = (knee - level) / fast + (above / slow if slow else math.inf if above > 0 else 0)
    return math.ceil(min(60 * hours, 7 * DAY) - 1e-9)


def plan_night(
    returns: Sequence[Return], departures: Sequence[Departure], chargers: Chargers, same_order: bool = False
) -> Night:
    """The best night that it finds. Its charges are not booked in `chargers`.

    Buses charge in turn, each as early as a charger is free. One that ends up short goes earlier in the next
    round.

    Args:
        returns: The buses. Each kind has at least as many as it has departures.
        departures: The blocks that they run next.
        chargers: What is taken already.
        same_order: Whether each return should take the departure of its own number, if that works.
    """
    ready = [float(own.back + own.minutes) for own in returns]
    haste = np.zeros(len(returns))
    best: Night | None = None
    for turn in range(_ROUNDS):
        takes: list[int | None] = list(range(len(returns)))
        if turn or not same_order:
            takes = _matched(returns, departures, ready)
        latest = max([own.leaves for own in departures] + [own.back for own in returns], default=0) + DAY
        deadlines = np.array([latest if at is None else departures[at].leaves for at in takes])
        # The earliest deadline goes first, or in every other round the one with the least time to spare.
        urgency = deadlines - haste - turn % 2 * np.array([own.minutes for own in returns])
        free = chargers.copy()
        charges: list[list[Charge]] = [[] for _ in returns]
        lacks = np.zeros(len(returns), dtype=int)
        for at in np.argsort(urgency, kind="stable").tolist():
            kind, back, minutes = returns[at]
            if minutes:
                charges[at] = free.fit(kind, kind.depot, back, int(deadlines[at]), minutes)
            uncharged = max(minutes - sum(charge.end - charge.start for charge in charges[at]), 0)
            lacks[at] = (takes[at] is not None) * (uncharged + max(back - deadlines[at], 0))
            ready[at] = max([back, *(charge.end for charge in charges[at])]) + uncharged
        if best is None or lacks.sum() < best.lack:
            best = Night(takes, charges, int(lacks.sum()))
        if not best.lack or (not any(own.minutes for own in returns) and (turn or not same_order)):
            break
        haste += (turn > 1) * 2 * lacks
        if turn == 0:
            ready = [float(own.back + own.minutes) for own in returns]
    assert best
    return best


def _matched(
    returns: Sequence[Return], departures: Sequence[Departure], ready: Sequence[float]
) -> list[int | None]:
    """The first bus of a kind that is ready takes its first block."""
    waiting = defaultdict[BusType, list[int]](list)
    for at in sorted(range(len(departures)), key=lambda at: -departures[at].leaves):
        waiting[departures[at].kind].append(at)
    takes: list[int | None] = [None] * len(returns)
    for at in sorted(range(len(returns)), key=ready.__getitem__):
        if blocks := waiting[returns[at].kind]:
            takes[at] = blocks.pop()
    return takes


def by_day(block: Block) -> Block:
    """The block without its night."""
    charges = tuple(own for own in block.charges if block.moves[0].start <= own.start < block.moves[-1].end)
    return replace(block, charges=charges, tomorrow="")


def return_of(bus: CheckedBus, midnight: int = 0) -> Return:
    """A block's bus as it is back. Its times count on from `midnight`."""
    depot = bus.rulebook.places[bus.depot]
    minutes = minutes_to_fill(bus.kind, depot, bus.battery.on_return) if bus.refills_at_night else 0
    return Return(bus.kind, midnight + bus.moves[-1].end, minutes)


def with_night(rulebook: Rulebook, day: StoredDay) -> StoredDay:
    """The day with a night that leads into the same day again, wherever a depot's chargers have one to do."""
    places = rulebook.places
    if not any(kind.battery_kwh and places[kind.depot].charger_kw for kind in rulebook.timetable.bus_types):
        return day
    buses = [CheckedBus(rulebook, name, by_day(block)) for name, block in day.blocks.items()]
    chargers = Chargers(places, DAY, rulebook.rules.min_charge)
    for bus in buses:
        for charge in bus.block.charges:
            chargers.book(bus.kind, charge)
    buses = [bus for bus in buses if bus.refills_at_night]
    night = _repeating(buses, chargers)
    if night.lack:
        buses = _topped_up(buses, chargers)
        night = _repeating(buses, chargers)
    blocks = dict(day.blocks)
    for bus, takes, charges in zip(buses, night.takes, night.charges, strict=True):
        tomorrow = bus if takes is None else buses[takes]
        name = "" if tomorrow is bus else tomorrow.name
        blocks[bus.name] = replace(bus.block, charges=(*bus.block.charges, *charges), tomorrow=name)
    return replace(day, blocks=blocks)


def _repeating(buses: Sequence[CheckedBus], chargers: Chargers) -> Night:
    departures = [Departure(bus.kind, bus.moves[0].start + DAY) for bus in buses]
    return plan_night([return_of(bus) for bus in buses], departures, chargers, same_order=True)


def _topped_up(buses: Iterable[CheckedBus], chargers: Chargers) -> list[CheckedBus]:
    """The buses, charged also wherever they stand at a free charger late in their day, to spare the night."""
    found = {bus.name: bus for bus in buses}
    stands = [(stand, bus.name) for bus in found.values() for stand in bus.stands[1:-1]]
    for stand, name in sorted(stands, key=lambda own: -own[0].end):
        bus = found[name]
        place = chargers.places[stand.place]
        # What it gains now is lost again if a later charge would have filled it anyway.
        later = [level for time, level in bus.battery.levels.items() if time > stand.end]
        room = bus.kind.battery_kwh - max(later, default=0)
        if not place.charger_kw or room < 1e-6:
            continue
        level = bus.battery.levels[stand.start]
        own = [charge for charge in bus.block.charges if stand.start <= charge.start < stand.end]
        for charge in own:
            chargers.book(bus.kind, charge, -1)
        charges = chargers.fit(
            bus.kind, place.id, stand.start, stand.end, minutes_to_fill(bus.kind, place, level) + 1
        )
        if _energy(bus.kind, place, level, charges) <= _energy(bus.kind, place, level, own):
            for charge, count in [(charge, -1) for charge in charges] + [(charge, 1) for charge in own]:
                chargers.book(bus.kind, charge, count)
            continue
        kept = [charge for charge in bus.block.charges if charge not in own]
        found[name] = CheckedBus(
            bus.rulebook, name, replace(bus.block, charges=tuple(sorted([*kept, *charges])))
        )
    return list(found.values())


def _energy(kind: BusType, place: Place, level: float, charges: Iterable[Charge]) -> float:
    return level_after(kind, place, level, sum(charge.end - charge.start for charge in charges))
