"""Costs in Python under `compiled`, beside the same costs in Cython: python -m benchmarks.compiled"""

import time
from statistics import median

import numpy as np

import runcut
from benchmarks.flow_shop import SEEDS, taillard
from benchmarks.peers import compiling
from benchmarks.peers.searches import distances
from runcut_kernels import Permutation, compiled


def flow_shops():
    times = taillard(SEEDS[0])

    @compiled
    def makespan(order):
        done = np.zeros(times.shape[1], dtype=np.int64)
        for job in order:
            end = 0
            for machine in range(times.shape[1]):
                end = max(end, done[machine]) + times[job, machine]
                done[machine] = end
        return done[-1]

    return Permutation(len(times), makespan), Permutation(
        len(times), compiling.native("makespan").Makespan(times)
    )


def tours():
    distance = distances(200)

    @compiled
    def length(order):
        total = 0.0
        for at in range(len(order)):
            total += distance[order[at - 1], order[at]]
        return total

    @compiled
    def change(order, move):
        name, i, j = move
        if name != "reverse" or j - i >= len(order) - 1:
            return None
        before = order[i - 1]
        after = order[(j + 1) % len(order)]
        added = distance[before, order[j]] + distance[order[i], after]
        return added - distance[before, order[i]] - distance[order[j], after]

    in_cython = compiling.native("lengths").Length(distance)
    return Permutation(len(distance), length, delta=change), Permutation(len(distance), in_cython)


def seconds(first, move, evaluations):
    began = time.thread_time()
    runcut.improve(first, {"use": "annealing", "neighborhoods": [move]}, evaluations=evaluations, workers=1)
    return time.thread_time() - began


def main():
    cases = [
        ("Flow shop, whole cost", flow_shops, "reinsert", 300_000),
        ("Tour, delta", tours, "invert", 10**7),
    ]
    print("| Cost | Compiling, s | Compiled, ns a move | Cython, ns a move | Ratio |\n|---|--:|--:|--:|--:|")
    for name, make, move, evaluations in cases:
        began = time.monotonic()
        firsts = make()
        set_up = time.monotonic() - began
        rounds = [[seconds(first, move, evaluations) for first in firsts] for _ in range(5)]
        ours, cython = (1e9 * median(own) / evaluations for own in zip(*rounds, strict=True))
        print(f"| {name} | {set_up:.1f} | {ours:,.0f} | {cython:,.0f} | {ours / cython:.2f} |")


if __name__ == "__main__":
    main()
