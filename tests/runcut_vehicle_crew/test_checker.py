"""Small cases worked out on paper. Every deadhead takes 10 minutes unless a test says otherwise."""

import pytest

from runcut_transit import Place, Trip
from tests.runcut_vehicle_crew.towns import (
    check_crews,
    check_vehicle_crew,
    check_vehicles,
    make_timetable,
    named_rules,
    rows,
)


def tasks(**changes):
    return named_rules("tasks", **changes)


def trip(name, start, end, path="AA", block="1", route="r"):
    return Trip(name, route, start, end, path[0], path[1], block)


def one_bus(trips, rules, **town):
    timetable = make_timetable(trips, **town)
    return check_vehicles(timetable, rules, {"blocks": rows(timetable, "block", [range(len(trips))])})


def one_crew(trips, rules, **town):
    timetable = make_timetable(trips, **town)
    return check_crews(timetable, rules, {"duties": rows(timetable, "duty", [range(len(trips))])})


def faults(verdict):
    return [(violation.rule, violation.amount) for violation in verdict.violations]


def test_a_split_day_is_priced_in_full():
    town = make_timetable([trip("a", 360, 600, "AB"), trip("b", 800, 1040)])
    tables = {"blocks": rows(town, "block", [[0, 1]]), "duties": rows(town, "duty", [[1, 0]])}
    verdict = check_vehicle_crew(town, tasks(crew_weight=2), tables)
    assert verdict.legal
    assert verdict.metrics == {
        "vehicles": 1,
        "blocks": 1,
        "peak_vehicles": 1,
        "pieces": 2,
        "platform": 520,
        "worked": 535,
        "driverless": 0,
        "unpaid_travel": 0,
        "vehicle_cost": 1080,
        "deadhead": 40,
        "depot_stays": 1,
        "late_minutes": 0,
        "late_share": 0,
        "tasks": 2,
        "duties": 1,
        "split_duties": 1,
        "paid": 535 + 47.5,
        "overtime": 95,
        "crew_cost": 300 + 535 + 47.5 + 30,
        "cost_vehicles": 1000,
        "cost_deadhead": 80,
        "cost_duties": 600,
        "cost_paid": 1070,
        "cost_splits": 60,
        "cost_overtime": 95,
    }
    assert verdict.cost == 1080 + 2 * 912.5


def test_the_curves_reach_their_top_at_their_limits():
    trips, rules = [trip("a", 0, 100), trip("b", 219, 400)], named_rules("bh-integrated")
    assert one_bus(trips, rules).cost == pytest.approx(3 * 16)
    assert one_crew(trips, rules).cost == pytest.approx(100 + 0.347 * 119**0.8)


@pytest.mark.parametrize(
    ("second", "rules", "deadheads", "expected"),
    [
        (trip("b", 70, 99, "BB"), {}, {}, []),
        (trip("b", 67, 99, "BB"), {}, {}, [("min_layover", 3)]),
        (trip("b", 61, 99), {"min_layover": 5}, {}, [("min_layover", 4)]),
        (trip("b", 70, 99, "BB"), {}, {("A", "B"): None}, [("deadhead", 1)]),
        (trip("b", 179, 200), {}, {("A", "depot"): 115}, []),
        (trip("b", 180, 200), {}, {("A", "depot"): 115}, [("max_layover", 1)]),
        (trip("b", 199, 300), {"split_block_share": 0}, {}, []),
        (trip("b", 200, 300), {"split_block_share": 0}, {}, [("split_block_share", 1)]),
    ],
)
def test_each_rule_of_blocks(second, rules, deadheads, expected):
    assert faults(one_bus([trip("a", 0, 60), second], tasks(**rules), deadheads=deadheads)) == expected


@pytest.mark.parametrize(
    ("second", "rules", "expected"),
    [
        (trip("b", 630, 900), {}, []),
        (trip("b", 629, 900), {}, [("max_stretch", 205)]),
        (trip("b", 700, 940), {}, [("max_worked", 15)]),
        (trip("b", 1000, 1150), {}, [("max_spread", 5)]),
        (trip("b", 622, 650, block="2"), {}, [("change", 3)]),
        (trip("b", 630, 700, route="s"), {"route_change": "group"}, []),
        (trip("b", 630, 700, route="s"), {"route_change": "none"}, [("route_change", 1)]),
        (trip("b", 800, 900), {"split_duty_share": 0}, [("split_duty_share", 1)]),
        (trip("b", 800, 900), {"split_duties_per_vehicle": 0}, [("split_duties_per_vehicle", 1)]),
    ],
)
def test_each_rule_of_duties(second, rules, expected):
    assert faults(one_crew([trip("a", 400, 600), second], tasks(**rules))) == expected


def test_travel_and_reporting_at_the_depot():
    town = make_timetable(
        [
            *[trip("a", 0, 60), trip("b", 60, 120), trip("c", 120, 180)],
            *[
                trip(name, start, start + 60, "BB", "2")
                for name, start in zip("def", (80, 140, 200), strict=True)
            ],
        ]
    )
    tables = {"duties": [{"duty": "x" if name in "be" else name, "trip": name} for name in "abcdef"]}
    verdict = check_crews(town, tasks(crew_travel=False), tables)
    assert faults(verdict) == [("crew_travel", 100)]
    assert str(verdict.violations[0]).startswith("duty x: travels from A to B at 2:00")
    assert faults(check_crews(town, tasks(change=11), tables)) == [("change", 1)]
    assert faults(check_crews(town, tasks(max_spread=174, report_at_depot=True), tables)) == [
        ("max_spread", 1)
    ]


def test_no_break_counts_where_breaks_are_forbidden():
    trips = [trip("a", 400, 600), trip("b", 630, 900)]
    assert faults(one_crew(trips, tasks(), places=[Place("A", breaks=False)])) == [("max_stretch", 205)]


def test_crews_change_only_where_a_relief_is_possible():
    town = make_timetable([trip("a", 300, 360), trip("b", 361, 420)])
    tables = {"duties": rows(town, "duty", [[0], [1]])}
    assert faults(check_crews(town, tasks(relief=(1, 2)), tables)) == [("relief", 1)] * 2
    assert check_crews(town, tasks(relief=(1, 2), peaks=[]), tables).legal


def test_missing_repeated_and_unknown_trips_leave_no_cost():
    town = make_timetable([trip("a", 0, 60), trip("b", 60, 120), trip("c", 120, 180)])
    table = [{"block": "1", "trip": name} for name in "aaz"] + [{"block": "", "trip": "c"}]
    verdict = check_vehicles(town, tasks(), {"blocks": table})
    assert verdict.cost is None
    assert sorted(violation.item for violation in verdict.violations) == [f"trip {name}" for name in "abcz"]


@pytest.mark.parametrize(("whole_tasks", "expected"), [(True, []), (False, [("max_stretch", 10)])])
def test_a_break_follows_the_travel_between_whole_tasks_and_precedes_it_between_pieces(whole_tasks, expected):
    """The crew travels for 10 minutes to a trip of 325."""
    trips = [
        trip("a", 300, 400),
        trip("b", 470, 795, "BB", "2"),
        trip("c", 400, 420),
        trip("d", 450, 470, "BB", "2"),
    ]
    town = make_timetable([*trips, trip("e", 795, 800, "BB", "2")])
    rules = tasks(whole_tasks=whole_tasks, max_stretch=325, sign_off=0)
    duties = {"1": "ab", "2": "c", "3": "d", "4": "e"}
    pieces = check_crews(
        town, rules, {"duties": [{"duty": name, "trip": own} for name in duties for own in duties[name]]}
    )
    assert faults(pieces) == expected
