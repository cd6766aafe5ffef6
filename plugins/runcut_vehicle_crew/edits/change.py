"""What an edit changes, and what that does to the cost and the rules."""

from collections import ChainMap, Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from runcut import InputError
from runcut.messages import suggest
from runcut_vehicle_crew.checker import CheckedBus, CheckedDay, CheckedDuty
from runcut_vehicle_crew.checker.drivers import Manning
from runcut_vehicle_crew.edits.night import with_night
from runcut_vehicle_crew.model.stored import Block, Piece, StoredDay

Exchange = Literal["move", "swap", "tails"]
"""What comes back for the work that a row is given: nothing, its own work of that time, or all from then on.
"""
Faults = Counter[tuple[str, str]]
"""How often each item breaks each rule."""
_judged_counts = WeakKeyDictionary[CheckedDay, dict[frozenset[tuple[object, int]], Faults]]()


class Effect(NamedTuple):
    """How many more rules are broken, not counting those that are mended, and how much the cost rises."""

    faults: int
    cost: float


@dataclass(frozen=True)
class Change:
    """New blocks and duties by name. A block that is None goes, and so does a duty with no pieces."""

    blocks: Mapping[str, Block | None] = field(default_factory=dict)
    duties: Mapping[str, tuple[Piece, ...]] = field(default_factory=dict)

    def made_to(self, stored: StoredDay) -> StoredDay:
        """The blocks and duties with just this change."""
        blocks = {name: block for name, block in {**stored.blocks, **self.blocks}.items() if block}
        return StoredDay(blocks, {name: own for name, own in {**stored.duties, **self.duties}.items() if own})

    def applied(self, day: CheckedDay) -> CheckedDay:
        """The day after the change, checked. The night's charging follows its blocks."""
        stored = self.made_to(day.stored)
        return CheckedDay(day.rulebook, with_night(day.rulebook, stored) if self.blocks else stored, day)

    def effect(self, day: CheckedDay) -> Effect:
        """That of `applied`.

        The whole day is judged again only where a limit on all of it could be broken.
        """
        rulebook = day.rulebook
        new_buses = {name: CheckedBus(rulebook, name, own) for name, own in self.blocks.items() if own}
        buses = ChainMap(new_buses, day.buses)
        touched = {
            duty: day.stored.duties[duty] for name in self.blocks for _, duty in day.pieces_on.get(name, ())
        }
        touched |= self.duties
        new_duties = [CheckedDuty(rulebook, name, own, buses) for name, own in touched.items() if own]
        old_duties = [day.duties[name] for name in touched if name in day.duties]
        old_buses = [day.buses[name] for name in self.blocks if name in day.buses]
        old_manning, new_manning = self._manning(day, buses, touched)

        faults = _kinds([*new_buses.values(), *new_duties, *new_manning])
        faults -= _kinds([*old_buses, *old_duties, *old_manning])
        bus_weight, crew_weight = day.weights
        cost = bus_weight * (_cost(new_buses.values()) - _cost(old_buses))
        cost += crew_weight * (_cost(new_duties) - _cost(old_duties))
        if not faults and _has_limits_on_all(day):
            faults = _kinds([self.applied(day)]) - _kinds([day])
        elif not faults:
            counts = _counts(new_buses.values(), new_duties)
            counts.subtract(_counts(old_buses, old_duties))
            faults = self._faults_of_counts(day, frozenset(own for own in counts.items() if own[1]))
        return Effect(faults.total(), cost)

    def _faults_of_counts(self, day: CheckedDay, counts: frozenset[tuple[object, int]]) -> Faults:
        """The other limits on a whole day depend only on how the numbers of its buses and duties change."""
        known = _judged_counts.setdefault(day, {frozenset(): Counter()})
        if counts not in known:
            known[counts] = _kinds([self.applied(day)]) - _kinds([day])
        return known[counts]

    def _manning(
        self, day: CheckedDay, buses: Mapping[str, CheckedBus], touched: Mapping[str, tuple[Piece, ...]]
    ) -> tuple[list[Manning], list[Manning]]:
        if day.rulebook.task == "vehicles":
            return [], []
        names = set(self.blocks)
        for duty, pieces in self.duties.items():
            names.update(piece.block for piece in set(pieces) ^ set(day.stored.duties.get(duty, ())))
        new = []
        for name in (name for name in names if self.blocks.get(name, True)):
            pieces_on = [piece for piece, duty in day.pieces_on.get(name, ()) if duty not in touched]
            pieces_on += [piece for own in touched.values() for piece in own if piece.block == name]
            new.append(Manning(buses[name], sorted((piece.start, piece.end) for piece in pieces_on)))
        return [day.manning[name] for name in names if name in day.manning], new


def _kinds(judged: Iterable[CheckedBus | CheckedDuty | Manning | CheckedDay]) -> Faults:
    return Counter((fault.item, fault.rule) for own in judged for fault in own.violations)


def _cost(judged: Iterable[CheckedBus | CheckedDuty]) -> float:
    return sum(sum(own.costs.values()) for own in judged)


def _counts(buses: Collection[CheckedBus], duties: Collection[CheckedDuty]) -> Counter[object]:
    split = ["split" for duty in duties if duty.timeline.split]
    return Counter([*(bus.kind for bus in buses), *["duty"] * len(duties), *split])


def _has_limits_on_all(day: CheckedDay) -> bool:
    rules = day.rulebook.rules
    has_batteries = any(kind.battery_kwh for kind in day.rulebook.timetable.bus_types)
    return bool(rules.quotas or has_batteries) or {rules.relief_cars, rules.split_block_share} != {None}


def unused_name(names: Collection[str]) -> str:
    """The lowest number above all that are in use."""
    highest = max((int(name) for name in names if name.isdecimal() and len(name) < 10), default=0)
    return next(name for name in map(str, count(highest + 1)) if name not in names)


def require(name: str, known: Collection[str], noun: str) -> None:
    """Raise `InputError` unless the name is known."""
    if name not in known:
        raise InputError(f"there is no {noun} '{name}'. {suggest(name, known)}")
