"""Nurse rostering, as Curtois and Qu state it. In a cell, 0 is a day off, and the shifts count from 1."""

from typing import ClassVar

import numpy as np

import runcut
from nurses.checker import check_roster
from nurses.reader import read_ward
from runcut_kernels import Count, Cover, GridRules, Runs, ShiftGrid, Succession, Weekends


def grid_rules(ward):
    value = {shift: number for number, shift in enumerate(ward.minutes, 1)}
    person = {nurse: number for number, nurse in enumerate(ward.contracts)}
    work = list(value.values())

    def terms(name):
        return [getattr(contract, name) for contract in ward.contracts.values()]

    rules = [
        Runs(work, least=terms("shortest_run"), most=terms("longest_run")),
        Runs([0], least=terms("shortest_rest")),
        Weekends(work, most=terms("weekends")),
        Count(
            work,
            weights=list(ward.minutes.values()),
            least=terms("least_minutes"),
            most=terms("most_minutes"),
        ),
    ]
    for shift, banned in ward.cannot_follow.items():
        rules.append(Succession([value[shift]], never=[value[other] for other in banned]))
        rules.append(
            Count([value[shift]], most=[most.get(shift, ward.days) for most in terms("most_shifts")])
        )
    shape = len(person), ward.days, len(value) + 1
    allowed = np.ones(shape, dtype=bool)
    for nurse, day in ward.days_off:
        allowed[person[nurse], day, work] = False
    prices = np.zeros(shape)
    for nurse, day, shift, weight in ward.wanted:
        prices[person[nurse], day] += weight * (np.arange(shape[2]) != value[shift])
    for nurse, day, shift, weight in ward.unwanted:
        prices[person[nurse], day, value[shift]] += weight
    cover = np.zeros((3, *shape[1:]))
    for (day, shift), figures in ward.cover.items():
        cover[:, day, value[shift]] = figures
    return GridRules(*shape, rules, cover=Cover(*cover), prices=prices, allowed=allowed)


class Nurses(runcut.Problem):
    """Shifts for nurses that keep their contracts, with the best cover and the fewest wishes denied."""

    name = "nurses"
    outputs: ClassVar = {"roster": ["nurse", "day", "shift"]}

    def load(self, source, rules):
        return read_ward(source.path)

    def construct(self, ward, random):
        return ShiftGrid(grid_rules(ward))

    def tabulate(self, ward, grid):
        nurses = list(ward.contracts)
        shifts = [None, *ward.minutes]
        worked = [(person, day, value) for (person, day), value in np.ndenumerate(grid.cells) if value]
        return {
            "roster": [
                {"nurse": nurses[person], "day": day, "shift": shifts[value]} for person, day, value in worked
            ]
        }

    def check(self, ward, tables):
        return check_roster(ward, tables["roster"])


runcut_problems = runcut.hookimpl(lambda: [Nurses])
