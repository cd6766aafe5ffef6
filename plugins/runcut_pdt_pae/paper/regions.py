"""Dividing the trips by component of the graph of places, and the largest component by region."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from runcut_pdt_pae.instance import Instance
from runcut_transit import Place


def components(instance: Instance, trips: Sequence[int]) -> list[list[int]]:
    """Weak components, the largest last. No duty has trips of two."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = instance.legs[list(trips), 2:4].T
    size = len(instance.places)
    labels = connected_components(coo_array(([1] * len(trips), tuple(ends)), (size, size)), directed=False)[1]
    return _grouped(trips, labels[ends[0]].tolist())


def regions(instance: Instance, trips: Sequence[int], notes: list[str]) -> list[list[int]]:
    """A component in up to four parts, by compass direction from its busiest place.

    That place's neighbours go by their own direction, and places beyond go with the neighbour they hang on.
    """
    ends = [(instance.origin[trip], instance.destination[trip]) for trip in trips]
    centre = Counter(place for pair in ends for place in pair).most_common(1)[0][0]
    neighbors = defaultdict(set)
    for origin, destination in ends:
        neighbors[origin].add(destination)
        neighbors[destination].add(origin)
    reached = sorted(neighbors[centre] - {centre})
    for spot in (instance.places[place] for place in [centre, *reached]):
        if spot.lat is None or spot.lon is None:
            notes.append(f"There is no split by region: place {spot.id} has no coordinates.")
            return [list(trips)]
    region = {place: _direction(instance.places[centre], instance.places[place]) for place in reached}
    region[centre] = 0
    for place in reached:
        for beyond in sorted(neighbors[place] - region.keys()):
            region[beyond] = region[place]
            reached.append(beyond)
    return _grouped(
        trips, [region[destination if origin == centre else origin] for origin, destination in ends]
    )


def _direction(centre: Place, place: Place) -> int:
    """0 to 3 for north, east, south and west."""
    north = (place.lat or 0) - (centre.lat or 0)
    east = ((place.lon or 0) - (centre.lon or 0) + 180) % 360 - 180
    return round(math.atan2(east * math.cos(math.radians(centre.lat or 0)), north) / (math.pi / 2)) % 4


def _grouped(trips: Sequence[int], labels: Sequence[int]) -> list[list[int]]:
    groups = defaultdict(list)
    for trip, label in zip(trips, labels, strict=True):
        groups[label].append(trip)
    return sorted(groups.values(), key=len)
