"""Small invented timetables, fleets and agreements, with every table, column and kind of rule at random."""

import csv
import random
from itertools import permutations

import runcut

TERMINALS = ["A", "B", "C"]


def write(folder, **tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        if rows:
            with (folder / f"{name}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
                writer.writeheader()
                writer.writerows(rows)
    return folder


def timetable(folder, seed, trips, fleet=False, batteries=False):
    """Its trips come in blocks that a bus can run under any of the `agreement`s."""
    draws = random.Random(seed)
    depots = ["D", "E"][: 1 + (fleet and draws.random() < 0.7)]
    places = [
        {"place": name, "depot": 1, "relief": 1, "break": 1, "break_loss": draws.choice([0, 0, 5])}
        for name in depots
    ]
    for name in [*TERMINALS, "M"]:
        flags = {"relief": draws.random() < 0.7, "break": draws.random() < 0.8, "park": draws.random() < 0.2}
        places.append(
            {"place": name, "depot": 0, "break_loss": draws.choice([0, 0, 3])}
            | {k: int(v) for k, v in flags.items()}
        )
    for place in places if batteries else ():
        if place["depot"] or (place["place"] != "M" and draws.random() < 0.5):
            place |= {"charger_kw": draws.choice([100, 300]), "chargers": draws.choice([1, 2, ""])}
    names = [place["place"] for place in places]
    minutes = {pair: draws.randint(5, 14) for pair in permutations(names, 2)}
    rows, reliefs = [], []
    while len(rows) < trips:
        time, here, block, route = (
            draws.randint(280, 800),
            draws.choice(TERMINALS),
            f"b{len(rows)}",
            draws.choice("xy"),
        )
        for _ in range(min(draws.randint(2, 6), trips - len(rows))):
            length, there, name = draws.randint(30, 130), draws.choice(TERMINALS), f"t{len(rows)}"
            own = {
                "trip": name,
                "route": route,
                "start": time,
                "end": time + length,
                "from": here,
                "to": there,
            }
            rows.append(own | {"block": block, "km": length // 3, "layover": draws.choice(["", "", 4])})
            if draws.random() < 0.3:
                reliefs.append(
                    {"trip": name, "place": "M", "time": clock(time + draws.randint(10, length - 10))}
                )
            here = there if draws.random() < 0.8 else draws.choice(TERMINALS)
            time += length + minutes.get((there, here), 0) + draws.choice([14, 15, 20, 35, 50, 150])
    types = ["big", "small"][: 1 + (fleet and draws.random() < 0.7)]
    for block in {row["block"] for row in rows} if fleet else ():
        own = random.Random(f"{seed}{block}")
        allowed = {"buses": own.choice(["", "", *types]), "depots": own.choice(["", *depots])}
        next(row for row in rows if row["block"] == block).update(allowed)
    buses = [
        {"bus": bus, "depot": depot, "cost": draws.choice([600, 1000]), "km_cost": draws.choice([0, 0.5])}
        for bus in types
        for depot in depots
    ]
    for bus in buses if fleet else ():
        bus["count"] = draws.choice(["", 1 + trips // 4])
    for bus in buses[:: draws.choice([1, 2])] if batteries else ():
        bus |= {
            "battery_kwh": draws.choice([110, 160]),
            "reserve": 0.1,
            "kwh_per_km": 1.1,
            "idle_kw": draws.choice([0, 6]),
        }
        bus |= {"charge_kw": 200, "slow_above": 0.8, "slow_kw": 60}
    travel = [
        {"from": a, "to": b, "minutes": draws.randint(3, 20), "mode": "walk" if a == "A" else "car"}
        for a, b in minutes
    ] * (draws.random() < 0.5)
    return write(
        folder,
        trips=[row | {"start": clock(row["start"]), "end": clock(row["end"])} for row in rows],
        places=places,
        deadheads=[{"from": a, "to": b, "minutes": time, "km": time / 2} for (a, b), time in minutes.items()],
        reliefs=reliefs,
        travel=travel,
        fleet=buses * (fleet or batteries),
    )


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


BREAKS = [
    {"every": 200, "of": "driving", "take": [[30], [10, 20]]},
    {"every": 260, "of": "time", "take": [[15, 15]], "on_bus": False},
    {"over": 240, "total": 30, "parts": 10},
    {"over": 200, "longest": 20},
    {"share": 0.1, "parts": 8, "over": 150},
    {"when": {"sign_on": [None, 600], "unpaid": [0, 0]}, "over": 180, "longest": 14, "between": [540, 800]},
    {"any_of": [{"every": 180, "of": "driving", "take": [[20]]}, {"share": 0.12, "parts": 10}]},
    {"when": {"worked": [300, None]}, "require": {"pieces": [2, None]}},
    {"when": {"unpaid": [1, None]}, "every": 190, "of": "time", "take": [[20]]},
    {"every": 240, "of": "time", "take": [[20]], "split_anywhere": True},
    {"over": 220, "longest": 15, "on_bus": False},
    {"over": 250, "longest": 15, "after_sign_on": [60, 230]},
]
REQUIRED = [
    {"driving": [None, 300]},
    {"pieces": [1, 2]},
    {"shortest_piece": [25, None]},
    {"longest_piece": [None, 260]},
    {"longest_part": [None, 330]},
    {"vehicle_changes": [None, 1]},
    {"unpaid": [None, 200]},
    {"worked": [60, None]},
    {"routes": [None, 1]},
]
PREMIUMS = [
    {"of": name, "above": above, "price": price}
    for name, above, price in [
        *(("spread", 360, 0.5), ("unpaid", 100, 0.3), ("pieces", 1, 15), ("longest_piece", 150, 0.4)),
        *(("sign_off", 900, 0.2), ("night", 0, 0.5), ("shortest_piece", 60, 0.1), ("driving", 200, 0.3)),
    ]
]
PREMIUMS += [
    {"of": "worked", "above": 100, "price": 0.2, "when": {"sign_on": [None, 500]}},
    {"of": "routes", "above": 1, "price": 25},
]
QUOTAS = [
    {"type": "short", "most_share": 0.5},
    {"type": "short", "most": 1},
    {"when": {"pieces": [2, None]}, "least": 1},
    {"when": {"worked": [240, None]}, "least_share": 0.3},
    {"mean": "worked", "most": 330},
    {"when": {"worked": [300, None]}, "most": 1},
    {"when": {"unpaid": [1, None]}, "most": 0},
]
SETTINGS = {
    "unattended": [None, 0, 0, 10],
    "detours": [False, True],
    "report_at_depot": [False, True],
    "paid_travel": [False, True],
    "split_at_depot": [False, False, True],
    "split_gap": [60, 120],
    "max_layover": [60, 119],
    "max_stretch": [None, None, 330],
    "relief": [0, 0, [0, 18]],
    "change": [5, [2, 8]],
    "crew_travel": [True, True, False],
    "route_change": ["any", "any", "none"],
    "interline": ["any", "any", "none"],
    "layover_share": [0, 0.1],
    "normal": [0, 300, 440],
    "max_worked": [420, 560],
    "idle": [0, 0, 0.2],
    "duty_route_change": [0, 7],
    "split_duty_share": [None, 0.5],
    "concave": [False] * 7 + [True],
    "pull_out_margin": [0, 0, 3],
    "change_is_work": [False, True],
    "sign_on": [10, {"depot": 15, "street": 4}],
    "sign_off": [5, {"depot": 2, "street": 6}],
    "overtime_after": [None, None, 200],
    "unpaid_meal": [None, None, None, {"least": 15, "most": 40}],
    "block_route_change": [0, 0, 12],
}


def agreement(seed):
    draws = random.Random(-seed - 1)
    rules = {name: draws.choice(values) for name, values in SETTINGS.items()} | {"extends": "standard"}
    if draws.random() < 0.15:
        rules |= {"whole_tasks": True, "detours": False, "unattended": None, "pull_out_margin": 0}
    if seed % 6 == 5:
        rules["relief_cars"] = 1
    rules["breaks"], rules["premiums"] = (
        draws.sample(BREAKS, draws.randint(1, 2)),
        draws.sample(PREMIUMS, draws.randint(0, 2)),
    )
    rules["require"] = {
        key: value for own in draws.sample(REQUIRED, draws.randint(0, 2)) for key, value in own.items()
    }
    rules["quotas"] = draws.sample(QUOTAS, draws.choice([0, 1, 1, 2]))
    if draws.random() < 0.3 or any("type" in quota for quota in rules["quotas"]):
        short = {"when": {"worked": [None, 200], "unpaid": [0, 0]}, "normal": 150, "duty": 120}
        rules["duty_types"] = {"short": short, "long": {"when": {"sign_off": [None, 1700]}, "paid": 1.1}}
    return rules


def instance(problem, folder, seed, trips, **options):
    return runcut.load(problem, timetable(folder, seed, trips, **options), rules=agreement(seed))
