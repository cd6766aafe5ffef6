"""Each clause of an agreement on a case that is small enough to work out on paper."""

import pytest

import runcut
from runcut import InputError
from tests.runcut_vehicle_crew.pieces.shuttles import broken, solved, typed

THERE_AND_BACK = ["t1,7,8:00,9:00,A,B", "t2,7,9:04,10:00,B,A"]
BOTH_PEAKS = ["t1,7,7:00,9:00,A,A", "t2,7,15:00,17:00,A,A"]
LONG_DAY = ["t1,7,6:00,10:00,A,A", "t2,8,11:00,15:00,A,A"]


@pytest.mark.parametrize(
    ("rows", "buses"),
    [
        (",,,4", 1),
        (",,,5", 2),
        (",,,9\n7,,,4", 1),
        ("7,,,4\n,B,,5", 2),
        (",B,,5\n7,B,,0", 1),
        (",B,,0\n,B,9:00,5", 2),
        (",B,,0\n,B,9:01,5", 1),
    ],
)
def test_the_most_particular_layover_holds(tmp_path, rows, buses):
    folder = typed(tmp_path, THERE_AND_BACK, layovers=f"route,place,after,minutes\n{rows}")
    assert solved("vehicles", folder, min_layover=30).metrics["vehicles"] == buses


@pytest.mark.parametrize(
    ("row", "words"), [("9,,,4", "no trip has the route '9'"), (",C,,4", "the place 'C'")]
)
def test_a_layover_that_refers_to_nothing_is_refused(tmp_path, row, words):
    with pytest.raises(InputError, match=f"layovers.csv, row 2.*{words}"):
        solved("vehicles", typed(tmp_path, THERE_AND_BACK, layovers=f"route,place,after,minutes\n{row}"))


def test_a_pull_out_keeps_its_margin_and_signing_on_depends_on_the_place(tmp_path):
    rules = {"pull_out_margin": 3, "sign_on": {"depot": 15, "street": 5}}
    result = solved("vehicle-crew", typed(tmp_path, THERE_AND_BACK), **rules)
    assert result.tables["duties"][0]["sign_on"] == "7:37"
    assert broken(result, pull_out_margin=4)


@pytest.mark.parametrize(("meal", "unpaid"), [((30, 40), 40), ((30, 90), 50), ((51, 90), 0)])
def test_the_meal_is_unpaid_up_to_its_most(tmp_path, meal, unpaid):
    rules = {"max_layover": 30, "unpaid_meal": {"least": meal[0], "most": meal[1]}}
    result = solved("vehicle-crew", typed(tmp_path, LONG_DAY), max_worked=600, **rules)
    assert result.metrics["worked"] == 10 + 5 + 540 + 5 + 5 - unpaid


def test_a_meal_window_counts_from_signing_on(tmp_path):
    """The crew signs on at 5:45, and pauses from 10:05 to 10:55."""
    result = solved("vehicle-crew", typed(tmp_path, LONG_DAY), max_worked=600, max_layover=30)
    for last, faults in (("4:50", set()), ("4:49", {"breaks.0"})):
        assert broken(result, breaks=[{"longest": 30, "after_sign_on": ["3:00", last]}]) == faults


@pytest.mark.parametrize(("routes", "duties"), [(2, 1), (1, 2)])
def test_a_limit_on_routes(tmp_path, routes, duties):
    result = solved(
        "vehicle-crew", typed(tmp_path, LONG_DAY), max_worked=600, require={"routes": [0, routes]}
    )
    assert (result.legal, result.metrics["duties"]) == (True, duties)


def test_pay_is_itemised_and_steering_prices_are_no_part_of_it(tmp_path):
    premiums = [
        {"of": "spread", "above": "10:00", "price": 0.5},
        {"of": "worked", "price": 0.1, "when": {"sign_on": [None, "7:00"]}},
        {"of": "worked", "price": 9, "when": {"sign_on": [None, "6:00"]}},
        {"of": "pieces", "price": 7},
    ]
    rules = {"normal": "6:00", "overtime_after": "4:00", "premiums": premiums, "split_duty_share": None}
    result = solved("vehicle-crew", typed(tmp_path, BOTH_PEAKS), **rules)
    items = {"worked": 275, "guarantee": 85, "overtime": 17.5, "spread": 12.5, "night": 0, "allowances": 27.5}
    assert result.tables["pay"] == [{"duty": "1", **items, "paid": sum(items.values())}]
    assert result.metrics["paid"] == sum(items.values())


@pytest.mark.parametrize(("date", "duties", "paid"), [("2026-06-06", 1, 440), ("2026-06-07", 2, 2 * 660)])
def test_rules_by_day(tmp_path, date, duties, paid):
    by_day = {"Sundays": {"split_duty_share": 0, "pay_factor": 1.5}}
    result = solved("vehicle-crew", typed(tmp_path, BOTH_PEAKS), date, by_day=by_day)
    assert (result.legal, result.metrics["duties"], result.metrics["paid"]) == (True, duties, paid)


def test_rules_by_day_need_a_date(tmp_path):
    with pytest.raises(InputError, match="Give one with --date"):
        solved("vehicle-crew", typed(tmp_path, BOTH_PEAKS), by_day={"sunday": {"pay_factor": 2}})


def test_a_rest_room_spares_the_way_to_the_depot(tmp_path):
    worked = []
    for rest_room in (0, 1):
        folder = typed(tmp_path, BOTH_PEAKS, places=f"place,depot,rest_room\nD,1,\nA,,{rest_room}\nB,,")
        worked.append(solved("vehicle-crew", folder, split_at_depot=True, max_layover=400).metrics["worked"])
    assert worked[0] - worked[1] == 2 * 5


def test_names_follow_their_patterns(tmp_path):
    trips = [*BOTH_PEAKS, "t3,8,7:00,11:00,B,B", "t4,8,21:00,23:00,B,B"]
    names = {"duty_names": "{depot}-{route}-{period}", "block_names": "bus {n}", "route_change": "none"}
    result = solved("vehicle-crew", typed(tmp_path, trips), **names)
    assert {row["duty"] for row in result.tables["duties"]} == {"D-7-401", "D-8-101", "D-8-301"}
    assert {row["block"] for row in result.tables["blocks"]} == {"bus 1", "bus 2"}


@pytest.mark.parametrize(
    ("clause", "words"),
    [
        ("duty_names: '{route}'", "needs {n} or {period}"),
        ("by_day: {sundy: {pay_factor: 2}}", "'sundy' is no day"),
        ("require: {worked: ['10:00', null]}", "at most 560"),
        ("quotas: [{when: {spread: ['14:00', null]}, least: 1}]", "at most 780"),
        ("breaks: [{longest: 30, after_sign_on: ['3:00', '3:20']}]", "after_sign_on"),
    ],
)
def test_a_clause_that_cannot_hold_is_refused_with_its_row(tmp_path, clause, words):
    (tmp_path / "ours.yaml").write_text(f"normal: '7:00'\n{clause}\n")
    with pytest.raises(InputError, match="row 2") as error:
        runcut.load("vehicle-crew", typed(tmp_path / "day", BOTH_PEAKS), rules=tmp_path / "ours.yaml")
    assert words in str(error.value)
