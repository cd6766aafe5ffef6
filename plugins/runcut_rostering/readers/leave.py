"""Leave, which covers whole days from 0:00 to 24:00."""

from pathlib import Path

from runcut.tables import Record, read_named, unread_columns
from runcut_transit.readers import refuse_unread_leave

_COLUMNS = ["crew", "from", "to"]
_ALIASES = {
    "from": ["first day", "from date", "date from", "start", "start date", "first", "since", "de", "inicio"],
    "to": [
        *("last day", "to date", "date to", "end", "end date", "last", "until", "till", "through"),
        *("ate", "fim", "hasta", "fin"),
    ],
}


def leave_rows(place: Path, notes: list[str]) -> list[Record]:
    """The rows of the table `leave`. Raises `InputError` where some leave might be passed over."""
    refuse_unread_leave(place, ["leave"], "Put its rows in the one table leave.csv, or move it away")
    rows = read_named(place, "leave", _COLUMNS[:2], ["to"], _ALIASES, others=True) or []
    for row in (row for row in rows if not row["to"]):
        for column in row.keys() - _COLUMNS:
            if any(map(str.isdigit, row[column])):
                raise row.error(
                    f"has no last day under 'to', and column '{column}' may hold it. Name the column 'to', "
                    "or "
                    "fill 'to' in"
                )
    notes += unread_columns(rows, _COLUMNS)
    return rows
