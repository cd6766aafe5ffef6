"""A solution's blocks and duties as rows for people. The times are the search's own, not the checker's."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from runcut.tables import clock
from runcut_transit import Trip
from runcut_vehicle_crew.duties.rules import DutyRules
from runcut_vehicle_crew.events import Duty, Task, duty_events, task_events, tasks_of
from runcut_vehicle_crew.instance import Instance

Groups = Sequence[Sequence[int]]
Rows = list[dict[str, Any]]

clock_of = cache(clock)


class Tabulation:
    """The tables of blocks and duties, which both list trips by number."""

    def __init__(
        self, instance: Instance, blocks: Groups, duties: Groups = (), block_names: Sequence[str] = ()
    ) -> None:
        self._instance, listed = instance, list(named(blocks, block_names))
        self._tasks = tasks_of(instance, listed)
        self._duties: list[tuple[str, list[int], Duty | None]] = []
        rules = DutyRules(instance, [trips for _, trips in listed]) if len(duties) else None
        for name, numbers in named(duties):
            heads, duty = [number for number in numbers if number in self._tasks], None
            if rules and heads:
                duty = Duty(
                    name, [self._tasks[head] for head in heads], *rules.hours(heads), rules.breaks(heads)
                )
            self._duties.append((name, numbers, duty))

    def blocks(self) -> Rows:
        """A row for each trip. `pull_out` and `pull_in` stand on the trips next to a visit to the depot."""
        rows = []
        for task in self._tasks.values():
            own = [{"block": task.block, **trip_cells(t), "pull_out": "", "pull_in": ""} for t in task.trips]
            if task.pulls_out:
                own[0]["pull_out"] = clock_of(task.start)
            if task.pulls_in:
                own[-1]["pull_in"] = clock_of(task.end)
            rows += own
        return rows

    def duties(self) -> Rows:
        """A row for each trip, with its duty's hours."""
        block_of = {trip.id: task.block for task in self._tasks.values() for trip in task.trips}
        rows = []
        for name, numbers, duty in self._duties:
            hours, pauses = self._hours(duty), _breaks(duty.tasks, duty.breaks) if duty else {}
            for number in numbers:
                trip = self._instance.timetable.trips[number]
                cells = {"block": block_of[trip.id], "break_after": pauses.get(trip.id, "")}
                rows.append({"duty": name, **trip_cells(trip), **cells, **hours})
        return rows

    def pieces(self) -> Rows:
        """A row for each unbroken time on a bus. A crew leaves it at the depot, and for the split."""
        rows: Rows = []
        following = {a.head: b.head for a, b in pairwise(self._tasks.values()) if not a.pulls_in}
        for duty in (duty for _, _, duty in self._duties if duty):
            for a, b in zip([None, *duty.tasks], duty.tasks, strict=False):
                if not a or following.get(a.head) != b.head or 0 < duty.unpaid == b.start - a.end:
                    rows.append(
                        {
                            "duty": duty.name,
                            "block": b.block,
                            "start": clock_of(b.start),
                            "end": "",
                            "from": b.origin,
                        }
                    )
                rows[-1] |= {"end": clock_of(b.end), "to": b.destination}
        return rows

    def events(self) -> Rows:
        """A row for each event: duty by duty, and then block by block for the work that no duty holds."""
        duties = [duty for _, _, duty in self._duties if duty]
        held = {task.head for duty in duties for task in duty.tasks}
        rows = [event for duty in duties for event in duty_events(self._instance, duty)]
        free = (task for head, task in self._tasks.items() if head not in held)
        return rows + [event for task in free for event in task_events(self._instance, task)]

    def _hours(self, duty: Duty | None) -> dict[str, Any]:
        """Blank for a duty that holds only the later trips of other duties' tasks, which is illegal."""
        if duty is None:
            return dict.fromkeys(["sign_on", "sign_off", "worked", "paid", "overtime", "unpaid_gap"], "")
        normal = self._instance.rules.normal
        return {
            "sign_on": clock(duty.sign_on),
            "sign_off": clock(duty.sign_off),
            "worked": duty.worked,
            "paid": max(duty.worked, normal),
            "overtime": max(duty.worked - normal, 0),
            "unpaid_gap": duty.unpaid,
        }


def _breaks(tasks: Sequence[Task], breaks: Sequence[int]) -> dict[str, int]:
    return {tasks[at].trips[-1].id: tasks[at + 1].start - tasks[at].end for at in breaks}


def named(groups: Groups, names: Sequence[str] = ()) -> Iterator[tuple[str, list[int]]]:
    """In start order, and numbered in that order unless they have names."""
    filled = sorted((sorted(group), at) for at, group in enumerate(groups) if len(group))
    for number, (trips, at) in enumerate(filled, 1):
        yield names[at] if names else str(number), trips


def trip_cells(trip: Trip) -> dict[str, Any]:
    """What a table says of a trip."""
    times = {"start": clock_of(trip.start), "end": clock_of(trip.end)}
    return {"trip": trip.id, "route": trip.route, **times, "from": trip.origin, "to": trip.destination}
