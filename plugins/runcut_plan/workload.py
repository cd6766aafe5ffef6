"""The work of a plan that cannot be cut short, in the cells of `runcut.workflows.Reserve`.

These are proportions, which hold on any machine. The reserve turns them into seconds.
"""

from collections.abc import Collection

from runcut_transit import Timetable

_CELLS_A_TRIP = {"start": 100, "check": 150, "keep": 25, "roster": 30, "write": 300}
_STAGE_CELLS = 100_000  # building any search
_ROSTER_CELLS = 400_000
_WRITING_CELLS = 300_000


def checking(trips: int) -> float:
    """Tabulating and checking a day."""
    return _CELLS_A_TRIP["check"] * trips


def solving(trips: int) -> float:
    """A day's first solution, and the check of its last."""
    return _STAGE_CELLS + _CELLS_A_TRIP["start"] * trips + checking(trips)


def keeping(trips: int) -> float:
    """Making the files of a day's folder."""
    return _CELLS_A_TRIP["keep"] * trips


def rostering(trips: int) -> float:
    """A first roster of a week with so many trips, and its check."""
    return _ROSTER_CELLS + _CELLS_A_TRIP["roster"] * trips


def writing(days: Collection[Timetable]) -> float:
    """The report, the workbook and the rows of the exports."""
    return _WRITING_CELLS + _CELLS_A_TRIP["write"] * sum(len(day.trips) for day in days)


def feed_passes(days: Collection[Timetable]) -> float:
    """The exports' work on the feed itself, as a multiple of the time that reading it took.

    They copy it once. TODS also copies the stops of frequencies, and of trips that days share.
    """
    originals = len({trip.trip_id for day in days for trip in day.feed_trips.values()})
    copies = sum(len(day.trips) for day in days) - originals
    return 0.5 + (1 + min(2 * copies / max(originals, 1), 4) if copies else 0)
