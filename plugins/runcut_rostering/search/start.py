"""Continuing from an earlier roster."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from runcut import Row
from runcut.tables import Record
from runcut_rostering.encoding import OFF, EncodedInstance
from runcut_rostering.native.placement import release
from runcut_rostering.native.roster import Roster
from runcut_rostering.search.construction import completed, pinned_roster


def resumed(instance: EncodedInstance, rows: Sequence[Row], notes: list[str]) -> Roster:
    """Keeps each earlier cell that the input and the rules still allow, and places the other duties."""
    coded = instance.encoding
    days = instance.rules.days
    lines = dict(zip(instance.crews, pinned_roster(coded).grid.copy(), strict=True))
    taken = {(day, duty) for line in lines.values() for day, duty in enumerate(line.tolist()) if duty != OFF}
    places = {}
    for row in rows:
        record = Record.of(row, "roster.csv")
        crew = record["crew"]
        day = record.parse("day", instance.horizon.parse)
        duty = instance.duties[day].get(record["duty"]) if 0 <= day < days else None
        if duty is None or not crew or (instance.fixed and crew not in instance.crews):
            continue
        if instance.rules.cycle == "rotate" and record.get("rota"):
            places[crew] = record["rota"], record.integer("line")
        line = lines.setdefault(crew, np.full(days, OFF))
        number = coded.numbers[duty]
        if line[day] == OFF and (day, number) not in taken:
            line[day] = number
            taken.add((day, number))
    after = np.arange(len(lines))
    rows_of = {crew: at for at, crew in enumerate(lines)}
    for _, crews in groupby(sorted(places, key=places.__getitem__), lambda crew: places[crew][0]):
        rota = [rows_of[crew] for crew in crews]
        after[rota] = np.roll(rota, -1)
    roster = Roster(
        coded.row_rules, list(lines.values()), np.minimum(np.arange(len(lines)), coded.named), after=after
    )
    kept = len(taken) - len(release(roster))
    notes.append(f"The start keeps {kept:,} of the {len(rows):,} duties in the earlier roster.")
    return completed(coded, roster)
