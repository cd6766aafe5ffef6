"""A bus's battery through its day."""

from collections.abc import Sequence
from typing import NamedTuple

from runcut.tables import clock
from runcut_transit import BusType
from runcut_vehicle_crew.checker.terms import Terms


class Charge(NamedTuple):
    """A time at a charger."""

    start: int
    end: int
    place: str


class Battery:
    """Follows the level over moves, each as (start, end, destination, km), and over charges.

    `levels` has it by minute wherever a move or a charge begins or ends, and `energies` what each charge
    gives.
    """

    def __init__(
        self,
        terms: Terms,
        kind: BusType,
        moves: Sequence[tuple[int, int, str, float]],
        charges: Sequence[Charge],
    ) -> None:
        self._terms, self._kind = terms, kind
        self.faults: list[tuple[str, float, str]] = []
        self.levels: dict[int, float] = {}
        self.energies: dict[Charge, float] = {}
        if kind.battery_kwh:
            self._follow(moves, charges)
        for charge in charges:
            if charge not in self.energies:
                cause = (
                    "has no battery"
                    if not kind.battery_kwh
                    else f"does not stand at a charger at {charge.place} then"
                )
                self.faults.append(("charge", 1, f"cannot charge from {clock(charge.start)}: it {cause}"))
            elif (lack := terms.rules.min_charge - (charge.end - charge.start)) > 0:
                self.faults.append(
                    ("min_charge", lack, f"its charge at {clock(charge.start)} is {lack} min too short")
                )

    def _follow(self, moves: Sequence[tuple[int, int, str, float]], charges: Sequence[Charge]) -> None:
        kind, level, now, place = self._kind, self._kind.battery_kwh, moves[0][0], self._kind.depot
        for start, end, destination, km in moves:
            drain = 0 if place == kind.depot else kind.idle_kw / 60
            for charge in charges:
                if (
                    now <= charge.start <= charge.end <= start
                    and charge.place == place
                    and self._terms.places[place].charger_kw
                ):
                    before = self.levels[charge.start] = level - drain * (charge.start - now)
                    level = self.levels[charge.end] = self._after(before, charge)
                    now, self.energies[charge] = charge.end, level - before
            self.levels[start] = level = level - drain * max(start - now, 0)
            self.levels[end] = level = level - kind.kwh_per_km * km
            now, place = end, destination
        for charge in charges:  # before its day and after it
            if charge.place == kind.depot and (charge.end <= moves[0][0] or charge.start >= now):
                self.energies |= {charge: 0} if self._terms.places[kind.depot].charger_kw else {}
        when = min(self.levels, key=self.levels.__getitem__)
        if (lack := kind.reserve * kind.battery_kwh - self.levels[when]) > 1e-6:
            self.faults.append(
                ("battery", lack, f"its battery is {lack:.1f} kWh below its reserve at {clock(when)}")
            )

    def _after(self, level: float, charge: Charge) -> float:
        kind, hours = self._kind, (charge.end - charge.start) / 60
        power = min(self._terms.places[charge.place].charger_kw, kind.charge_kw or float("inf"))
        to_knee = max(kind.slow_above * kind.battery_kwh - level, 0) / power
        if hours > to_knee:
            slower = power if kind.slow_kw is None else min(power, kind.slow_kw)
            return min(level + power * to_knee + slower * (hours - to_knee), kind.battery_kwh)
        return level + power * hours
