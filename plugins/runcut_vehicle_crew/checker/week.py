"""The buses of some days in a row: each block has one, which is back and full when the block leaves."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from runcut import Row, Tables, Violation
from runcut.tables import Record, clock
from runcut_transit import DAY, BusType, Place
from runcut_vehicle_crew.checker.battery import charging_power, level_after
from runcut_vehicle_crew.checker.buses import CheckedBus
from runcut_vehicle_crew.checker.day import CheckedDay
from runcut_vehicle_crew.checker.figures import highest_load

Days = Mapping[datetime.date, CheckedDay | None]
"""Each date of a plan with its schedule, or None if nothing runs."""


class _Turn(NamedTuple):
    """A block on a date, in minutes from the start of the plan."""

    leaves: int
    back: int
    date: datetime.date
    bus: CheckedBus


def bus_name(kind: BusType, number: int) -> str:
    """What a plan calls a bus."""
    return "-".join(filter(None, [kind.bus, kind.depot, str(number)]))


def fleet_faults(days: Days, tables: Tables) -> list[Violation]:
    """Judge the tables `buses` and `nights`.

    After the last date, as many buses must be free for the first.
    """
    first = min(days)
    faults: list[Violation] = []
    turns = _turns(days, tables.get("buses", ()), faults)
    charges = defaultdict[str, list[tuple[int, int]]](list)
    for row in (Record.of(row, "nights.csv") for row in tables.get("nights", ())):
        if row["bus"] not in turns:
            raise row.error(f"buses.csv gives no block to bus {row['bus']}")
        midnight = (row.date("date") - first).days * DAY
        charges[row["bus"]].append((midnight + row.clock("start"), midnight + row.clock("end")))
    free_again = defaultdict[BusType, list[int]](list)
    for name, own in turns.items():
        for turn, after in zip(own, [*own[1:], None], strict=True):
            ready, lack = _made_ready(turn, after, sorted(charges[name]))
            if after is None:
                free_again[turn.bus.kind].append(ready if lack < 1e-6 else ready + 7 * DAY)
            else:
                faults += _between(name, turn, after, ready, lack)
    faults += _count_faults(turns)
    faults += _first_day_again(days, free_again)
    return faults + list(_charger_faults(days, turns, charges))


def _turns(days: Days, rows: Sequence[Row], faults: list[Violation]) -> dict[str, list[_Turn]]:
    turns = defaultdict[str, list[_Turn]](list)
    given = Counter[tuple[datetime.date, str]]()
    for row in (Record.of(row, "buses.csv") for row in rows if row["bus"]):
        date = row.date("date")
        day = days.get(date)
        if day is None or row["block"] not in day.buses:
            faults.append(
                Violation("buses", f"bus {row['bus']}", 1, f"has block {row['block']}, which {date} lacks")
            )
            continue
        bus = day.buses[row["block"]]
        midnight = (date - min(days)).days * DAY
        turns[row["bus"]].append(
            _Turn(midnight + bus.moves[0].start, midnight + bus.moves[-1].end, date, bus)
        )
        given[date, bus.name] += 1
    for date, day in days.items():
        for name in (name for name in (day.buses if day else ()) if given[date, name] != 1):
            faults.append(
                Violation("buses", f"block {name} on {date}", 1, f"has {given[date, name] or 'no'} buses")
            )
    return {name: sorted(own, key=lambda turn: turn[:2]) for name, own in turns.items()}


def _made_ready(turn: _Turn, after: _Turn | None, charges: Sequence[tuple[int, int]]) -> tuple[int, float]:
    """When the bus is free after a block and the charges that follow it, and the kWh that it then lacks."""
    bus = turn.bus
    ready = turn.back
    level = bus.battery.on_return
    if not bus.refills_at_night:
        return ready, 0
    for start, end in charges:
        if ready <= start and (after is None or start < after.leaves) and level < bus.kind.battery_kwh:
            level = level_after(bus.kind, bus.rulebook.places[bus.depot], level, end - start)
            ready = end
    return ready, bus.kind.battery_kwh - level


def _between(name: str, turn: _Turn, after: _Turn, ready: int, lack: float) -> Iterator[Violation]:
    leaving = f"block {after.bus.name} leaves at {clock(after.bus.moves[0].start)} on {after.date}"
    if turn.bus.kind != after.bus.kind:
        yield Violation("buses", f"bus {name}", 1, f"has blocks of both {turn.bus.kind} and {after.bus.kind}")
    elif ready > after.leaves:
        fault = (
            f"is not back from block {turn.bus.name} of {turn.date} until {ready - after.leaves} min "
            f"after {leaving}"
        )
        yield Violation("buses", f"bus {name}", ready - after.leaves, fault)
    elif lack > 1e-6:
        yield Violation("overnight", f"bus {name}", lack, f"is {lack:.1f} kWh short of full when {leaving}")


def _count_faults(turns: Mapping[str, Sequence[_Turn]]) -> Iterator[Violation]:
    for kind, used in Counter(own[0].bus.kind for own in turns.values()).items():
        if kind.count is not None and used > kind.count:
            yield Violation(
                "count",
                f"the fleet of {kind}",
                used - kind.count,
                f"needs {used} buses, and has {kind.count}",
            )


def _first_day_again(days: Days, free_again: Mapping[BusType, Sequence[int]]) -> Iterator[Violation]:
    day = days[min(days)]
    waiting = {kind: sorted(times, reverse=True) for kind, times in free_again.items()}
    for bus in sorted(day.buses.values() if day else (), key=lambda bus: bus.moves[0].start):
        times = waiting.get(bus.kind)
        if times and (late := times.pop() - len(days) * DAY - bus.moves[0].start) > 0:
            fault = f"has no bus that is back and full at {clock(bus.moves[0].start)} in the week after"
            yield Violation("buses", f"block {bus.name} on {min(days)}", min(late, DAY), fault)


def _charger_faults(
    days: Days, turns: Mapping[str, Sequence[_Turn]], charges: Mapping[str, Sequence[tuple[int, int]]]
) -> Iterator[Violation]:
    loads = defaultdict[Place, list[tuple[int, int, float]]](list)
    period = len(days) * DAY
    for name, own in turns.items():
        for turn in (turn for turn in own if turn.bus.refills_at_night):
            bus = turn.bus
            depot = bus.rulebook.places[bus.depot]
            midnight = turn.leaves - bus.moves[0].start
            by_day = [
                own for own in bus.block.charges if own.place == depot.id and own.start < bus.moves[-1].end
            ]
            times = [(midnight + own.start, midnight + own.end) for own in by_day]
            for start, end in [*times, *(charges.get(name, ()) if turn is own[0] else ())]:
                loads[depot] += [
                    (start + again, end + again, charging_power(bus.kind, depot)) for again in (0, period)
                ]
    for depot, own_loads in loads.items():
        used, time = highest_load((start, end, 1) for start, end, _ in own_loads)
        power, power_time = highest_load(own_loads)
        for rule, amount, most, when in (
            ("chargers", used, depot.chargers, time),
            ("site_kw", power, depot.site_kw, power_time),
        ):
            if most and amount > most + 1e-6:
                date = min(days) + datetime.timedelta(int(when) % period // DAY)
                fault = f"needs {amount:g} at {clock(int(when) % DAY)} on {date}, and its {rule} is {most:g}"
                yield Violation(rule, f"place {depot.id}", amount - most, fault)
