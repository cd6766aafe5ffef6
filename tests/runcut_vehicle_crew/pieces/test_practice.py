"""What the default rules learn from an operator's own timetable."""

import pytest

import runcut
from runcut.tables import clock
from tests.runcut_vehicle_crew.pieces.shuttles import typed


def loops(block):
    """A bus turns at B with no stand, and recovers for ten minutes at A."""
    trips = []
    for start in range(360, 600, 60):
        trips.append(f"out{start},7,{clock(start)},{clock(start + 25)},A,B,{block}")
        trips.append(f"in{start},7,{clock(start + 25)},{clock(start + 50)},B,A,{block}")
    return trips


@pytest.mark.parametrize("block", ["1", ""])
@pytest.mark.parametrize(("through_runs", "buses"), [(True, 1), (False, 2)])
def test_a_bus_runs_straight_through_where_the_blocks_or_the_times_show_it(
    tmp_path, block, through_runs, buses
):
    rules = {"through_runs": through_runs, "min_layover": 5}
    result = runcut.solve("vehicles", typed(tmp_path, loops(block), ",block"), rules=rules, evaluations=5000)
    assert (result.legal, result.metrics["vehicles"]) == (True, buses)


@pytest.mark.parametrize(("block", "buses"), [("1", 1), ("", 2)])
def test_no_more_recovery_is_asked_than_the_operator_gives(tmp_path, block, buses):
    trips = [f"t1,7,8:00,9:00,A,B,{block}", f"t2,7,9:01,10:00,B,A,{block}"]
    assert (
        runcut.solve("vehicles", typed(tmp_path, trips, ",block"), evaluations=5000).metrics["vehicles"]
        == buses
    )


def test_a_rule_that_costs_many_buses_is_named_with_the_figure(tmp_path):
    trips = ["t1,7,8:00,9:00,A,B", "t2,7,9:04,10:00,B,A"]
    result = runcut.solve("vehicles", typed(tmp_path, trips), set={"min_layover": 5}, evaluations=5000)
    assert "Recovery time (min_layover) costs about 1 bus of 2" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("layovers", "is_assumed"), [("place,minutes\nA,4\n", True), ("minutes\n4\n", False)]
)
def test_recovery_is_called_assumed_only_where_some_trip_has_none_given(tmp_path, layovers, is_assumed):
    folder = typed(tmp_path, loops("1"), ",block")
    (folder / "layovers.csv").write_text(layovers)
    notes = runcut.solve("vehicles", folder, evaluations=100).notes
    assert any("A bus recovers" in note for note in notes) == is_assumed
