"""The flow shop in runcut and in the package alns, side by side: python -m benchmarks.flow_shop

Both get the same Python operators and as many rounds. Then runcut's own moves race to the cost at which alns
ended, with the makespan written in three ways. Instances come from the generator of Taillard (1993).
"""

import argparse
import time
from functools import partial
from statistics import mean, median

import numpy as np

import runcut
from benchmarks.peers import compiling
from runcut_kernels import Permutation, Solution

SEEDS = [1539989115, 691823909, 655816003, 1315102446, 1949668355]  # of ta051 to ta055
TEMPERATURE = 2.0  # 0.4 times a tenth of the mean time, after Ruiz and Stützle (2007)


def taillard(seed, jobs=50, machines=20):
    times = []
    for _ in range(jobs * machines):
        seed = seed * 16807 % (2**31 - 1)
        times.append(1 + int(seed / (2**31 - 1) * 99))
    return np.reshape(times, (machines, jobs)).T.copy()


def completions(rows):
    """When each job is done on each machine, machine by machine."""
    totals = rows.T.cumsum(axis=1)
    done, starts = np.empty_like(totals), totals - rows.T
    for machine, (total, start) in enumerate(zip(totals, starts, strict=True)):
        done[machine] = total + np.maximum.accumulate(done[machine - 1] - start) if machine else total
    return done


def makespan(times, order):
    return int(completions(times[order])[-1, -1])


def insertions(times, order, job):
    """The makespan with the job at each place, by Taillard's acceleration."""
    heads, tails = np.zeros((2, times.shape[1], len(order) + 1), dtype=times.dtype)
    rows, total = times[order], times[job].cumsum()[:, None]
    heads[:, 1:], tails[:, :-1] = completions(rows), completions(rows[::-1, ::-1])[::-1, ::-1]
    return (total + np.maximum.accumulate(heads - total + times[job][:, None]) + tails).max(axis=0)


class Order(Solution):
    """A state for both libraries."""

    def __init__(self, times, order, removed=()):
        self.times, self.order, self.removed, self.unit = times, list(order), list(removed), 1

    def copy(self):
        return Order(self.times, self.order, self.removed)

    def evaluate(self):
        return makespan(self.times, self.order)

    objective = evaluate


def random_removal(state, rng):
    state = state.copy()
    state.removed = [state.order.pop(rng.integers(len(state.order))) for _ in range(4)]
    return state


def adjacent_removal(state, rng):
    state, first = state.copy(), rng.integers(len(state.order) - 3)
    state.removed, state.order[first : first + 4] = state.order[first : first + 4], []
    return state


def greedy_repair(state, rng):
    while state.removed:
        job = state.removed.pop()
        state.order.insert(int(insertions(state.times, state.order, job).argmin()), job)
    return state


def neh(times):
    return greedy_repair(Order(times, [], np.argsort(times.sum(axis=1)).tolist()), None)


def in_alns(times, rounds, seed):
    from alns import ALNS
    from alns.accept import SimulatedAnnealing
    from alns.select import RouletteWheel
    from alns.stop import MaxIterations

    search = ALNS(np.random.default_rng(seed))
    search.add_destroy_operator(random_removal)
    search.add_destroy_operator(adjacent_removal)
    search.add_repair_operator(greedy_repair)
    select, accept = (
        RouletteWheel([25, 5, 1, 0.1], 0.95, 2, 1),
        SimulatedAnnealing(TEMPERATURE, TEMPERATURE, 1),
    )
    return search.iterate(neh(times), select, accept, MaxIterations(rounds)).best_state.objective()


def in_runcut(times, rounds, seed):
    method = {
        "use": "alns",
        "destroy": [random_removal, adjacent_removal],
        "repair": [greedy_repair],
        "acceptance": {"use": "annealing", "first_temperature": TEMPERATURE, "last_temperature": TEMPERATURE},
        "generator": "numpy",
    }
    return runcut.improve(neh(times), method, evaluations=rounds, seed=seed).best.cost


def permutations(times):
    """By how the cost is written."""
    cost, make = partial(makespan, times), partial(Permutation, len(times), order=neh(times).order)
    return {
        "cost in Python": make(cost, partial=True),
        "insertions in Python": make(cost, insertions=partial(insertions, times)),
        "cost in Cython": make(compiling.native("makespan").Makespan(times), partial=True),
    }


def timed(function, *arguments, **named):
    began = time.perf_counter()
    return function(*arguments, **named), time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=10_000)
    rounds, rows = parser.parse_args().rounds, {}
    in_alns(taillard(1), 10, 1), in_runcut(taillard(1), 10, 1)  # imports are not timed
    for seed, times in enumerate(map(taillard, SEEDS), 1):
        target, seconds = timed(in_alns, times, rounds, seed)
        found = {"alns": (target, seconds), "the same operators": timed(in_runcut, times, rounds, seed)}
        for name, first in permutations(times).items():
            outcome, took = timed(runcut.improve, first, seconds=seconds, target=target, seed=seed, workers=1)
            found[f"own moves, {name}"] = outcome.best.cost, took
        for name, (cost, took) in found.items():
            rows.setdefault(name, []).append((cost, took, took / seconds, cost <= target))
    print(f"{'':32} {'mean cost':>9} {'seconds':>8} {'of alns':>8} {'reached':>8}")
    for name, found in rows.items():
        costs, took, shares, reached = zip(*found, strict=True)
        print(f"{name:32} {mean(costs):9.1f} {median(took):8.2f} {median(shares):8.3f} {sum(reached):8}")


if __name__ == "__main__":
    main()
