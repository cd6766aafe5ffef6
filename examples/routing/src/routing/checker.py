"""Judges routes from the instance alone. It shares nothing with the declaration."""

from collections import Counter
from itertools import accumulate, pairwise

import runcut
from runcut.tables import Record

TOLERANCE = 1e-7


def check_routes(data, rows):
    clients = range(1, len(data.demand))
    routes = {}
    for row in map(Record.of, rows):
        routes.setdefault(row.text("route"), []).append(row.integer("client", low=1, high=clients[-1]))
    visits = Counter(client for route in routes.values() for client in route)
    left_out = [client for client in data.prizes if not visits[client]]
    excesses = [
        ("once", f"client {client}", abs(visits[client] - 1)) for client in sorted({*clients} - {*left_out})
    ]
    excesses.append(("vehicles", "the fleet", len(routes) - data.vehicles))
    length = 0
    for name, route in routes.items():
        excesses.append(("capacity", f"route {name}", max(accumulate(data.demand[route])) - data.capacity))
        clock = data.opens[0]
        for here, there in pairwise([0, *route, 0]):
            length += data.distance[here, there]
            clock = max(clock + data.service[here] + data.distance[here, there], data.opens[there])
            excesses.append(("window", f"route {name} at {there}", (clock - data.closes[there]) / data.scale))
    places = {client: (name, at) for name, route in routes.items() for at, client in enumerate(route)}
    for pickup, delivery in (pair for pair in data.pairs if visits[pair[0]] and visits[pair[1]]):
        is_kept = places[pickup][0] == places[delivery][0] and places[pickup] < places[delivery]
        excesses.append(("pair", f"the delivery {delivery}", not is_kept))
    faults = [runcut.Violation(*own, f"is off by {own[2]:g}") for own in excesses if own[2] > TOLERANCE]
    cost = (
        length / data.scale
        + data.vehicle_cost * len(routes)
        + sum(data.prizes[client] for client in left_out)
    )
    return runcut.Verdict(
        float(cost), faults, {"routes": len(routes)} | ({"left_out": len(left_out)} if data.prizes else {})
    )
