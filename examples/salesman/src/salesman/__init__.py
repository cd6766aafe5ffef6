from collections import Counter
from math import dist
from pathlib import Path
from typing import ClassVar

import runcut
from runcut.tables import read_table
from runcut_kernels import Neighborhood, Solution


class Tour(Solution):
    def __init__(self, points, order):
        self.points, self.order = points, order

    def leg(self, one, other):
        return dist(self.points[self.order[one]], self.points[self.order[other]])

    def evaluate(self):
        return sum(self.leg(at - 1, at) for at in range(len(self.order)))

    def copy(self):
        return Tour(self.points, list(self.order))


class TwoOpt(Neighborhood):
    def sample(self, tour, random):
        begin, end = sorted(random.below(len(tour.order)) for _ in range(2))
        return (begin, end) if end - begin > 1 else None

    def price(self, tour, move):
        i, j = move
        return tour.leg(i - 1, j - 1) + tour.leg(i, j) - tour.leg(i - 1, i) - tour.leg(j - 1, j)

    def apply(self, tour, move):
        tour.order[slice(*move)] = reversed(tour.order[slice(*move)])


class TwoOptPart(runcut.NeighborhoodPart):
    """Reverse a stretch of a tour."""

    name = "two-opt"

    def build(self, context):
        return TwoOpt()


class Salesman(runcut.Problem):
    """The shortest round trip through the cities of a table with city, x and y."""

    name = "salesman"
    outputs: ClassVar = {"tour": ["city"]}

    def load(self, source, rules):
        rows = read_table(source.path, ["city", "x", "y"])
        points = {row.text("city"): (row.number("x"), row.number("y")) for row in rows}
        if not 0 < len(points) == len(rows):
            raise runcut.InputError("needs cities, each with a name of its own", source.path)
        return points

    def construct(self, points, random):
        return Tour(points, random.shuffled(points))

    def tabulate(self, points, tour):
        return {"tour": [{"city": city} for city in tour.order]}

    def check(self, points, tables):
        visits = Counter(row["city"] for row in tables["tour"])
        if wrong := [city for city in {**points, **visits} if visits[city] != (city in points)]:
            faults = [runcut.Violation("once", city, 1, "is missed, repeated or unknown") for city in wrong]
            return runcut.Verdict(None, faults)
        stops = [points[city] for city in visits]
        return runcut.Verdict(sum(map(dist, stops, stops[1:] + stops[:1])))


runcut_problems = runcut.hookimpl(lambda: [Salesman])
runcut_neighborhoods = runcut.hookimpl(lambda: [TwoOptPart])
runcut_configs = runcut.hookimpl(lambda: [Path(__file__).with_name("configs")])
