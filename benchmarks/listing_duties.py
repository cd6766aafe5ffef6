"""Time the listing of every legal duty of each route: python benchmarks/listing_duties.py TIMETABLE."""

import argparse
import time
from collections import defaultdict

import runcut
from runcut.colgen.listing import list_chains
from runcut_kernels import Chains, Random, Search
from runcut_vehicle_crew.papers.runs import merge_tasks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("timetable", help="a folder of tables, with blocks")
    parser.add_argument("--rules", default="bh-partition")
    parser.add_argument("--merge-minutes", type=int, default=180)
    parser.add_argument("--most", type=int, default=10_000_000, help="give up on a route with more duties")
    options = parser.parse_args()
    loaded = runcut.load("crews", options.timetable, rules=options.rules)
    instance = loaded.data
    rules = loaded.problem.construct(instance, Random(1)).rules
    trips = rules.operation.layout.trips[rules.slots]
    routes = defaultdict(list)
    for block in merge_tasks(rules, range(rules.size), options.merge_minutes):
        for run in block:
            routes[instance.route_ids[instance.route[trips[run[0]]]]].append(run)
    labelling, search = rules.labelling(), Search(Chains(rules), Random(1))
    print(f"{'route':>10} {'tasks':>6} {'merged':>6} {'duties':>10} {'seconds':>8}")
    for route, runs in sorted(routes.items(), key=lambda pair: len(pair[1])):
        began = time.perf_counter()
        pool = list_chains(labelling, runs, search, options.most)
        seconds, count = time.perf_counter() - began, "too many" if pool is None else len(pool)
        print(f"{route:>10} {sum(map(len, runs)):>6} {len(runs):>6} {count:>10} {seconds:>8.3f}")


if __name__ == "__main__":
    main()
