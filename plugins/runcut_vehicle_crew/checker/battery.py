"""A bus's battery through its day."""

from collections.abc import Sequence
from typing import NamedTuple

from runcut.tables import clock
from runcut_transit import BusType, Place
from runcut_vehicle_crew.checker.rulebook import Rulebook
from runcut_vehicle_crew.model.stored import Block, Charge


class Fault(NamedTuple):
    """A violation that is still to be given its item."""

    rule: str
    amount: float
    message: str
    time: int


class Battery:
    """Follows the level over a block's moves, which are `km` long, and over its charges.

    Attributes:
        levels: The kWh by minute, wherever a move or a charge begins or ends.
        energies: The kWh that each charge gives.
        on_return: The kWh with which the bus is back in its depot.
        in_the_morning: Those after the charges that follow.
    """

    def __init__(self, rulebook: Rulebook, kind: BusType, block: Block, km: Sequence[float]) -> None:
        self._rulebook = rulebook
        self._kind = kind
        self.faults: list[Fault] = []
        self.levels: dict[int, float] = {}
        self.energies: dict[Charge, float] = {}
        self.on_return = self.in_the_morning = kind.battery_kwh
        if kind.battery_kwh:
            self._follow(block, km)
        for charge in block.charges:
            if charge not in self.energies:
                cause = (
                    f"does not stand at a free charger at {charge.place} then"
                    if kind.battery_kwh
                    else "has no battery"
                )
                self.faults.append(
                    Fault("charge", 1, f"cannot charge from {clock(charge.start)}: it {cause}", charge.start)
                )
            elif (lack := rulebook.rules.min_charge - (charge.end - charge.start)) > 0:
                fault = f"its charge at {clock(charge.start)} is {lack} min too short"
                self.faults.append(Fault("min_charge", lack, fault, charge.start))

    def _follow(self, block: Block, km: Sequence[float]) -> None:
        kind = self._kind
        self._level = kind.battery_kwh
        self._now = min([block.moves[0].start, *(charge.start for charge in block.charges)])
        place = kind.depot
        for move, length in zip(block.moves, km, strict=True):
            self._stand(place, move.start, block.charges)
            self.levels[move.start] = self._level
            self._level -= kind.kwh_per_km * length
            self.levels[move.end] = self._level
            self._now = move.end
            place = move.destination
        self.on_return = self._level
        when = min(self.levels, key=self.levels.__getitem__)
        if (lack := kind.reserve * kind.battery_kwh - self.levels[when]) > 1e-6:
            self.faults.append(
                Fault(
                    "battery", lack, f"its battery is {lack:.1f} kWh below its reserve at {clock(when)}", when
                )
            )
        self._stand(kind.depot, max([self._now, *(charge.end for charge in block.charges)]), block.charges)
        self.in_the_morning = self._level

    def _stand(self, place: str, until: int, charges: Sequence[Charge]) -> None:
        drain = 0 if place == self._kind.depot else self._kind.idle_kw / 60
        site = self._rulebook.places[place]
        for charge in charges:
            if self._now <= charge.start <= charge.end <= until and charge.place == place and site.charger_kw:
                before = self.levels[charge.start] = self._level - drain * (charge.start - self._now)
                self._level = level_after(self._kind, site, before, charge.end - charge.start)
                self.levels[charge.end] = self._level
                self.energies[charge] = self._level - before
                self._now = charge.end
        self._level -= drain * max(until - self._now, 0)


def charging_power(kind: BusType, place: Place) -> float:
    """The most kW that a bus takes at a place."""
    return min(place.charger_kw, kind.charge_kw or place.charger_kw)


def level_after(kind: BusType, place: Place, level: float, minutes: float) -> float:
    """The kWh of a battery after a charge."""
    power = charging_power(kind, place)
    fast_hours = min(minutes / 60, max(kind.slow_above * kind.battery_kwh - level, 0) / power)
    slow_power = power if kind.slow_kw is None else min(power, kind.slow_kw)
    return min(level + power * fast_hours + slow_power * (minutes / 60 - fast_hours), kind.battery_kwh)
