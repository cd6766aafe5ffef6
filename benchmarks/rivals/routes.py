"""The routing examples as PyVRP 0.14 states them."""

import numpy as np

_FINE = 10_000  # PyVRP takes whole numbers, and Li and Lim's distances are not.


def solve(data, seconds: float, seed: int) -> dict:
    """The table of PyVRP's best routes."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    scale = _FINE if data.pairs else 1
    money = scale * data.scale

    def times(node: int, prefix: str = "") -> dict[str, int]:
        figures = {"tw_early": data.opens, "tw_late": data.closes, "service_duration": data.service}
        return {prefix + key: int(scale * own[node]) for key, own in figures.items() if data.has_windows}

    clients = [
        pyvrp.Client(
            node,
            delivery=[int(data.demand[node])],
            prize=round(money * data.prizes.get(node, 0)),
            required=node not in data.prizes,
            **times(node),
        )
        for node in (() if data.pairs else range(1, len(data.demand)))
    ]
    shipments = [
        pyvrp.Shipment(a, b, amount=[int(data.demand[a])], **times(a, "pickup_"), **times(b, "delivery_"))
        for a, b in data.pairs
    ]
    window = {key: time for key, time in times(0).items() if key != "service_duration"}
    vans = pyvrp.VehicleType(
        int(data.vehicles), [int(data.capacity)], fixed_cost=int(money * data.vehicle_cost), **window
    )
    lengths = np.ceil(scale * data.distance).astype(np.int64)
    locations = [pyvrp.Location(0, 0) for _ in data.demand]
    problem = pyvrp.ProblemData(
        locations, clients, [pyvrp.Depot(0, **window)], [vans], [lengths], [lengths], shipments=shipments
    )
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=seed, collect_stats=False, display=False).best
    return {
        "routes": [
            {
                "route": number,
                "client": data.pairs[stop.idx][stop.is_delivery()] if data.pairs else stop.idx + 1,
            }
            for number, route in enumerate(best.routes())
            for stop in route
            if not stop.is_depot()
        ]
    }
