"""The time that each side needs to reach a cost, over several seeds."""

import json
import math
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from statistics import median

HALVINGS = 5


def race(paths, job, seconds, seeds, cost=None):
    """Print each seed's times, and return the ratio of the medians, new to old.

    The cost is by default the median of what the old side reaches in `seconds`.
    """

    @cache
    def trace(side, seed, limit):
        return _solve(paths[side], job | {"seed": seed, "seconds": limit})

    if cost is None:
        cost = median(min((cost for _, cost in trace(0, seed, seconds)), default=math.inf) for seed in seeds)
    if cost == math.inf:
        raise ChildProcessError("the old side found no legal solution")
    print(f"Seconds to a cost of {cost:.10g}\n{'seed':>6} {'old':>8} {'new':>8}")
    times = []
    for seed in seeds:
        times.append(
            [time_to(cost, lambda limit, at=(side, seed): trace(*at, limit), seconds) for side in (0, 1)]
        )
        print(f"{seed:6}", *(_shown(own, seconds) for own in times[-1]), flush=True)
    old, new = map(median, zip(*times, strict=True))
    print("median", _shown(old, seconds), _shown(new, seconds))
    return min(new, seconds) / min(old, seconds) if new < math.inf or old == math.inf else math.inf


def time_to(cost, trace_of, seconds):
    """When the shortest run that gets there does. Limits double, since a search paces itself by its limit."""
    for halvings in range(HALVINGS, -1, -1):
        if hits := [time for time, own in trace_of(seconds / 2**halvings) if own <= cost + 1e-9 * abs(cost)]:
            return hits[0]
    return math.inf


def _shown(time, seconds):
    return f"{time:8.1f}" if time < math.inf else f"{'>' + format(seconds, 'g'):>8}"


def _solve(import_path, job):
    settings = {"PYTHONPATH": os.pathsep.join(map(str, import_path)), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", str(Path(__file__).with_name("solver.py")), json.dumps(job)]
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ChildProcessError(done.stderr.strip().splitlines()[-1])
    return json.loads(done.stdout.splitlines()[-1])
