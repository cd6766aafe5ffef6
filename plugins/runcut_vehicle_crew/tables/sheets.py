"""What a workbook has beyond the tables: places by name, and one row for each duty."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from runcut import Row, Tables
from runcut.tables import parse_clock
from runcut_transit import Timetable

_PLACES = ("from", "to", "place", "depot")
_HOURS = ("type", "depot", "sign_on", "sign_off", "worked", "paid", "overtime", "unpaid_gap", "driving")


def for_people(timetable: Timetable, tables: Tables) -> Tables:
    """The sheet `runs` comes first. Names stand only where some differ from the ids."""
    names = {at: place.name for at, place in timetable.places.items()}
    shown = ({"runs": list(_runs(tables))} if tables.get("pieces") else {}) | dict(tables)
    if all(name in ("", at) for at, name in names.items()):
        return shown
    return {table: [_named(row, names) for row in rows] for table, rows in shown.items()}


def _named(row: Row, names: Mapping[str, str]) -> Row:
    cells: dict[str, Any] = {}
    for column, cell in row.items():
        cells[column] = cell
        if column in _PLACES:
            cells[f"{column}_name"] = names.get(cell, "")
    return cells


def _runs(tables: Tables) -> Iterator[Row]:
    pieces = defaultdict[str, list[Row]](list)
    trips = defaultdict[str, list[Row]](list)
    for table, groups in (("pieces", pieces), ("duties", trips)):
        for row in tables[table]:
            groups[row["duty"]].append(row)
    listed = {row["duty"]: row for row in (*tables["duties"], *tables.get("tripless_duties", ()))}
    for duty, own in pieces.items():
        hours = {key: listed[duty][key] for key in _HOURS if key in listed.get(duty, ())}
        yield {
            "duty": duty,
            **hours,
            "platform": sum(parse_clock(row["end"]) - parse_clock(row["start"]) for row in own),
            "from": own[0]["from"],
            "to": own[-1]["to"],
            "trips": len(trips[duty]),
            "routes": " ".join(dict.fromkeys(row["route"] for row in trips[duty])),
            "pieces": "; ".join(f"block {row['block']} {row['start']}-{row['end']}" for row in own),
        }
