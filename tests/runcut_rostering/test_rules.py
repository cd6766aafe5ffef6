"""Each rule at its boundary, in the checker and the kernel, across the ends of weeks and periods."""

import random

import pytest

import runcut
from runcut import InputError
from runcut.config import load_rules
from runcut_rostering.problem import Rostering
from tests.runcut_rostering.depots import broken, every_day, random_duties, write

DUTIES = every_day(
    "day,8:00,16:00,480",
    "next,9:59,16:00,300",
    "noon,10:00,16:00,300",
    "ok,13:00,21:00,480",
    "late,13:00,21:01,480",
    "split,8:00,16:00,360",
    "almost,8:00,16:00,361",
    "night,4:59,12:00,400",
    "dawn,5:00,12:00,400",
    "owl,25:00,33:00,480",
    "eve,-0:30,7:00,400",
)
SUNDAYS = range(7, 50, 7)


def on(days, duty="day"):
    return dict.fromkeys(days, duty)


@pytest.mark.parametrize(
    ("line", "rules", "rule"),
    [
        ({6: "ok", 7: "day"}, {}, None),
        ({6: "late", 7: "day"}, {}, "rest"),
        ({7: "ok", 8: "day"}, {}, None),
        ({7: "late", 8: "day"}, {}, "rest"),
        ({7: "late", 8: "day"}, {"rest": None}, None),
        ({6: "owl", 7: "day"}, {"rest": None}, "rest"),
        ({6: "owl", 8: "eve"}, {"rest": 870}, None),
        ({6: "owl", 8: "eve"}, {"rest": 871}, "rest"),
        (on(range(4, 10)), {}, None),
        (on(range(4, 11)), {}, "days_in_a_row"),
        (on(range(43, 50)), {}, "days_in_a_row"),
        (on(range(4, 11)), {"days_in_a_row": None}, None),
        (on(SUNDAYS[:-1]), {}, None),
        (on(SUNDAYS[1:]), {}, None),
        (on(SUNDAYS), {}, "sundays_in_a_row"),
        (on(SUNDAYS), {"sundays_in_a_row": None}, None),
        ({1: "day", 47: "next"}, {}, None),
        ({1: "day", 47: "noon"}, {}, "same_shift"),
        ({1: "day", 6: "noon"}, {}, None),
        ({1: "day", 3: "noon"}, {"holidays": {3: "sunday"}}, None),
        ({1: "day", 2: "dawn"}, {}, None),
        ({1: "day", 2: "night"}, {}, "same_shift"),
        ({1: "day", 2: "almost"}, {}, None),
        ({1: "day", 2: "split"}, {}, "same_shift"),
        ({5: "day", 8: "noon"}, {"same_shift": "week"}, None),
        ({8: "day", 12: "noon"}, {"same_shift": "week"}, "same_shift"),
        ({1: "day", 2: "noon"}, {"same_shift": None}, None),
        ({1: "split", 7: "day"}, {}, "sunday_off_after_split"),
        ({1: "almost", 7: "day"}, {}, None),
        ({6: "split", 7: "day"}, {}, None),
        ({7: "day", 8: "split", 21: "day"}, {}, None),
        ({5: "split", 7: "day"}, {"sunday_off_after_split": False}, None),
    ],
)
def test_boundaries(tmp_path, line, rules, rule):
    instance = runcut.load("rostering", write(tmp_path, DUTIES), rules={"extends": "standard"} | rules)
    assert broken(instance, line) == {rule} - {None}


@pytest.mark.parametrize(
    ("crew", "line", "rule"),
    [
        ({"last_end": "21:00"}, {1: "day"}, None),
        ({"last_end": "21:01"}, {1: "day"}, "rest"),
        ({"last_day": "2026-06-15", "last_end": "45:01"}, {1: "day"}, "rest"),
        ({"days_in_a_row": "4"}, on([1, 2]), None),
        ({"days_in_a_row": "4"}, on([1, 2, 3]), "days_in_a_row"),
        ({"days_in_a_row": "9"}, on([2]), None),
        ({"last_sunday_off": "2026-05-10"}, on([5]), None),
        ({"last_sunday_off": "2026-05-03"}, on([5]), "sundays_in_a_row"),
        ({"last_split": "2026-06-12"}, on([5]), None),
        ({"last_split": "2026-06-15"}, on([5]), "sunday_off_after_split"),
        ({"week_shift": "2", "week_kind": "straight"}, {3: "noon", 6: "day"}, None),
        ({"week_shift": "2", "week_kind": "straight"}, {3: "day"}, "same_shift"),
        ({"days_off": "Thu 2026-06-20"}, on([1, 3, 5]), None),
        ({"days_off": "Thu 2026-06-20"}, on([9]), "day_off"),
        ({"days_off": "Thu 2026-06-20"}, on([4]), "day_off"),
        ({"shifts": "1 3"}, {1: "next"}, None),
        ({"shifts": "1 3"}, {1: "noon"}, "allowed_shifts"),
    ],
)
def test_a_named_crew_in_a_roster_that_starts_on_a_wednesday(tmp_path, crew, line, rule):
    write(tmp_path, DUTIES, crews=[",".join(["crew", *crew]), ",".join(["A", *crew.values()])])
    instance = runcut.load(
        "rostering", tmp_path, rules={"extends": "standard", "same_shift": "week"}, date="2026-06-17"
    )
    assert broken(instance, line) == {rule} - {None}


def test_pins_and_leave(tmp_path):
    tables = {"pins": ["crew,day,duty", "A,2,day"], "leave": ["crew,from,to", "A,4,6"]}
    instance = runcut.load(
        "rostering", write(tmp_path, DUTIES, crews=["crew", "A"], **tables), rules="standard"
    )
    assert broken(instance, on([2, 3, 7])) == set()
    assert broken(instance, {2: "next"}) == broken(instance, on([3])) == {"pin"}
    assert broken(instance, on([2, 4])) == broken(instance, on([2, 6])) == {"day_off"}


def test_each_duty_needs_exactly_one_listed_crew(tmp_path):
    write(tmp_path, every_day("a,8:00,16:00,480", "b,8:00,16:00,400"), crews=["crew", "A"])
    cells = [("A", 1, "a"), ("A", 1, "b"), ("B", 1, "a"), ("A", 2, "z"), ("A", 3, "a"), ("A", 2, "a")]
    rows = [dict(zip(["crew", "day", "duty"], cell, strict=True)) for cell in cells]
    verdict = runcut.check("rostering", tmp_path, {"roster": rows}, rules={"days": 2})
    assert sorted(violation.rule for violation in verdict.violations) == [
        *("one_duty_a_day", "open_duty", "repeated_duty", "unknown_crew", "unknown_duty", "unknown_duty")
    ]


@pytest.mark.parametrize("seed", range(8))
def test_the_kernel_and_the_checker_agree_on_random_lines(tmp_path, seed):
    draw = random.Random(seed)
    rules = {
        "days": 17,
        "days_in_a_row": 3,
        "sundays_in_a_row": 1,
        "holidays": {draw.randint(1, 17): "sunday"},
    }
    rules["same_shift"] = draw.choice(["week", "horizon", None])
    folder = write(tmp_path, random_duties(seed, (3, 2, 2)))
    instance = runcut.load("rostering", folder, rules=rules, date=f"2026-06-{10 + seed}")
    legal = set()
    for _ in range(40):
        days = draw.sample(range(17), draw.randint(1, 8))
        legal.add(not broken(instance, {day + 1: draw.choice([*instance.data.duties[day]]) for day in days}))
    assert legal == {True, False}


@pytest.mark.parametrize("rule", ["rest", "split_gap", "normal_day", "night_from", "first_shift"])
def test_a_negative_time_is_refused(rule):
    with pytest.raises(InputError, match=rule):
        load_rules(Rostering(), "standard", {rule: "-5"})
