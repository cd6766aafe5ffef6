"""Rests that a change of the clocks makes too short. Rostering itself counts 24 hours to every day."""

import datetime
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from runcut.messages import counted, some
from runcut.tables import clock, parse_seconds
from runcut_plan.week import dates_from
from runcut_transit import Plan


def shortened_rests(plan: Plan, time_zone: str) -> list[str]:
    """A warning if the clocks go forward in the week and that breaks a crew's rest."""
    try:
        zone = ZoneInfo(time_zone)
    except (LookupError, ValueError, OSError):
        unknown = (
            f"The time zone '{time_zone}' is not known, so rests are not checked for a change of the clocks."
        )
        return [unknown] if time_zone else []
    if plan.roster is None:
        return []
    # GTFS counts a day's times from twelve hours before its noon.
    dates = dates_from(plan.monday, plan.weeks)
    noons = [
        int(datetime.datetime.combine(date, datetime.time(12), zone).timestamp()) // 60 for date in dates
    ]
    forward = [date for date, (a, b) in zip(dates[1:], pairwise(noons), strict=True) if b - a < 1440]
    if not forward:
        return []
    rules: Any = plan.roster.instance.rules
    least, short = rules.rest or 0, []
    rows = sorted(plan.roster.tables["roster"], key=lambda row: (row["crew"], row["day"]))
    for a, b in pairwise(rows):
        on_the_clock = _minutes(b["start"]) - _minutes(a["end"])
        rest = noons[b["day"] - 1] - noons[a["day"] - 1] + on_the_clock
        if a["crew"] == b["crew"] and rest < least <= (b["day"] - a["day"]) * 1440 + on_the_clock:
            short.append(f"crew {a['crew']} ({clock(rest)})")
    if not short:
        return []
    return [
        f"Warning: the clocks go forward in the night before {forward[0]:%A} {forward[0]}, which cuts "
        f"{counted(len(short), 'rest')} below {clock(least)}: {some(short, 12)}. Exchange those duties, or "
        f"plan with --set roster.rest={least + 60}."
    ]


def _minutes(time: str) -> int:
    return parse_seconds(time.removeprefix("-")) // 60 * (-1 if time.startswith("-") else 1)
