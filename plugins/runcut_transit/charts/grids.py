"""Rosters as grids of a row a crew and a column a day, with each row's totals."""

import datetime
from collections import Counter, defaultdict
from typing import Any

from runcut import Result, Row

_PAY_ITEMS = {
    "worked": "work",
    "guarantee": "the guarantee",
    "overtime": "overtime",
    "spread": "the spread",
    "night": "night work",
    "allowances": "allowances",
}


def grids(result: Result, first_day: datetime.date | None) -> list[dict[str, Any]]:
    """The grids of a result, as plain data.

    Each grid has the CSV of its cells, in which the column `key` names the row.
    """
    tables = result.tables
    if "roster" not in tables:
        return []
    days = _headings(result, first_day)

    def grid(title: str, table: str, key: str, label: str, totals: list[Row]) -> dict[str, Any]:
        cells = result.csv[f"{table}.csv"]
        return {"title": title, "cells": cells, "key": key, "label": label, "days": days, "totals": totals}

    balance, totals = _crew_totals(result)
    found = [grid("Roster", "roster", "crew", "Crew", totals) | {"balance": balance}]
    if tables.get("open"):
        found.insert(0, grid("Open duties", "open", "missing_crew", "Missing crew", []))
    if tables.get("lines"):
        found.append(grid("Lines", "lines", "line", "Line", []))
    return found


def pay_by(result: Result, column: str) -> dict[str, dict[str, Any]]:
    """The minutes `paid` to each duty or crew, and their `pay` by item."""
    sums = defaultdict[str, Counter[str]](Counter)
    for row in (row for row in result.tables.get("pay", ()) if column in row):
        sums[str(row[column])].update({item: row[item] for item in ("paid", *_PAY_ITEMS)})
    return {
        name: {
            "paid": round(own["paid"]),
            "pay": [[label, own[item]] for item, label in _PAY_ITEMS.items() if own[item]],
        }
        for name, own in sums.items()
    }


def _headings(result: Result, first_day: datetime.date | None) -> list[str]:
    tables = result.tables
    if tables.get("grid"):  # its days are the columns that hold a number or a date
        headings = [heading for heading in tables["grid"][0] if any(map(str.isdigit, heading))]
    else:
        named = {int(row["day"]): row.get("weekday", "day") for row in tables["roster"]}
        headings = [f"{named.get(day, 'day')[:3]} {day}" for day in range(1, max(named, default=0) + 1)]
    if first_day is None:
        return [heading.capitalize() for heading in headings]
    dates = (first_day + datetime.timedelta(day) for day in range(len(headings)))
    return [f"{date:%a} {date.day} {date:%b}" for date in dates]


def _crew_totals(result: Result) -> tuple[str, list[Row]]:
    """What a balance means here, and each crew's minutes of work and of balance."""
    rows = result.tables.get("grid", ())
    if rows and "balance" in rows[0]:
        totals = [(row["crew"], row["worked"], row["balance"]) for row in rows]
        meaning = "hours over or under the normal day, with those carried in"
    elif rows:
        mean = sum(row["minutes"] for row in rows) / len(rows)
        totals = [(row["crew"], row["minutes"], round(row["minutes"] - mean)) for row in rows]
        meaning = "hours over or under the crews' mean"
    else:
        worked = Counter[str]()
        balance = Counter[str]()
        for week in result.tables.get("weeks", ()):
            worked[week["crew"]] += week["worked"]
            balance[week["crew"]] += week["overtime"] - week["unused"]
        totals = [(crew, minutes, balance[crew]) for crew, minutes in worked.items()]
        meaning = "overtime less unused hours"
    pay = pay_by(result, "crew")
    return meaning, [
        {"name": str(crew), "worked": work, "balance": over, **pay.get(str(crew), {})}
        for crew, work, over in totals
    ]
