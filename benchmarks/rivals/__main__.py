"""Sets the examples beside PyVRP and OR-Tools' CP-SAT: in turns, on the same cores, for the same time.

It needs `pip install pyvrp ortools ./examples/routing ./examples/nurses ./examples/job-shop`. The examples'
checkers judge both sides.
"""

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean

import runcut
from benchmarks.rivals import constraints, routes

RIVALS = {
    **dict.fromkeys(("cvrp", "vrptw", "pcvrptw", "pdptw"), ("PyVRP", routes.solve)),
    "nurses": ("CP-SAT", constraints.solve_nurses),
    "job-shop": ("CP-SAT", constraints.solve_job_shop),
}


def legal_cost(verdict: runcut.Verdict) -> float:
    return verdict.cost if verdict.legal else float("inf")


def rival_cost(instance: runcut.Instance, seconds: float, seed: int, cores: int) -> float:
    """PyVRP has one thread, so it gets the best of a run on each core.

    CP-SAT has all its kinds of search only with eight threads. It gets the better of a run with those, which
    share the cores, and a run with one for each core.
    """
    name, solve = RIVALS[instance.problem.name]
    if name == "PyVRP":
        runs = [(cores * seed + run,) for run in range(cores)]
    else:
        runs = [(seed, threads) for threads in {cores, max(cores, 8)}]
    at_once = cores if name == "PyVRP" else 1
    with ProcessPoolExecutor(at_once, multiprocessing.get_context("spawn")) as pool:
        jobs = [pool.submit(solve, instance.data, seconds, *run) for run in runs]
        found = [job.result() for job in jobs]
    return min(legal_cost(runcut.check(instance, solution=tables)) for tables in found)


def shown(costs: list[float]) -> str:
    return "none legal" if float("inf") in costs else f"{mean(costs):,.1f}".removesuffix(".0")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", choices=RIVALS)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--cores", type=int, default=2)
    given = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: given.cores])
    print(f"| Problem | Instance | runcut | {RIVALS[given.problem][0]} |\n|---|---|--:|--:|")
    for path in given.files:
        instance = runcut.load(given.problem, path)
        ours = []
        theirs = []
        for seed in range(1, given.seeds + 1):
            result = runcut.solve(instance, seconds=given.seconds, seed=seed, workers=given.cores)
            ours.append(legal_cost(result.verdict))
            theirs.append(rival_cost(instance, given.seconds, seed, given.cores))
        print(f"| `{given.problem}` | {path.stem} | {shown(ours)} | {shown(theirs)} |", flush=True)


if __name__ == "__main__":
    main()
