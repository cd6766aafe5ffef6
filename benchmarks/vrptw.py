"""Sets `vrptw` beside PyVRP on files in VRPLIB's format: in turns, on one core each, for the same time.

It needs `pip install pyvrp ./examples/routing`. runcut's checker judges both solvers' routes.
"""

import argparse
from pathlib import Path
from statistics import mean

import runcut


def by_pyvrp(instance: runcut.Instance, path: Path, seconds: float, seed: int) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(path, round_func="dimacs")
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False, display=False).best
    rows = [
        {"route": at, "client": client} for at, route in enumerate(best.routes()) for client in clients(route)
    ]
    return legal_cost(runcut.check(instance, solution={"routes": rows}))


def clients(route) -> list[int]:
    """Later versions of PyVRP number the clients apart from the depot."""
    if hasattr(route, "visits"):
        return route.visits()
    return [activity.idx + 1 for activity in route if activity.is_client()]


def legal_cost(verdict) -> float:
    return verdict.cost if verdict.legal else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of .vrp files")
    parser.add_argument("--files", default="*.vrp", help="a pattern for those to take")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    print("| Instance | runcut | PyVRP | Ratio |\n|---|--:|--:|--:|")
    for path in sorted(given.data.glob(given.files)):
        instance, ours, theirs = runcut.load("vrptw", path), [], []
        for seed in range(1, given.seeds + 1):
            ours.append(legal_cost(runcut.solve(instance, seconds=given.seconds, seed=seed, workers=1)))
            theirs.append(by_pyvrp(instance, path, given.seconds, seed))
        print(
            f"| {path.stem} | {mean(ours):,.1f} | {mean(theirs):,.1f} | {mean(ours) / mean(theirs):.4f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
