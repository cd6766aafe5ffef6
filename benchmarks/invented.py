"""Invented inputs for the suites. Each function writes one into a folder and returns what to open."""

import csv
import json
import shutil
from itertools import product
from math import dist
from pathlib import Path
from random import Random

import runcut_transit
from runcut.tables import clock

SAMPLES = Path(runcut_transit.__file__).parent / "samples"
TRIP_COLUMNS = ["trip", "route", "block", "start", "end", "from", "to"]


def trips(buses):
    """Each bus shuttles between the centre and the end of its route, in about 16 trips."""
    draw = Random(1)
    for bus in range(buses):
        route, time = bus % 6, draw.randrange(300, 480)
        ends = ["Centre", f"End {route}"]
        for number in range(2 * draw.randrange(6, 11)):
            end = time + 30 + 3 * route
            yield f"{bus}-{number}", route, bus, time, end, *ends
            time, ends = end + draw.randrange(3, 12), ends[::-1]


def timetable(folder, buses=8):
    return _write(folder / "trips.csv", TRIP_COLUMNS, _with_clocks(buses)).parent


def workbook(folder, buses=8):
    import xlsxwriter

    with xlsxwriter.Workbook(folder / "trips.xlsx") as book:
        sheet = book.add_worksheet("trips")
        for number, row in enumerate([TRIP_COLUMNS, *_with_clocks(buses)]):
            sheet.write_row(number, 0, row)
    return folder / "trips.xlsx"


def town(folder):
    return SAMPLES / "town"


def zipped_town(folder):
    return Path(shutil.make_archive(folder / "town", "zip", SAMPLES / "town"))


def tasks(folder):
    return SAMPLES / "tasks"


def coaches(folder, pairs=30):
    draw, rows = Random(1), []
    for pair in range(pairs):
        cities, minutes = draw.sample("ABCD", 2), 30 * draw.randrange(6, 16)
        for way in (1, -1):
            start = draw.randrange(300, 1100)
            rows.append([f"{pair}/{way}", clock(start), clock(start + minutes), *cities[::way]])
    return _write(folder / "trips.csv", ["trip", "start", "end", "from", "to"], rows).parent


def duties(folder, count=24):
    draw, rows = Random(1), []
    for day, share in [("weekday", 1), ("saturday", 0.6), ("sunday", 0.4)]:
        for duty in range(int(share * count)):
            start, worked = draw.randrange(300, 900), draw.randrange(380, 480)
            rows.append([duty, day, clock(start), clock(start + worked + 30), worked])
    return _write(folder / "duties.csv", ["duty", "day", "start", "end", "worked"], rows).parent


def legs(folder, buses=5):
    names = ["tour", "start", "end", "startPos", "endPos"]
    found = [
        (bus, start, end, *(0 if place == "Centre" else route + 1 for place in ends))
        for _, route, bus, start, end, *ends in sorted(trips(buses), key=lambda trip: trip[3])
    ]
    instance = {
        "legs": [dict(zip(names, leg, strict=True)) for leg in found],
        "distances": {a: {b: 2 if a == b else 25 for b in range(7)} for a in range(7)},
        "extra": {place: {"startWork": 10, "endWork": 5} for place in range(7)},
    }
    (folder / "legs.json").write_text(json.dumps(instance))
    return folder / "legs.json"


def multi_depot(folder, count=120, depots=3, seed=1):
    places, timed = _scattered(count, depots, seed)
    size = depots + count
    matrix = [[-1] * size for _ in range(size)]
    for a, b in product(range(size), repeat=2):
        way = round(dist(places[a][1], places[b][0]))
        if min(a, b) < depots <= max(a, b):
            matrix[a][b] = 5000 + 10 * way
        elif min(a, b) >= depots and timed[a - depots][1] + way <= timed[b - depots][0]:
            matrix[a][b] = 8 * way + 2 * (timed[b - depots][0] - timed[a - depots][1])
    return _numbers(folder / "depots.inp", [[depots, count, *[1 + count // (2 * depots)] * depots], *matrix])


def electric(folder, count=60, depots=2, stations=2, seed=1):
    places, timed = _scattered(count, depots + stations, seed)
    nodes = [[0, 1800, 0, 0]] * (depots + stations) + [[a, b, b - a, (b - a) / 2] for a, b in timed]
    matrix = [[round(dist(one[1], other[0]), 2) for other in places] for one in places]
    return _numbers(folder / "electric.txt", [[depots, stations, count, 5, 5], *nodes, *matrix, [150, 0.8]])


def _scattered(count, sites, seed):
    """Where each site and each trip begins and ends, and the trips' times."""
    draw = Random(seed)
    points = [(draw.randrange(30), draw.randrange(30)) for _ in range(sites + 8)]
    places = [(point, point) for point in points[:sites]] + [draw.sample(points, 2) for _ in range(count)]
    return places, [
        (start := draw.randrange(360, 1200), start + draw.randrange(30, 120)) for _ in range(count)
    ]


def _numbers(path, lines):
    path.write_text("\n".join(" ".join(map(str, line)) for line in lines))
    return path


def cover(folder, rows=150, columns=1500, layout="by-column"):
    draw = Random(1)
    costs = [draw.randrange(20, 60) for _ in range(columns)]
    sets = [sorted({column % rows, *draw.sample(range(rows), 6)}) for column in range(columns)]
    if layout == "by-row":
        holders = [[] for _ in range(rows)]
        for column, held in enumerate(sets, 1):
            for row in held:
                holders[row].append(column)
        lines = [[rows, columns], costs, *([len(each), *each] for each in holders)]
    else:
        header, first = ([rows, columns, 0], 0) if layout == "partition" else ([rows, columns], 1)
        pairs = zip(costs, sets, strict=True)
        lines = [header, *([cost, len(held), *(first + row for row in held)] for cost, held in pairs)]
    return _numbers(folder / "cover.txt", lines)


def _with_clocks(buses):
    return [(*trip[:3], clock(trip[3]), clock(trip[4]), *trip[5:]) for trip in trips(buses)]


def _write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path
