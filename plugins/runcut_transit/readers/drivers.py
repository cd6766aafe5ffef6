"""The day's named drivers, from the table `drivers`."""

from collections.abc import Sequence
from dataclasses import dataclass

from runcut import Source
from runcut.tables import Record, find_table, keyed, read_table, unread_columns
from runcut_transit.model.days import DAY, WEEK
from runcut_transit.readers.leave import refuse_leave_columns, refuse_unread_leave
from runcut_transit.readers.spelling import by_name

_ALIASES = {"driver": ["driver id", "crew", "motorista", "conductor"]}


@dataclass(frozen=True)
class Driver:
    """A named driver.

    `previous_end` is on yesterday's clock, or None if rested. `row` has all the input's columns.
    """

    name: str
    previous_end: int | None
    row: Record

    def ready(self, rest: int) -> int:
        """The earliest start today."""
        return 0 if self.previous_end is None else max(self.previous_end + rest - DAY, 0)


def driver_rows(source: Source, required: Sequence[str], optional: Sequence[str] = ()) -> list[Record] | None:
    """The table `drivers` of a folder or workbook, if it has one."""
    table = find_table(source.path, "drivers", "motoristas", "conductores")
    if table is None:
        return None
    rows = read_table(table.path, required, optional, aliases=_ALIASES, sheet=table.sheet, others=True)
    remedy = "This problem knows no leave: remove it, and the drivers who are away, or use `rostering`"
    refuse_unread_leave(source.path, (), remedy)
    refuse_leave_columns(rows, [*required, *optional], remedy)
    source.notes += unread_columns(rows, [*required, *optional])
    return rows


def read_drivers(source: Source) -> list[Driver] | None:
    """The drivers of a folder or workbook by name, or None if it has no such table."""
    rows = driver_rows(source, ["driver", "previous_end"])
    if rows is None:
        return None
    drivers: dict[str, Driver] = {}
    for name, row in keyed(rows, "driver").items():
        end = row.clock("previous_end") if row["previous_end"] else None
        if end is not None and end > WEEK:
            raise row.error(f"'{row['previous_end']}' in column 'previous_end' is over a week into its day")
        drivers[name] = Driver(name, end, row)
    return list(by_name(drivers).values())
