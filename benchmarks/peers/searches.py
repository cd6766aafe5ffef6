"""Each peer anneals from the same tour, and returns its best tour and the length that it claims."""

import numpy as np

import runcut
from benchmarks.peers import compiling, interpreted
from runcut_kernels.acceptances import Metropolis
from runcut_kernels.loops.cooling import PresetCooling
from runcut_kernels.loops.steps import Mix
from runcut_kernels.loops.walk import Walk

FIRST, LAST = 1.0, 0.02  # temperatures, in units of the typical distance between neighbours


def distances(cities):
    """Invented cities, spread evenly at one to a unit of area."""
    places = np.random.default_rng(0).random((cities, 2)) * cities**0.5
    return np.linalg.norm(places[:, None] - places, axis=2)


def in_c(distance, moves, seed, as_the_engine=False):
    tour, best = _first_tour(distance), _first_tour(distance)
    arrays = distance.ctypes.data, tour.ctypes.data, best.ctypes.data
    quantiles = np.round(-np.log(np.maximum(np.arange(4096) + 0.5, 1) / 4096), 4).astype(np.float32)
    table = quantiles.ctypes.data if as_the_engine else None
    length = compiling.plain()(len(distance), *arrays, moves, FIRST, LAST, seed, table)
    return best.tolist(), length


def in_cython(distance, moves, seed):
    plugin = compiling.native()
    return _anneal(plugin.Tour(distance.ravel(), _first_tour(distance)), plugin.TwoOpt(), moves, seed)


def in_python(distance, moves, seed):
    tour = interpreted.Tour(distance.tolist(), _first_tour(distance).tolist())
    return _anneal(tour, interpreted.TwoOpt(), moves, seed)


def in_alns(distance, moves, seed):
    from alns import ALNS
    from alns.accept import SimulatedAnnealing
    from alns.select import RandomSelect
    from alns.stop import MaxIterations

    rows, cities = distance.tolist(), _first_tour(distance).tolist()
    search = ALNS(np.random.default_rng(seed))
    search.add_destroy_operator(interpreted.keep)
    search.add_repair_operator(interpreted.two_opt)
    first = interpreted.State(rows, cities, interpreted.length(rows, cities))
    cooling = SimulatedAnnealing(FIRST, LAST, (LAST / FIRST) ** (1 / moves))
    with np.errstate(over="ignore"):
        best = search.iterate(first, RandomSelect(1, 1), cooling, MaxIterations(moves)).best_state
    return best.cities, best.length


def _first_tour(distance):
    return np.array([*range(len(distance)), 0], dtype=np.intc)


def _anneal(tour, neighborhood, moves, seed):
    tour.unit = 1
    annealing = Walk(Mix([neighborhood]), PresetCooling(Metropolis(FIRST, LAST)))
    best = runcut.improve(tour, annealing, evaluations=moves, seed=seed, workers=1).best
    return [int(city) for city in best.cities], best.cost


# The moves of a timed run, which then takes each of them a like time.
PEERS = {
    "C": (in_c, 10_000_000),
    "Cython plugin": (in_cython, 10_000_000),
    "Python plugin": (in_python, 300_000),
    "alns": (in_alns, 20_000),
}
