"""Whether the cells that follow from the events and the pieces are right."""

from collections.abc import Iterator, Mapping, Sequence

from runcut import Row, Tables, Violation, find_discrepancies
from runcut.tables import Record
from runcut_vehicle_crew.checker import CheckedDay
from runcut_vehicle_crew.tables.writer import clock, tables_of

_KEYS = {
    "blocks": ["trip"],
    "duties": ["trip", "start"],
    "tripless_duties": ["duty"],
    "pieces": ["duty", "start"],
    "pay": ["duty"],
    "events": ["block", "duty", "kind", "trip", "start", "from"],
    "charges": ["block", "start"],
    "battery": ["block", "time"],
    "shifts": ["trip"],
}
_STORED = {"blocks": ("block",), "pieces": ("block", "end"), "duties": ("duty",)}


def wrong_cells(day: CheckedDay, tables: Tables) -> Iterator[Violation]:
    """Where the tables differ from those that the day would be written as."""
    right = tables_of(day)
    for name, key in _KEYS.items():
        rows = tables.get(name, ())
        if not rows or not set(key) <= rows[0].keys():
            continue
        expected: dict[tuple[str, ...], Row] = {}
        for row in right.get(name, ()):
            for column in _STORED.get(name, ()):
                if column not in key:
                    row.pop(column, None)
            texts = tuple([str(row[column]) for column in key])
            if twin := expected.get(texts):
                # A duty or a bus that does two things at once has two rows that the key cannot tell apart.
                row = {column: cell for column, cell in row.items() if twin.get(column) == cell}
            expected[texts] = row
        is_whole = name not in ("blocks", "pieces") and not day.violations
        yield from find_discrepancies(name, _respelled(rows, key, expected), key, expected, whole=is_whole)


def _respelled(
    rows: Sequence[Row], key: Sequence[str], expected: Mapping[tuple[str, ...], Row]
) -> Iterator[Row]:
    """Spreadsheets respell times, which are a part of some keys."""
    for row in rows:
        if tuple([row[column] for column in key]) in expected:
            yield row
        else:
            times = [column for column in key if column in ("start", "time") and row[column]]
            yield {**row, **{column: clock(Record.of(row).clock(column)) for column in times}}
