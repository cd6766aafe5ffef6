"""Lines from an earlier solution's tables."""

import numpy as np

from runcut import Tables
from runcut.tables import Record
from runcut_work_lines.instance import Instance
from runcut_work_lines.lines import Lines
from runcut_work_lines.relink import first_lines


def resumed_lines(data: Instance, tables: Tables, notes: list[str]) -> Lines:
    """Each line keeps its trips, and the rest fill the gaps. The drivers stay only if no line changes."""
    numbers = {trip.id: number for number, trip in enumerate(data.trips)}
    names = dict[str, int]()
    trips = np.full((data.size, data.days), -1)
    for record in (Record.of(row, "lines.csv") for row in tables["lines"]):
        line = names.setdefault(record.text("line"), len(names))
        day = record.integer("day") - 1
        trip = numbers.get(record.text("trip"), -1)
        if line < data.size and 0 <= day < data.days and trip not in trips[:, day]:
            trips[line, day] = trip
    notes.append(
        f"The start keeps {(kept := int((trips >= 0).sum())):,} of the {trips.size:,} trips in their lines."
    )
    for own in trips.T:
        own[own < 0] = np.setdiff1d(np.arange(data.size), own)
    lines = first_lines(data)
    lines.replace(trips)
    crews = dict[str, int]()
    drivers = np.full_like(trips, -1)
    for record in (Record.of(row, "roster.csv") for row in tables["roster"]):
        if 0 <= (day := record.integer("day") - 1) < data.days:
            line = trips[:, day] == numbers.get(record.text("trip"))
            drivers[line, day] = crews.setdefault(record.text("crew"), len(crews))
    if kept == trips.size and drivers.min() >= 0 and np.diff(np.sort(drivers, axis=0), axis=0).all():
        lines.staff(drivers)
    return lines
