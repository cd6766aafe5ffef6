"""The two benchmarks' files. Nodes are numbered as in the file: depots, then any stations, then trips."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from runcut import InputError
from runcut.tables import Numbers

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Network:
    """Depots and trips. `trips` has the trips' nodes in an order in which every block can drive them."""

    depots: int
    trips: list[int]
    matrix: Floats


@dataclass(frozen=True)
class MultiDepot(Network):
    """`matrix` has each arc's cost, or -1 for no arc, and `buses` how many each depot has."""

    buses: list[int]


@dataclass(frozen=True)
class Electric(Network):
    """`matrix` is time, cost and energy at once. `pace` is the minutes to charge one unit."""

    stations: range
    start: Floats
    end: Floats
    energy: Floats
    battery: float
    pace: float


def read_multi_depot(path: Path) -> MultiDepot:
    """Read a file of Pepin, Desaulniers, Hertz and Huisman (2009)."""
    numbers = Numbers(path)
    depots, trips = map(int, numbers.take(2, "the counts of depots and trips", 1, whole=True))
    buses = numbers.take(depots, "the depots' buses", 0, whole=True).astype(int).tolist()
    size = depots + trips
    matrix = numbers.take(size * size, "the cost matrix", -1, whole=True).reshape(size, size)
    numbers.finish()
    arcs = matrix[depots:, depots:] >= 0
    waiting = arcs.sum(axis=0)
    order = list[int]()
    while (ready := np.flatnonzero(waiting == 0)).size:
        order += (ready + depots).tolist()
        waiting -= arcs[ready].sum(axis=0)
        waiting[ready] = -1
    if len(order) < trips:
        raise InputError(
            f"its arcs form a circle, which leads to node {depots + np.argmax(waiting > 0)}", path
        )
    return MultiDepot(depots, order, matrix, buses)


def read_electric(path: Path) -> Electric:
    """Read a file of Wen, Linde, Ropke, Mirchandani and Larsen (2016)."""
    numbers = Numbers(path)
    depots, stations, trips = map(
        int, numbers.take(3, "the counts of depots, stations and trips", 0, whole=True)
    )
    if not depots or not trips or stations > 250:
        raise numbers.error("needs a depot and a trip, and can have up to 250 stations", 0)
    numbers.take(2, "the heading")
    size = depots + stations + trips
    first = depots + stations
    start, end, _, energy = numbers.take(4 * size, "the nodes", 0).reshape(size, 4).T
    if (backwards := np.flatnonzero(end < start)).size:
        raise numbers.error(f"node {backwards[0]} ends before it starts", 5 + 4 * int(backwards[0]))
    matrix = numbers.take(size * size, "the matrix", 0).reshape(size, size)
    battery, pace = numbers.take(2, "the battery and the time to charge", 1e-9).tolist()
    numbers.finish()
    order = (first + np.lexsort((end[first:], start[first:]))).tolist()
    return Electric(depots, order, matrix, range(depots, first), start, end, energy, battery, pace)
