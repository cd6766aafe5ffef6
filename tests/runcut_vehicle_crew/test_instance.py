import pytest

from runcut.errors import InputError
from runcut_transit import Trip
from runcut_vehicle_crew.blocks.given import given_blocks
from runcut_vehicle_crew.checker import Rulebook
from runcut_vehicle_crew.model.instance import Instance
from tests.runcut_vehicle_crew.towns import RULE_SETS, make_timetable, named_rules, random_timetable


@pytest.mark.parametrize("name", RULE_SETS)
@pytest.mark.parametrize("changes", [{}, {"deadhead_limit": 9, "layover_limit": 40, "fleet": 7}])
def test_the_arrays_agree_with_the_checkers_rulebook(name, changes):
    rules = named_rules(name, **changes)
    for seed in range(10):
        town = random_timetable(seed, 20)
        instance, rulebook = Instance(town, rules), Rulebook(town, rules, "crews")
        deadheads = range(instance.travel.max() + 1)
        assert instance.fleet == rulebook.fleet
        assert instance.deadhead_costs == pytest.approx([rulebook.deadhead_cost(time) for time in deadheads])
        assert instance.layover_costs == pytest.approx([rulebook.layover_cost(time) for time in range(120)])
        assert list(instance.peak) == [rulebook.at(time, (0, 1)) for time in range(1440)]
        assert sorted(trip for block in instance.given_blocks() for trip in block) == list(range(20))


@pytest.mark.parametrize(
    ("start", "deadheads", "cause"),
    [
        (55, {}, "overlap by 5"),
        (65, {}, "too short for a deadhead of 10"),
        (90, {("B", "A"): None}, "no deadhead"),
        (200, {("B", "depot"): 140}, "takes 150 min of 140"),
    ],
)
def test_a_given_block_that_no_bus_can_run_names_both_trips(start, deadheads, cause):
    trips = [Trip("t1", "", 0, 60, "A", "B", "b7"), Trip("t2", "", start, 300, "A", "B", "b7")]
    with pytest.raises(InputError, match=f"block b7 .* t1 .* t2 .*{cause}"):
        given_blocks(Instance(make_timetable(trips, deadheads), named_rules("tasks")))


def test_trips_without_blocks_are_sent_to_vehicles():
    with pytest.raises(InputError, match="`vehicles`"):
        Instance(make_timetable([Trip("t1", "", 0, 60, "A", "B")]), named_rules("tasks")).given_blocks()


@pytest.mark.parametrize("run", [("depot", "A"), ("B", "depot"), ("A", "depot")])
def test_a_trip_cut_off_from_the_depot_is_refused(run):
    town = make_timetable([Trip("t1", "", 0, 60, "A", "B")], {run: None})
    with pytest.raises(InputError, match=f"t1 .* from {run[0]} to {run[1]}"):
        Instance(town, named_rules("tasks", report_at_depot=True))
