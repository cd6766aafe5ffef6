"""Giving each block of some days in a row a bus, and charging those buses in the nights between."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from runcut.tables import clock
from runcut_transit import DAY, BusType
from runcut_vehicle_crew.checker import CheckedBus, CheckedDay
from runcut_vehicle_crew.checker.week import Days, bus_name
from runcut_vehicle_crew.edits.night import Chargers, Departure, Night, Return, by_day, plan_night, return_of
from runcut_vehicle_crew.model.stored import Charge


def fleet_tables(days: Days) -> dict[str, list[dict[str, Any]]]:
    """The tables `buses` and, if any bus charges at night, `nights`.

    The last night leads into the first day.
    """
    busiest = Counter[BusType]()
    for day in filter(None, days.values()):
        busiest |= Counter(bus.kind for bus in day.buses.values())
    week = _Week(days, busiest)
    # A bus that is still out after midnight leaves the next day one short, which only another bus can mend.
    while late := [kind for kind in week.lacking if kind.count is None or week.counts[kind] < kind.count]:
        larger = _Week(days, week.counts + Counter(late[:1]))
        if larger.lack >= week.lack or larger.counts.total() > 2 * busiest.total():
            break
        week = larger
    return {"buses": week.blocks} | ({"nights": week.nights} if week.nights else {})


class _Week:
    """One pass through the days with so many buses of each kind."""

    def __init__(self, days: Days, counts: Counter[BusType]) -> None:
        self.counts = counts
        self.blocks: list[dict[str, Any]] = []
        self.nights: list[dict[str, Any]] = []
        self.lacking: list[BusType] = []
        self.lack = 0
        self._dates = sorted(days)
        self._names = [
            bus_name(kind, number) for kind, count in counts.items() for number in range(1, count + 1)
        ]
        self._chargers = _booked_by_day([days[date] for date in self._dates])
        states = [Return(kind, -DAY, 0) for kind, count in counts.items() for _ in range(count)]
        for number, date in enumerate([*self._dates, self._dates[0]]):
            day = days[date]
            buses = list(day.buses.values()) if day else []
            departures = [Departure(bus.kind, number * DAY + bus.moves[0].start) for bus in buses]
            night = plan_night(states, departures, self._chargers)
            self._note_night(states, night, departures, number)
            for at, takes in enumerate(night.takes):
                ready = max([states[at].back, *(charge.end for charge in night.charges[at])])
                left = states[at].minutes - sum(charge.end - charge.start for charge in night.charges[at])
                states[at] = Return(states[at].kind, ready, max(left, 0))
                if takes is not None and number < len(self._dates):
                    states[at] = return_of(buses[takes], number * DAY)
                    self._note_block(date, buses[takes], self._names[at])

    def _note_block(self, date: datetime.date, bus: CheckedBus, name: str) -> None:
        times = {"leaves": clock(bus.moves[0].start), "back": clock(bus.moves[-1].end)}
        self.blocks.append({"date": str(date), "block": bus.name, "bus": name, **times})

    def _note_night(
        self, states: Sequence[Return], night: Night, departures: Sequence[Departure], number: int
    ) -> None:
        """A night's times are on the clock of the day before it."""
        eve = (number - 1) * DAY
        for at, (state, takes, charges) in enumerate(zip(states, night.takes, night.charges, strict=True)):
            for charge in charges:
                self._chargers.book(state.kind, charge)
                times = {"start": clock(charge.start - eve), "end": clock(charge.end - eve)}
                self.nights.append({"date": str(self._dates[number - 1]), "bus": self._names[at], **times})
            if takes is not None:
                uncharged = state.minutes - sum(charge.end - charge.start for charge in charges)
                if lack := max(uncharged, 0) + max(state.back - departures[takes].leaves, 0):
                    self.lack += lack
                    self.lacking.append(state.kind)


def _booked_by_day(days: Sequence[CheckedDay | None]) -> Chargers:
    places: Mapping[str, Any] = {}
    min_charge = 1
    for day in filter(None, days):
        places = {**places, **day.rulebook.places}
        min_charge = max(min_charge, day.rulebook.rules.min_charge)
    chargers = Chargers(places, len(days) * DAY, min_charge)
    for number, running in enumerate(days):
        for bus in running.buses.values() if running else ():
            for start, end, place in by_day(bus.block).charges:
                chargers.book(bus.kind, Charge(number * DAY + start, number * DAY + end, place))
    return chargers
