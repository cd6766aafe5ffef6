"""The limit on changes of bus, at its boundary, on an invented timetable."""

import pytest

from runcut_transit import Trip
from runcut_vehicle_crew.model.instance import Instance
from tests.runcut_vehicle_crew.towns import check_crews, first_duties, make_timetable, named_rules, rows


@pytest.mark.parametrize(("most", "excess"), [(None, 0), (2, 0), (1, 1), (0, 2)])
def test_the_kernel_and_the_checker_count_the_changes_too_many(most, excess):
    trips = [Trip(f"T{at}", "R", 400 + 70 * at, 430 + 70 * at, "A", "A", f"B{at}") for at in range(3)]
    timetable, rules = make_timetable(trips), named_rules("tasks", max_vehicle_changes=most)
    violations = check_crews(timetable, rules, {"duties": rows(timetable, "duty", [[0, 1, 2]])}).violations
    assert [(v.rule, v.amount) for v in violations] == [("max_vehicle_changes", excess)] * (excess > 0)
    assert sum(first_duties(Instance(timetable, rules)).rules.cost([0, 1, 2])[1]) == 30 * excess
