"""Tables as pandas or Polars frames: on the way in, and on the way out with real times."""

import csv
import datetime
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.errors import InputError
from runcut.tables import parse_date, parse_seconds
from runcut.tables.rows import Row, StoredTables, Tables

LIBRARIES = ("polars", "pandas")


def is_in_memory(given: Any) -> bool:
    """Whether an input is a table or tables, and no path."""
    return not isinstance(given, str | PathLike) and (
        isinstance(given, Mapping | list | tuple) or library_of(given) is not None
    )


def library_of(given: Any) -> str | None:
    """The package of a frame, or of the first frame among tables."""
    if isinstance(given, Mapping):
        return next(filter(None, map(library_of, given.values())), None)
    package = type(given).__module__.partition(".")[0]
    return package if hasattr(type(given), "columns") or package == "pyarrow" else None


def as_tables(given: Mapping[str, Any]) -> Tables:
    """Frames among the tables become rows of text."""
    if isinstance(given, StoredTables):
        return given
    return {name: _text_rows(own, name)[1] if library_of(own) else own for name, own in given.items()}


def write_input(given: Any, folder: Path) -> Path:
    """Write the table or tables as CSV, so that they are read exactly as files are. Returns the input."""
    tables = given if isinstance(given, Mapping) else {"table": given}
    for name, table in tables.items():
        if not isinstance(name, str) or not re.fullmatch(r"\w[\w -]*(\.csv)?", name):
            raise InputError(
                f"{name!r} is no name for a table. Give tables by name, as in {{'trips': frame}}"
            )
        columns, rows = _text_rows(table, name)
        with (folder / f"{name.removesuffix('.csv')}.csv").open("x", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns)
            writer.writeheader()
            writer.writerows(rows)
    return folder if isinstance(given, Mapping) else folder / "table.csv"


def frame_of(
    rows: Sequence[Row], library: str, times: Iterable[str] = (), columns: Sequence[str] = ()
) -> Any:
    """A frame. In the columns `times`, H:MM becomes a duration since midnight, since days run past 24:00."""
    import narwhals

    if library not in LIBRARIES:
        raise ValueError(f"the library is 'polars' or 'pandas', not {library!r}")
    names = list(dict.fromkeys(name for row in rows for name in row)) or columns
    data = {name: _typed([row.get(name) for row in rows], name in times) for name in names}
    return narwhals.from_dict(data, backend=library).to_native()  # type: ignore[arg-type]


def _text_rows(table: Any, name: str) -> tuple[list[str], list[dict[str, str]]]:
    if library_of(table) and not isinstance(table, Mapping):
        import narwhals

        if any(getattr(getattr(table, "index", None), "names", ())):  # pandas keeps such columns apart
            table = table.reset_index()
        frame: Any = narwhals.from_native(table)
        frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
        columns = frame.columns
        rows = frame.rows(named=True)
    elif isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        columns = list(dict.fromkeys(column for row in table for column in row))
        rows = table
    else:
        raise InputError(f"should be a data frame or a list of dicts, not {type(table).__name__}", name)
    return [*map(str, columns)], [{str(key): _text(value) for key, value in row.items()} for row in rows]


def _text(value: Any) -> str:
    if value is None or type(value).__name__ in ("NaTType", "NAType"):
        return ""
    if isinstance(value, datetime.datetime):
        return str(value.date()) if value.time() == datetime.time() else value.isoformat(" ")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * (seconds > 0)
    if isinstance(value, float):  # a column with gaps holds its whole numbers as floats
        return (
            ""
            if math.isnan(value)
            else str(int(float(value)) if value % 1 == 0 and abs(value) < 2**53 else value)
        )
    return str(int(value) if isinstance(value, bool) else value)


def _typed(cells: list[Any], is_time: bool) -> list[Any]:
    cells = [None if cell == "" else cell for cell in cells]
    parsers = (lambda text: datetime.timedelta(seconds=parse_seconds(text)), parse_date) if is_time else ()
    for parse in parsers:
        with suppress(ValueError):
            return [None if cell is None else parse(str(cell)) for cell in cells]
    given = [cell for cell in cells if cell is not None]
    kind: Any = str
    if all(isinstance(cell, Real) for cell in given):
        kind = int if all(isinstance(cell, Integral) for cell in given) else float
        kind = bool if all(isinstance(cell, bool) for cell in given) else kind
    return [None if cell is None else kind(cell) for cell in cells]
