"""Naming blocks and duties by a pattern, as a depot does."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from runcut_transit import Trip
from runcut_vehicle_crew.checker import CheckedDay
from runcut_vehicle_crew.model.rules import Rules
from runcut_vehicle_crew.model.stored import StoredDay

_PLAIN = "{n}"
_EARLY_UNTIL = 9 * 60
_LATE_FROM = 13 * 60
_SPLIT = 4


def has_patterns(rules: Rules) -> bool:
    """Whether the rules ask for names other than numbers."""
    return {rules.block_names, rules.duty_names} != {_PLAIN}


def named(day: CheckedDay) -> StoredDay:
    """The day with the names of the rules' patterns. Given blocks keep theirs."""
    rules = day.rulebook.rules
    of_blocks = {
        name: _fields(bus.trips, bus.depot, bus.kind.bus, _period(bus.moves[0].start))
        for name, bus in day.buses.items()
    }
    of_duties = {
        name: _fields(
            duty.timeline.trips,
            duty.depot,
            duty.type or "",
            _SPLIT if duty.timeline.split else _period(duty.measures["sign_on"]),
        )
        for name, duty in day.duties.items()
    }
    blocks = dict(_names(rules.block_names, of_blocks))
    if day.rulebook.task == "crews":
        blocks = {name: name for name in day.buses}
    duties = dict(_names(rules.duty_names, of_duties))
    stored = day.stored
    return StoredDay(
        {
            blocks[name]: replace(own, tomorrow=blocks.get(own.tomorrow, ""))
            for name, own in stored.blocks.items()
        },
        {
            duties[name]: tuple(piece._replace(block=blocks[piece.block]) for piece in own)
            for name, own in stored.duties.items()
        },
    )


def _period(start: float) -> int:
    return 1 if start < _EARLY_UNTIL else 2 if start < _LATE_FROM else 3


def _fields(trips: list[Trip], depot: str, kind: str, period: int) -> dict[str, str | int]:
    """Its route is the one on which it has the most minutes."""
    minutes = Counter[str]()
    for trip in trips:
        minutes[trip.route] += trip.end - trip.start
    route = max(minutes, key=minutes.__getitem__, default="")
    return {"route": route, "depot": depot, "type": kind, "period": period}


def _names(pattern: str, fields: Mapping[str, Mapping[str, str | int]]) -> Iterator[tuple[str, str]]:
    """Numbers count up among those whose other fields are alike. Periods lie 1000 apart if 100 is too few."""
    groups = {name: pattern.format(**own, n=0) for name, own in fields.items()}
    step = 10 ** len(str(max([99, *Counter(groups.values()).values()])))
    counts = Counter[str]()
    taken = set()
    for name, own in fields.items():
        new = ""
        while not new or new in taken:
            counts[groups[name]] += 1
            number = counts[groups[name]]
            new = pattern.format(**{**own, "period": step * int(own["period"]) + number}, n=number)
        taken.add(new)
        yield name, new
