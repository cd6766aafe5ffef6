"""Reads the formats of VRPLIB, and of Li and Lim."""

from dataclasses import dataclass, field

import numpy as np

from runcut import InputError
from runcut.tables import read_text

MOST_NODES = 10_000
VAN = 10_000  # Li and Lim rank by the number of vans first.
WIDTHS = {"NODE_COORD": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1, "PRIZE": 1, "DEPOT": 0}
NUMBERS = ("DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME")
WORDS = {"EDGE_WEIGHT_TYPE": "EUC_2D", "NODE_COORD_TYPE": "TWOD_COORDS", "DISPLAY_DATA_TYPE": "COORD_DISPLAY"}
TYPES = {"cvrp": ["CVRP"], "vrptw": ["VRPTW", "CVRPTW"], "pcvrptw": ["PCVRPTW"]}
UNUSED = {"cvrp": ["TIME_WINDOW", "PRIZE"], "vrptw": ["PRIZE"], "pcvrptw": []}


@dataclass
class Instance:
    """Arrays go by node, with the depot first. `scale` of their lengths or times make one of the file's."""

    distance: np.ndarray
    demand: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    service: np.ndarray
    capacity: float
    vehicles: float
    scale: int = 1
    has_windows: bool = True
    vehicle_cost: float = 0
    prizes: dict = field(default_factory=dict)
    pairs: list = field(default_factory=list)


def read_vrplib(path, problem):
    head, sections = _parse_vrplib(path, problem)
    size = head.get("DIMENSION", 0)
    if "CAPACITY" not in head or not 2 <= size <= MOST_NODES or list(sections.get("DEPOT", [1])) != [1]:
        raise InputError(
            f"needs a CAPACITY, a DIMENSION of 2 to {MOST_NODES:,}, and node 1 as its only depot", path
        )

    def columns(name):
        found = sections.get(name, {})
        if sorted(found) != list(range(1, int(size) + 1)):
            raise InputError(f"needs a {name}_SECTION with the nodes 1 to {size:.0f}", path)
        return np.array([found[node] for node in sorted(found)]).T

    distance = _straight_lines(*columns("NODE_COORD"))
    fleet = {
        "demand": columns("DEMAND")[0],
        "capacity": head["CAPACITY"],
        "vehicles": head.get("VEHICLES", size),
    }
    if problem == "cvrp":
        never = np.full(len(distance), 1e15)
        return Instance(
            np.floor(distance + 0.5),
            opens=0 * never,
            closes=never,
            service=0 * never,
            has_windows=False,
            **fleet,
        )
    service = columns("SERVICE_TIME")[0] if "SERVICE_TIME" in sections else head.get("SERVICE_TIME", 0)
    service = service * (np.arange(size) > 0)
    if "SERVICE_TIME" in head and (service[1:] != head["SERVICE_TIME"]).any():
        raise InputError("gives one SERVICE_TIME, and others in SERVICE_TIME_SECTION. Keep one of them", path)
    prizes = dict(enumerate(columns("PRIZE")[0].tolist()[1:], 1)) if problem == "pcvrptw" else {}
    # In tenths, sums are exact.
    opens, closes = 10 * columns("TIME_WINDOW")
    return Instance(
        np.floor(10 * distance),
        opens=opens,
        closes=closes,
        service=10 * service,
        scale=10,
        prizes=prizes,
        **fleet,
    )


def _parse_vrplib(path, problem):
    head = {}
    sections = {}
    section = None
    for row, line in enumerate(read_text(path).upper().splitlines(), 1):
        key, colon, value = (part.strip() for part in line.partition(":"))
        if key in ("", "EOF", "-1", "NAME", "COMMENT") or WORDS.get(key) == value:
            continue
        if key == "TYPE":
            if value not in TYPES[problem]:
                raise InputError(
                    f"is of the type {value}, and {problem} solves {TYPES[problem][0]}", path, row
                )
        elif key in NUMBERS and key not in head:
            (head[key],) = _numbers(value, 1, path, row)
        elif key.endswith("_SECTION"):
            section = key.removesuffix("_SECTION")
            if section not in WIDTHS or section in sections or section in UNUSED[problem]:
                raise InputError(f"{key} is there twice, or is no part of {problem}", path, row)
            sections[section] = {}
        elif colon or section is None:
            raise InputError(f"'{line.strip()[:40]}' is not understood, or is there twice", path, row)
        else:
            node, *numbers = _numbers(key, 1 + WIDTHS[section], path, row)
            if sections[section].setdefault(node, numbers) is not numbers:
                raise InputError(f"node {node:g} is there twice", path, row)
            if section != "NODE_COORD" and (min(numbers, default=0) < 0 or numbers != sorted(numbers)):
                raise InputError("has a number below 0, or a window that closes before it opens", path, row)
    return head, sections


def read_li_and_lim(path):
    lines = [(row, line) for row, line in enumerate(read_text(path).splitlines(), 1) if line.strip()]
    if not 4 <= len(lines) <= MOST_NODES:
        raise InputError(f"needs a line on the vans, and then 3 to {MOST_NODES:,} nodes", path)
    vans, capacity, speed = _numbers(lines[0][1], 3, path, lines[0][0])
    if speed not in (0, 1):
        raise InputError("the vans' speed must be 1", path, lines[0][0])
    nodes = np.array([_numbers(line, 9, path, row) for row, line in lines[1:]])
    number, x, y, load, opens, closes, service, pickup, delivery = nodes.T
    for node, (row, _) in enumerate(lines[1:]):
        other = pickup[node] + delivery[node]
        if number[node] != node or opens[node] > closes[node] or service[node] < 0:
            raise InputError(f"should be node {node}, with a window that opens before it closes", path, row)
        is_named = other in range(1, len(nodes)) and not pickup[node] * delivery[node]
        if node and not (
            is_named
            and (delivery if pickup[node] else pickup)[int(other)] == node
            and load[node] == -load[int(other)]
        ):
            raise InputError(
                "needs a pickup or a delivery that names it in turn, with the opposite load", path, row
            )
    pairs = [(node, int(delivery[node])) for node in range(1, len(nodes)) if delivery[node]]
    service[0] = 0
    return Instance(
        _straight_lines(x, y), load, opens, closes, service, capacity, vans, vehicle_cost=VAN, pairs=pairs
    )


def _numbers(text, count, path, row):
    try:
        return np.asarray_chkfinite(text.split(), dtype=float).reshape(count).tolist()
    except ValueError:
        raise InputError(
            f"'{text.strip()[:40]}' should be {count} number{'s' * (count > 1)}", path, row
        ) from None


def _straight_lines(x, y):
    return np.hypot(x[:, None] - x, y[:, None] - y)
