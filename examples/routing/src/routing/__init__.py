"""Vehicle routing with time windows. Lengths and times are in tenths, so that sums are exact."""

from collections import Counter
from itertools import pairwise
from typing import ClassVar

import runcut
from routing.vrplib import read_instance
from runcut.tables import Record
from runcut_kernels import Cap, Chains, Declaration, Resource, Rows, Table, insert_greedily


class Routes(Declaration):
    """Item 0 is client 1, and so on. Node 0 is the depot."""

    def __init__(self, data):
        self.way = Table(data.distance)
        self.nodes = Rows(demand=data.demand, opens=data.opens, closes=data.closes, service=data.service)
        self.load, self.time = Resource("capacity", limit=data.capacity), Resource("window")
        super().__init__(len(data.demand) - 1, ordered=False, caps=[Cap("vehicles", most=data.vehicles)])

    def link(self, step, before, after):
        here, there = (0 if item is None else item + 1 for item in (before, after))
        if before is None:
            step.wait(self.time, self.nodes[0].opens)
        step.pay(self.way[here, there] / 10)
        step.add(self.time, self.way[here, there])
        step.wait(self.time, self.nodes[there].opens)
        step.check(self.time, self.nodes[there].closes)

    def visit(self, step, item):
        step.add(self.time, self.nodes[item + 1].service)
        step.add(self.load, self.nodes[item + 1].demand)

    def finish(self, route):
        route.count("vehicles")


class Vrptw(runcut.Problem):
    """Routes of least length that keep a capacity and time windows, from a file in VRPLIB's format."""

    name = "vrptw"
    outputs: ClassVar = {"routes": ["route", "client"]}

    def load(self, source, rules):
        return read_instance(source.path)

    def construct(self, data, random):
        routes = Chains(Routes(data))
        insert_greedily(routes, random.shuffled(range(routes.rules.size)))
        return routes

    def tabulate(self, data, routes):
        numbered = enumerate(sorted(routes), 1)
        return {"routes": [{"route": name, "client": item + 1} for name, items in numbered for item in items]}

    def check(self, data, tables):
        routes, clients = {}, range(1, len(data.demand))
        for row in map(Record.of, tables["routes"]):
            routes.setdefault(row.text("route"), []).append(row.integer("client", low=1, high=clients[-1]))
        visits = Counter(client for route in routes.values() for client in route)
        excesses = [("once", f"client {client}", abs(visits[client] - 1)) for client in clients]
        excesses.append(("vehicles", "the fleet", len(routes) - data.vehicles))
        length = 0
        for name, route in routes.items():
            excesses.append(("capacity", f"route {name}", data.demand[route].sum() - data.capacity))
            clock = data.opens[0]
            for here, there in pairwise([0, *route, 0]):
                length += data.distance[here, there]
                clock = max(clock + data.service[here] + data.distance[here, there], data.opens[there])
                excesses.append(("window", f"route {name} at {there}", (clock - data.closes[there]) / 10))
        faults = [runcut.Violation(*fault, f"is off by {fault[2]:g}") for fault in excesses if fault[2] > 0]
        return runcut.Verdict(float(length / 10), faults, {"routes": len(routes)})


runcut_problems = runcut.hookimpl(lambda: [Vrptw])
