"""The estimate of empty runs, and roads. The places and the streets are invented."""

from itertools import pairwise

import pytest

import runcut
from runcut import InputError
from runcut_transit import Place
from runcut_transit.readers.roads import RoadMap

CORNERS = {"D": (45, -30), "A": (45.02, -30), "B": (45.02, -29.97), "C": (45, -29.97)}


def town(minutes=20, deadheads=()):
    places = [
        {"place": name, "lat": lat, "lon": lon, "depot": int(name == "D")}
        for name, (lat, lon) in CORNERS.items()
    ]
    trips = [
        {"trip": a + b, "start": "8:00", "end": f"8:{minutes}", "from": a, "to": b}
        for a, b in pairwise("ABCA")
    ]
    rows = [{"from": a, "to": b, "minutes": time} for a, b, time in deadheads]
    return {"trips": trips, "places": places} | ({"deadheads": rows} if rows else {})


def empty_run(tables, origin, destination, **options):
    return runcut.load("vehicles", tables, options=options).data.timetable.deadhead(origin, destination)


def test_the_estimate_follows_the_pace_of_the_trips():
    assert 3 + 2 < empty_run(town(12), "D", "A") < empty_run(town(30), "D", "A") < 30


def test_a_measured_time_holds_for_the_way_back_and_scales_the_others():
    measured = town(deadheads=[("D", "A", 25)])
    assert empty_run(measured, "A", "D") == 25
    assert empty_run(measured, "D", "C") > empty_run(town(), "D", "C")


@pytest.fixture
def ring(tmp_path):
    """A one-way street through the four corners, and a footpath across."""
    osmium = pytest.importorskip("osmium")
    with osmium.SimpleWriter(str(tmp_path / "ring.osm.pbf")) as writer:
        for number, (lat, lon) in enumerate(CORNERS.values(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(lon, lat)))
        street = {"highway": "primary", "oneway": "yes"}
        writer.add_way(osmium.osm.mutable.Way(id=1, nodes=[1, 2, 3, 4, 1], tags=street))
        writer.add_way(osmium.osm.mutable.Way(id=2, nodes=[2, 1], tags={"highway": "footway"}))
    return tmp_path / "ring.osm.pbf"


def test_roads_keep_to_one_way_streets(ring):
    minutes, km = RoadMap(ring).between([Place(name, name, *CORNERS[name]) for name in "DA"])
    assert km[0, 1] == pytest.approx(2.224, abs=0.01)
    assert km[1, 0] == pytest.approx(2.224 + 2 * 2.358, abs=0.01)
    assert minutes == pytest.approx(km * 60 / 50, abs=0.01)
    assert empty_run(town(), "A", "D", roads=str(ring)) > empty_run(town(), "D", "A", roads=str(ring))


def test_an_extract_of_another_town_is_refused(ring):
    elsewhere = town()
    elsewhere["places"] = [row | {"lat": row["lat"] + 1} for row in elsewhere["places"]]
    with pytest.raises(InputError, match=r"ring.osm.pbf.*another town"):
        empty_run(elsewhere, "A", "D", roads=str(ring))


@pytest.mark.parametrize("kept", [0, 20, -30])
def test_a_damaged_extract_is_refused(ring, kept):
    ring.write_bytes(ring.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"ring.osm.pbf.*(damaged|no roads)"):
        empty_run(town(), "A", "D", roads=str(ring))
