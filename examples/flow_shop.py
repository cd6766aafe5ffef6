"""A permutation flow shop: the order of jobs that ends soonest. The times are random."""

import numpy as np

import runcut
from runcut_kernels import Permutation


def schedule(times, **budget):
    """`times` has a row for each job and a column for each machine."""

    def makespan(order):
        done = np.zeros(len(order))
        for own in times[order].T:  # on each machine a job waits for itself, and for the job before it
            total = own.cumsum()
            done = total + np.maximum.accumulate(done - total + own)
        return done[-1]

    return runcut.improve(Permutation(len(times), makespan, partial=True), **budget).best


if __name__ == "__main__":
    best = schedule(np.random.default_rng(1).integers(1, 100, (20, 5)), seconds=2)
    print(best.cost, best.order)
