"""Why a timetable has no legal lines, in terms of its trips and cities."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from runcut.messages import counted, some
from runcut.tables import clock
from runcut_work_lines.instance import IMPOSSIBLE, Instance, Numbers
from runcut_work_lines.lines import Lines
from runcut_work_lines.staffing import rotation

_MOST_NAMED = 12


def explain(data: Instance, lines: Lines) -> list[str]:
    """Why the lines are illegal, with remedies."""
    if lines.legal:
        return _days_off(data)
    notes = obstacles(data)
    if not notes:
        faulty = np.unique(lines.trips[data.line_rules.rate(lines.trips)[2] > 0])
        notes = [f"The search left lines that are too long or too short. They hold {_trips(data, faulty)}."]
    remedies = [] if data.rules.empty_runs else ["let drivers run empty (--set empty_runs=true)"]
    if len(data.stranded) and data.rules.empty_runs:
        remedies.append(f"run empty faster than {data.rules.empty_speed:g} km/h (--set empty_speed=KMH)")
    if len(data.stranded):
        remedies.append(f"shorten the rest of {data.rules.rest} minutes (--set rest=MINUTES)")
    if len(notes) > len(_unchained(data)):
        remedies.append(f"widen the tolerance of {data.rules.tolerance:g} (--set tolerance=SHARE)")
    return [*notes, *_days_off(data), f"Change those trips, or {', or '.join(remedies)}."]


def obstacles(data: Instance) -> list[str]:
    """Reasons that each prove that there is no legal set of lines."""
    return _unchained(data) + (_lengths(data) or _means(data))


def _unchained(data: Instance) -> list[str]:
    if not len(data.stranded):
        return []
    notes = [f"At least {counted(len(data.stranded), 'trip')} a day can be given no trip for the next day."]
    if data.rules.empty_runs:
        return [*notes, _bottleneck(data)]
    arrivals = Counter(trip.destination for trip in data.trips)
    departures = Counter(trip.origin for trip in data.trips)
    stuck: dict[str, list[int]] = {place: [] for place in departures - arrivals}
    for number in data.stranded.tolist():
        stuck.setdefault(data.trips[number].destination, []).append(number)
    places = sorted(stuck, key=lambda place: (-len(stuck[place]), place))
    for place in places[:_MOST_NAMED]:
        come = arrivals[place]
        go = departures[place]
        note = f"{data.city(place)} has {counted(come, 'arrival')} and {counted(go, 'departure')} a day"
        if len(stuck[place]) > max(come - go, 0):
            note += ", and too few of those leave late enough for the rest"
        if stuck[place]:
            notes.append(f"{note}. Left over, for example: {_trips(data, stuck[place])}.")
        else:
            leaving = [number for number, trip in enumerate(data.trips) if trip.origin == place]
            notes.append(f"{note}, so not all of these get a driver: {_trips(data, leaving)}.")
    if others := places[_MOST_NAMED:]:
        notes.append(f"Also at fault: {', '.join(map(data.city, others))}.")
    return notes


def _bottleneck(data: Instance) -> str:
    """The smaller of two groups: trips with too few successors among them, or too few predecessors."""
    possible = data.links != IMPOSSIBLE
    successors = data.successors
    late = _rivals(possible, np.argsort(successors), data.stranded)
    early = _rivals(possible.T, successors, successors[data.stranded])
    if len(late) <= len(early):
        return f"Even with empty runs, too few trips can be reached after {_trips(data, late)}."
    return f"Even with empty runs, too few drivers can arrive and rest before {_trips(data, early)}."


def _rivals(possible: NDArray[np.bool_], holder: Numbers, unmatched: Numbers) -> Numbers:
    """The unmatched trips, and all that hold a partner that one of this group could take."""
    group = unmatched
    while len(grown := np.union1d(group, holder[possible[group].any(axis=0)])) > len(group):
        group = grown
    return group


def _lengths(data: Instance) -> list[str]:
    """Trips through which, on some day, even the shortest line is too long or the longest too short."""
    least, most = data.reach(backwards=True)[:, ::-1] + data.reach() + data.minutes
    possible = np.isfinite(least)
    faults = {
        f"long, at {data.high:.0f} minutes or more": possible & (least >= data.high),
        f"short, at {data.low:.0f} minutes or less": possible & (most <= data.low),
    }
    return [
        f"Every line is too {fault}, that holds {_trips(data, trips)}. Their cities: {_cities(data, trips)}."
        for fault, cells in faults.items()
        if len(trips := np.flatnonzero(cells.any(axis=0)))
    ]


def _means(data: Instance) -> list[str]:
    """Groups of trips that no link leaves, and whose lines are of the wrong length on average."""
    count, group = connected_components(csr_array(data.usable), directed=False)
    notes = []
    for trips in (np.flatnonzero(group == number) for number in range(count)):
        mean = data.days * int(data.minutes[trips].sum()) / len(trips)
        if not data.low < mean < data.high:
            notes.append(
                f"The lines through {_cities(data, trips)} take {mean:.0f} minutes on average, not between "
                f"{data.low:.0f} and {data.high:.0f}. They can hold only {_trips(data, trips)}."
            )
    return notes[:_MOST_NAMED]


def _days_off(data: Instance) -> list[str]:
    needed = int((~rotation(data)).sum(axis=1).max())
    if data.rules.max_days_off is None or data.rules.max_days_off >= needed:
        return []
    return [f"In any roster some driver has {counted(needed, 'day')} off, so raise max_days_off to that."]


def _trips(data: Instance, numbers: Iterable[int] | Numbers) -> str:
    names = [
        f"{trip.id} ({data.city(trip.origin)} {clock(trip.start)} > "
        f"{data.city(trip.destination)} {clock(trip.end)})"
        for trip in (data.trips[number] for number in numbers)
    ]
    return f"trip{'s' * (len(names) > 1)} {some(names)}"


def _cities(data: Instance, numbers: Numbers) -> str:
    trips = [data.trips[number] for number in numbers]
    cities = {data.city(place) for trip in trips for place in (trip.origin, trip.destination)}
    return some(sorted(cities), _MOST_NAMED)
