"""Four problems of vehicle routing, with one declaration."""

from typing import ClassVar

import runcut
from routing.checker import check_routes
from routing.readers import read_li_and_lim, read_vrplib
from runcut_kernels import Cap, Chains, Declaration, Resource, Rows, Table, insert_greedily


class Routes(Declaration):
    """Item 0 is client 1, and so on. Node 0 is the depot."""

    def __init__(self, data):
        self.data = data
        self.way = Table(data.distance)
        self.nodes = Rows(demand=data.demand, opens=data.opens, closes=data.closes, service=data.service)
        self.load = Resource("capacity", limit=data.capacity)
        self.time = Resource("window")
        super().__init__(
            len(data.demand) - 1,
            ordered=False,
            caps=[Cap("vehicles", most=data.vehicles)],
            optional={client - 1: prize for client, prize in data.prizes.items()},
            pairs=[(pickup - 1, delivery - 1) for pickup, delivery in data.pairs],
        )

    def link(self, step, before, after):
        here, there = (0 if item is None else item + 1 for item in (before, after))
        step.pay(self.way[here, there] / self.data.scale + self.data.vehicle_cost * (before is None))
        if self.data.has_windows:
            if before is None:
                step.wait(self.time, self.nodes[0].opens)
            step.add(self.time, self.way[here, there])
            step.wait(self.time, self.nodes[there].opens)
            step.check(self.time, self.nodes[there].closes)

    def visit(self, step, item):
        step.add(self.load, self.nodes[item + 1].demand)
        if self.data.has_windows:
            step.add(self.time, self.nodes[item + 1].service)

    def finish(self, route):
        route.count("vehicles")


class Vrptw(runcut.Problem):
    """Routes of least length that keep a capacity and time windows, from a file in VRPLIB's format."""

    name = "vrptw"
    outputs: ClassVar = {"routes": ["route", "client"]}

    def load(self, source, rules):
        return read_vrplib(source.path, self.name)

    def construct(self, data, random):
        routes = Chains(Routes(data))
        insert_greedily(routes, random.shuffled(range(routes.rules.size)))
        return routes

    def tabulate(self, data, routes):
        numbered = enumerate(sorted(routes), 1)
        return {"routes": [{"route": name, "client": item + 1} for name, items in numbered for item in items]}

    def check(self, data, tables):
        return check_routes(data, tables["routes"])


class Cvrp(Vrptw):
    """Routes of least length that keep a capacity, with distances rounded to whole numbers."""

    name = "cvrp"


class Pcvrptw(Vrptw):
    """Routes with time windows, where a client may be left out at the cost of its prize."""

    name = "pcvrptw"


class Pdptw(Vrptw):
    """Pickups and deliveries with time windows on the fewest vans, from a file in Li and Lim's format."""

    name = "pdptw"

    def load(self, source, rules):
        return read_li_and_lim(source.path)


runcut_problems = runcut.hookimpl(lambda: [Vrptw, Cvrp, Pcvrptw, Pdptw])
