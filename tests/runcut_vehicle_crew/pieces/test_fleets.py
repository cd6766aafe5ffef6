"""Batteries, chargers and counts at their limits, and the reasons when a fleet cannot do it."""

import pytest

import runcut
from runcut import InputError
from runcut.cli import main
from runcut_kernels import Chains
from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.schedule.solution import Operation
from tests.runcut_vehicle_crew.pieces.invented import clock, instance, write

BUS = {"bus": "e", "depot": "D", "battery_kwh": 100, "reserve": 0.2, "kwh_per_km": 1}


def shuttle(folder, trips, bus=None, charger=None, depot=None):
    """Each trip is (start, end, km), from A to A. The depot is 5 minutes and 5 km away."""
    rows = [
        {"trip": f"t{at}", "start": clock(a), "end": clock(b), "from": "A", "to": "A", "km": km}
        for at, (a, b, km) in enumerate(trips)
    ]
    places = [{"place": "A", "depot": 0} | (charger or {}), {"place": "D", "depot": 1} | (depot or {})]
    moves = [{"from": a, "to": b, "minutes": 5, "km": 5} for a, b in ("AD", "DA")]
    return write(folder, trips=rows, places=places, deadheads=moves, fleet=[BUS | (bus or {})])


def solve(folder, **rules):
    return runcut.solve("vehicles", folder, rules={"extends": "standard", **rules}, evaluations=20_000)


@pytest.mark.parametrize(("km", "buses"), [(35, 1), (36, 2)])
def test_the_reserve_stays(tmp_path, km, buses):
    assert solve(shuttle(tmp_path, [(360, 420, 35), (430, 490, km)])).metrics["vehicles"] == buses


@pytest.mark.parametrize(("stand", "buses"), [(35, 1), (34, 2)])
def test_charging_slows_near_full(tmp_path, stand, buses):
    """From 45 kWh, 15 minutes reach 75, and the 20 more that the next trip needs take 20 minutes."""
    bus = {"slow_above": 0.75, "slow_kw": 60}
    result = solve(shuttle(tmp_path, [(360, 420, 50), (420 + stand, 540, 70)], bus, {"charger_kw": 120}))
    assert (result.legal, result.metrics["vehicles"]) == (True, buses)


TWO_BUSES = [
    (360, 420, 60),
    (360, 420, 60),
    (445, 500, 50),
    (445, 500, 50),
]  # each needs 20 minutes of the 25


@pytest.mark.parametrize(("chargers", "buses"), [(2, 2), (1, 3)])
def test_buses_share_chargers(tmp_path, chargers, buses):
    assert (
        solve(shuttle(tmp_path, TWO_BUSES, None, {"charger_kw": 120, "chargers": chargers})).metrics[
            "vehicles"
        ]
        == buses
    )


@pytest.mark.parametrize(("detours", "buses"), [(True, 1), (False, 2)])
def test_a_detour_to_a_charger_is_a_choice(tmp_path, detours, buses):
    result = solve(
        shuttle(tmp_path, [(360, 420, 60), (480, 540, 60)], depot={"charger_kw": 120}), detours=detours
    )
    assert result.metrics["vehicles"] == buses


def test_a_short_fleet_gets_its_remedies(tmp_path):
    result = solve(shuttle(tmp_path, TWO_BUSES, {"count": 2}, {"charger_kw": 120, "chargers": 1}))
    assert not result.legal
    assert any("1 more bus of e at D, or with 1 more charger at A" in note for note in result.notes)


def test_a_trip_beyond_any_battery_is_named(tmp_path):
    result = solve(shuttle(tmp_path, [(360, 420, 30), (430, 600, 81)]))
    assert result.search.evaluations == 0
    assert any("Trip t1 takes 81.0 kWh" in note and "80.0 above" in note for note in result.notes)


@pytest.mark.parametrize(("chargers", "falls_short"), [(1, True), (2, False)])
def test_the_night_must_refill_the_buses(tmp_path, chargers, falls_short):
    result = solve(shuttle(tmp_path, [(360, 1200, 60)] * 2, depot={"charger_kw": 10, "chargers": chargers}))
    assert {fault.rule for fault in result.violations} == ({"overnight"} if falls_short else set())
    assert any("1 more charger" in note for note in result.notes) == falls_short


def test_linked_trips_that_no_bus_can_run_are_refused(tmp_path):
    trips = [
        {"trip": "a", "start": "6:00", "end": "7:00", "from": "A", "to": "A", "next": "b"},
        {"trip": "b", "start": "7:02", "end": "8:00", "from": "D", "to": "A"},
    ]
    shuttle(tmp_path, [(0, 1, 1)]).joinpath("fleet.csv").unlink()
    with pytest.raises(InputError, match="trip a goes on as b, but no bus can run both"):
        solve(write(tmp_path, trips=trips))


def test_the_tables_that_network_writes_are_read_as_they_are(tmp_path):
    import shutil

    from runcut_transit.readers import resolve

    feed = shutil.copytree(resolve(tmp_path / "sample:town"), tmp_path / "town")
    plain = runcut.solve("vehicles", feed, evaluations=1000)
    assert main(["network", str(feed)]) == 0
    result = runcut.solve("vehicles", feed, evaluations=1000)
    assert result.cost == plain.cost
    assert {row["bus"] for row in result.tables["blocks"]} == {"standard"}


@pytest.mark.parametrize("seed", range(20))
def test_least_runs_lose_no_neighbouring_trip(tmp_path, seed):
    data = instance("vehicles", tmp_path, seed, 30, fleet=True).data
    unsifted = type("Unsifted", (BlockRules,), {"least_gaps": lambda self: None})
    sifted = Chains(BlockRules(data)).links.pairs.tolist()
    assert sifted == Chains(unsifted(data)).links.pairs.tolist() != []


@pytest.mark.parametrize("problem", ["vehicles", "vehicle-crew"])
def test_the_first_schedule_lets_no_battery_run_flat(tmp_path, problem):
    folder = shuttle(tmp_path, [(360 + 40 * at, 390 + 40 * at, 35) for at in range(6)])
    result = runcut.solve(problem, folder, evaluations=0)
    assert result.legal
    assert result.metrics["vehicles"] == 3


@pytest.mark.parametrize("seed", range(20))
def test_least_gaps_lose_no_neighbour(tmp_path, monkeypatch, seed):
    data = instance("vehicle-crew", tmp_path, seed, 30, fleet=True).data
    operation = Operation(data, cheapest_blocks(BlockRules(data)))
    operation.add_duties(1)
    sifted = operation.duties_alone().links.pairs.tolist()
    monkeypatch.delattr(LegRules, "least_gaps")
    assert sifted == operation.duties_alone().links.pairs.tolist() != []
