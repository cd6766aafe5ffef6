"""Invented inputs for the tests of rostering."""

import random

import numpy as np

import runcut
from runcut.tables import clock
from runcut_rostering.encoding import OFF
from runcut_rostering.native.roster import Roster

TYPES = ("weekday", "saturday", "sunday")


def write(folder, duties, **tables):
    folder.mkdir(exist_ok=True)
    for name, lines in {"duties": ["duty,day,start,end,worked", *duties], **tables}.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return folder


def every_day(*duties):
    """Each is `name,start,end,worked`."""
    return [duty.replace(",", f",{day},", 1) for day in TYPES for duty in duties]


def random_duties(seed, counts=(5, 4, 3)):
    """Some start before midnight or after the next, and some are split."""
    draw, lines = random.Random(seed), []
    for day, count in zip(TYPES, counts, strict=True):
        for number in range(count):
            start = draw.choice([-30, 290, 330, 500, 700, 900, 1400, 1500]) + draw.randint(0, 20)
            worked, gap = draw.randint(200, 600), draw.choice([0, 0, 0, 240])
            lines.append(f"d{number},{day},{clock(start)},{clock(start + worked + gap)},{worked}")
    return lines


def roster_of(data, lines):
    """`lines` gives each crew's duty names by day, from 1."""
    coded, names = data.encoding, [*data.crews, *(name for name in lines if name not in data.crews)]
    grid = np.full((len(names), data.rules.days), OFF)
    for crew, line in lines.items():
        for day, duty in line.items():
            grid[names.index(crew), day - 1] = coded.numbers[data.duties[day - 1][duty]]
    return Roster(coded.row_rules, grid, np.minimum(np.arange(len(names)), coded.named))


def broken(instance, line, crew="A"):
    """The rules that one crew's line breaks. The kernel must agree on whether there are any."""
    rows = [{"crew": crew, "day": day, "duty": duty} for day, duty in line.items()]
    verdict = runcut.check(instance, solution={"roster": rows})
    rules = {violation.rule for violation in verdict.violations} - {"open_duty"}
    assert roster_of(instance.data, {crew: line}).legal == (not rules)
    return rules
