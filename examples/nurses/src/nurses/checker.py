"""Judges a roster from the ward alone. It shares nothing with the grid's rules."""

from collections import Counter
from itertools import groupby, pairwise

import runcut
from runcut.tables import Record


def check_roster(ward, rows):
    lines = {nurse: [None] * ward.days for nurse in ward.contracts}
    for row in map(Record.of, rows):
        day = row.integer("day", low=0, high=ward.days - 1)
        if row["nurse"] not in lines or row["shift"] not in ward.minutes:
            raise row.error("names a nurse or a shift that the ward does not have")
        if lines[row["nurse"]][day]:
            raise row.error(f"gives {row['nurse']} a second shift on day {day}")
        lines[row["nurse"]][day] = row["shift"]
    faults = [
        runcut.Violation(rule, f"nurse {nurse}", amount, f"is off by {amount}")
        for nurse, line in lines.items()
        for rule, amount in _excesses(ward, nurse, line)
        if amount > 0
    ]
    wishes = sum(weight for nurse, day, shift, weight in ward.wanted if lines[nurse][day] != shift)
    wishes += sum(weight for nurse, day, shift, weight in ward.unwanted if lines[nurse][day] == shift)
    present = Counter(cell for line in lines.values() for cell in enumerate(line))
    cover = sum(
        max(under * (need - present[cell]), over * (present[cell] - need))
        for cell, (need, under, over) in ward.cover.items()
    )
    return runcut.Verdict(wishes + cover, faults, {"wishes": wishes, "cover": cover})


def _excesses(ward, nurse, line):
    contract = ward.contracts[nurse]
    minutes = sum(ward.minutes[shift] for shift in line if shift)
    yield "minutes", max(minutes - contract.most_minutes, contract.least_minutes - minutes)
    yield "days_off", sum((nurse, day) in ward.days_off for day, shift in enumerate(line) if shift)
    yield "succession", sum(other in ward.cannot_follow[shift] for shift, other in pairwise(line) if shift)
    yield "weekends", sum(any(line[day : day + 2]) for day in range(5, ward.days, 7)) - contract.weekends
    for shift, most in contract.most_shifts.items():
        yield "shifts", line.count(shift) - most
    runs = [(works, len(list(days))) for works, days in groupby(line, bool)]
    for at, (works, length) in enumerate(runs):
        yield "longest_run", works * length - contract.longest_run
        if 0 < at < len(runs) - 1:
            yield "shortest_run", (contract.shortest_run if works else contract.shortest_rest) - length
