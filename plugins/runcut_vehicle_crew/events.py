"""Everything that the buses and crews do in the day, one row an event."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from runcut.tables import clock
from runcut_transit import Trip
from runcut_vehicle_crew.duties.tasks import cut_tasks
from runcut_vehicle_crew.instance import Instance

Event = dict[str, Any]

_clock = cache(clock)


@dataclass(slots=True)
class Task:
    """The work between two relief opportunities. `head` is the number of its first trip."""

    block: str
    head: int
    trips: list[Trip]
    start: int
    end: int
    origin: str
    destination: str
    pulls_out: bool
    pulls_in: bool


class Duty(NamedTuple):
    """A duty's tasks and hours. `breaks` are the places in `tasks` that a break follows."""

    name: str
    tasks: list[Task]
    sign_on: int
    sign_off: int
    unpaid: int
    worked: int
    breaks: list[int]


def tasks_of(instance: Instance, blocks: Sequence[tuple[str, list[int]]]) -> dict[int, Task]:
    """The tasks of named blocks, by their heads, block by block."""
    cut, places, trips = (
        cut_tasks(instance, [own for _, own in blocks]),
        instance.place_ids,
        instance.timetable.trips,
    )
    head, start, end, origin, destination = (column.tolist() for column in cut[:5])
    pulls_in, tasks = cut.pulls_in.tolist(), dict[int, Task]()
    for name, own in blocks:
        at_depot = True
        for n in own:
            if head[n] == n:
                ends = places[origin[n]], places[destination[n]]
                tasks[n] = Task(name, n, [], start[n], end[n], *ends, at_depot, bool(pulls_in[n]))
                at_depot = pulls_in[n]
            tasks[head[n]].trips.append(trips[n])
    return tasks


def task_events(instance: Instance, task: Task, duty: str = "") -> Iterator[Event]:
    """The bus's moves. A deadhead leaves as soon as the trip before it ends."""
    block, first = task.block, task.trips[0]
    if task.pulls_out:
        yield event(block, duty, "pull-out", task.start, first.start, task.origin, first.origin)
    time, place = first.start, first.origin
    for trip in task.trips:
        if place != trip.origin:
            arrival = time + (instance.timetable.deadhead(place, trip.origin) or 0)
            yield event(block, duty, "deadhead", time, arrival, place, trip.origin)
        time, place = trip.end, trip.destination
        yield event(block, duty, "trip", trip.start, time, trip.origin, place, trip.id, trip.route)
    if task.pulls_in or place != task.destination:
        kind = "pull-in" if task.pulls_in else "deadhead"
        yield event(block, duty, kind, time, task.end, place, task.destination)


def duty_events(instance: Instance, duty: Duty) -> Iterator[Event]:
    """From sign-on to sign-off. Waits that are neither a break nor the split have no row."""
    rules, name, first, last = instance.rules, duty.name, duty.tasks[0], duty.tasks[-1]
    begins, ends = (
        (instance.timetable.depot,) * 2 if rules.report_at_depot else (first.origin, last.destination)
    )
    ready, done = duty.sign_on + rules.sign_on, duty.sign_off - rules.sign_off
    yield event("", name, "sign-on", duty.sign_on, ready, begins, begins)
    if begins != first.origin:
        yield event("", name, "travel", ready, first.start, begins, first.origin)
    yield from task_events(instance, first, name)
    pauses = _pauses(duty)
    for a, b in pairwise(duty.tasks):
        yield from _between(instance, name, a, b, pauses.get(a.head))
        yield from task_events(instance, b, name)
    if ends != last.destination:
        yield event("", name, "travel", last.end, done, last.destination, ends)
    yield event("", name, "sign-off", done, duty.sign_off, ends, ends)


def _pauses(duty: Duty) -> dict[int, str]:
    """The kind of each pause, by the head of the task before it."""
    pauses = {duty.tasks[at].head: "break" for at in duty.breaks}
    if duty.unpaid:
        pauses |= [(a.head, "split") for a, b in pairwise(duty.tasks) if b.start - a.end == duty.unpaid][:1]
    return pauses


def _between(instance: Instance, duty: str, a: Task, b: Task, pause: str | None) -> Iterable[Event]:
    """The crew travels first, unless it may take its break only where it is."""
    here, there, places = a.destination, b.origin, instance.timetable.places
    near = (places[here].group or here) == (places[there].group or there)
    minutes = 0 if near else instance.timetable.deadhead(here, there) or 0
    rests_first = pause == "break" and not places[there].breaks
    leaves = b.start - minutes if rests_first else a.end
    if rests_first:
        yield event("", duty, "break", a.end, leaves, here, here)
    if here != there:
        yield event("", duty, "travel", leaves, leaves + minutes, here, there)
    if pause and not rests_first:
        yield event("", duty, pause, min(leaves + minutes, b.start), b.start, there, there)


def event(
    block: str,
    duty: str,
    kind: str,
    start: int,
    end: int,
    here: str,
    there: str,
    trip: str = "",
    route: str = "",
) -> Event:
    """One row of the table."""
    return {
        "block": block,
        "duty": duty,
        "kind": kind,
        "trip": trip,
        "route": route,
        "start": _clock(start),
        "end": _clock(end),
        "from": here,
        "to": there,
    }
