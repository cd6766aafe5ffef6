"""Time and memory by the number of trips, for an invented city with five depots and three bus types, one
electric.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from runcut.tables import clock, csv_text

SECONDS_PER_TRIP = 0.01


def city(folder: Path, count: int) -> Path:
    """Routes of about 100 trips lead out from hubs.

    Each hub has a charger, and the two nearest depots serve it.
    """
    draw, trips, hubs = Random(1), [], max(count // 1500, 2)

    def somewhere(name: str, around: dict, reach: float, **cells: object) -> dict:
        return {
            "place": name,
            **{key: around[key] + reach * draw.uniform(-1, 1) for key in ("lat", "lon")},
            **cells,
        }

    centre = {"lat": 0.5, "lon": 0.5}
    depots = [somewhere(f"D{at}", centre, 0.07, depot=1, charger_kw=150, chargers="") for at in range(5)]
    places = [somewhere(f"H{at}", centre, 0.07, depot=0, charger_kw=300, chargers=4) for at in range(hubs)]
    while len(trips) < count:
        route, hub = len(places), places[len(places) % hubs]
        places.append(end := somewhere(f"T{route}", hub, 0.06, depot=0, charger_kw="", chargers=""))
        near = sorted(
            depots, key=lambda depot: math.dist((depot["lat"], depot["lon"]), (hub["lat"], hub["lon"]))
        )
        minutes, headway = draw.randrange(25, 55), draw.randrange(12, 35)
        terms = {"route": route, "km": minutes // 3, "depots": " ".join(depot["place"] for depot in near[:2])}
        terms["buses"] = draw.choice(["long", "diesel electric", "diesel electric", "diesel long"])
        for a, b in ((hub, end), (end, hub)):
            for start in range(300 + draw.randrange(headway), 1380, headway):
                times = {"start": clock(start), "end": clock(start + minutes)}
                trips.append({"trip": len(trips), **times, "from": a["place"], "to": b["place"], **terms})
    kinds = [
        ("diesel", "", 0.7, "", ""),
        ("long", "", 0.9, "", ""),
        ("electric", count // 300, 0.3, 350, 1.2),
    ]
    columns = ("bus", "count", "km_cost", "battery_kwh", "kwh_per_km")
    fleet = [
        dict(zip(columns, kind, strict=True), depot=depot["place"]) for kind in kinds for depot in depots
    ]
    for name, rows in (("trips", trips[:count]), ("places", depots + places), ("fleet", fleet)):
        (folder / f"{name}.csv").write_text(csv_text(rows))
    return folder


def measure(problem: str, folder: Path, *budget: str) -> tuple[dict, float]:
    """A run's record, and its most memory in MB."""
    command = [
        sys.executable,
        "-m",
        "runcut",
        "solve",
        problem,
        folder,
        "--rules",
        "city",
        "--out",
        folder / "out",
        *budget,
    ]
    usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)[2]
    return json.loads((folder / "out" / "result.json").read_text()), usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trips", type=int, nargs="+", default=[4375, 8750, 17500, 35000])
    parser.add_argument("--problem", default="vehicle-crew")
    given = parser.parse_args()
    print(
        "| Trips | First legal schedule, s | Its MB | Limit, s | Took, s | MB | Legal | Cost a trip |\n"
        "|--:|--:|--:|--:|--:|--:|---|--:|"
    )
    for count in given.trips:
        with tempfile.TemporaryDirectory() as scratch:
            folder, limit = city(Path(scratch), count), SECONDS_PER_TRIP * count
            first, least_memory = measure(given.problem, folder, "--evaluations", "0")
            run, memory = measure(given.problem, folder, "--time-limit", str(limit))
            found = f"{first['trace'][0]['seconds']:.1f}" if first["legal"] else "none"
            cells = (
                f"{found} | {least_memory:,.0f} | {limit:.0f} | {run['seconds']:.0f} | {memory:,.0f} | "
                f"{'yes' if run['legal'] else 'no'}"
            )
            print(f"| {count:,} | {cells} | {run['cost'] / count:.1f} |", flush=True)


if __name__ == "__main__":
    main()
