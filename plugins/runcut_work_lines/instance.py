"""A timetable and its rules, as the arrays that the search works on."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from runcut_transit import DAY, Timetable, kilometres
from runcut_work_lines.lines import LineRules
from runcut_work_lines.rules import Rules

DIRECT = 0
EMPTY = 1
IMPOSSIBLE = 2
Numbers = NDArray[np.integer]


class Instance:
    """A timetable and its rules, as arrays.

    Trips by number. A line's minutes lie strictly between `low` and `high`.
    """

    def __init__(self, timetable: Timetable, rules: Rules) -> None:
        self.timetable = timetable
        self.rules = rules
        self.trips = timetable.trips
        self.size = len(self.trips)
        self.days = rules.days
        city = {place: number for number, place in enumerate(timetable.places)}
        columns = [(trip.start, trip.end, city[trip.origin], city[trip.destination]) for trip in self.trips]
        self.start, self.end, self.origin, self.destination = np.array(columns, dtype=np.int32).T.copy()
        self.minutes = self.end - self.start
        self.ideal = float(rules.ideal or self.days * int(self.minutes.sum()) / self.size)
        self.low = (1 - rules.tolerance) * self.ideal
        self.high = (1 + rules.tolerance) * self.ideal

    def city(self, place: str) -> str:
        """The name of a place."""
        return self.timetable.places[place].name or place

    @cached_property
    def links(self) -> NDArray[np.int8]:
        """The matrix of links between trips.

        Entry (a, b): how trip b can follow trip a on the next day.
        """
        spare = self.start + DAY - self.rules.rest - self.end[:, None]
        same = self.destination[:, None] == self.origin
        links = np.full(same.shape, IMPOSSIBLE, dtype=np.int8)
        if self.rules.empty_runs:
            travel = np.ceil(60 * kilometres(list(self.timetable.places.values())) / self.rules.empty_speed)
            travel = np.nan_to_num(travel, nan=self.rules.empty_minutes)
            np.minimum.at(travel, (self.origin, self.destination), self.minutes)
            links[~same & (spare >= travel[np.ix_(self.destination, self.origin)])] = EMPTY
        links[same & (spare >= 0)] = DIRECT
        return links

    @cached_property
    def successors(self) -> Numbers:
        """A different successor for each trip, with the fewest impossible links and then empty runs."""
        prices = np.array([0, 1, self.size + 1], dtype=float)
        return linear_sum_assignment(prices[self.links])[1]

    @cached_property
    def stranded(self) -> Numbers:
        """As few trips as can be that are left with no successor."""
        return np.flatnonzero(
            (self.links[np.arange(self.size), self.successors] == IMPOSSIBLE) & (self.days > 1)
        )

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """The links that leave a successor for every other trip; all possible ones if some trip has none."""
        possible = self.links != IMPOSSIBLE
        if len(self.stranded) or self.days == 1:
            return possible
        # A link is in some perfect matching if it lies on a cycle that alternates with a given one.
        part = connected_components(csr_array(possible[:, self.successors]), connection="strong")[1]
        return possible & (part[:, None] == part[np.argsort(self.successors)])

    def reach(self, backwards: bool = False) -> NDArray[np.float64]:
        """The minutes that can still follow each trip.

        Entry (0, k, t) and (1, k, t): the least and the most minutes of k further trips after trip t.
        """
        before, after = np.nonzero(self.usable.T if backwards else self.usable)
        least = np.full((2, self.days, self.size), np.inf)
        least[:, 0] = 0
        for side, sign in enumerate((1, -1)):
            for count in range(1, self.days):
                onward = sign * self.minutes + least[side, count - 1]
                np.minimum.at(least[side, count], before, onward[after])
        least[1] *= -1
        return least

    @cached_property
    def line_rules(self) -> LineRules:
        """The rules as the kernel takes them."""
        rules = self.rules
        empty_cost = rules.empty_run_cost if rules.empty_runs else 0
        return LineRules(
            self.days, self.minutes, self.links, self.ideal, self.low, self.high, rules.even_share, empty_cost
        )
