"""The time and memory of `--roads`, on an invented grid of streets or on an extract of your own."""

import argparse
import resource
import tempfile
import time
from itertools import product
from pathlib import Path
from random import Random

import osmium

from runcut_transit import Place
from runcut_transit.readers.roads import RoadMap

_BLOCK_DEGREES = 0.0008
_PLACES = 100


def write_grid(file: Path, side: int) -> None:
    """Every tenth street is a main road, and the others are one-way."""
    with osmium.SimpleWriter(str(file)) as writer:
        for row, column in product(range(side), repeat=2):
            location = column * _BLOCK_DEGREES, row * _BLOCK_DEGREES
            writer.add_node(osmium.osm.mutable.Node(id=1 + row * side + column, location=location))
        for number, (street, is_column) in enumerate(product(range(side), (False, True)), 1):
            nodes = [1 + (at * side + street if is_column else street * side + at) for at in range(side)]
            side_street = {"highway": "residential", "oneway": "yes" if street % 2 else "-1"}
            tags = side_street if street % 10 else {"highway": "primary"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))


def measure(file: Path) -> str:
    """A row of the table, for places at random points of the extract."""
    draw = Random(1)
    nodes = sum(1 for _ in osmium.FileProcessor(str(file), osmium.osm.NODE))
    chosen = set(draw.sample(range(nodes), _PLACES))
    points = enumerate(osmium.FileProcessor(str(file), osmium.osm.NODE))
    places = [Place(str(at), str(at), node.lat, node.lon) for at, node in points if at in chosen]
    began = time.perf_counter()
    RoadMap(file).between(places)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"| {nodes:,} | {_PLACES} | {time.perf_counter() - began:.1f} | {megabytes:,.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=1000, help="the streets of the grid in each direction")
    parser.add_argument("--extract", type=Path, help="a file to take in place of the grid")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        file = given.extract or Path(scratch, "grid.osm.pbf")
        if not given.extract:
            write_grid(file, given.side)
        print("| Points | Places | Seconds | MB |\n|--:|--:|--:|--:|", measure(file), sep="\n")


if __name__ == "__main__":
    main()
