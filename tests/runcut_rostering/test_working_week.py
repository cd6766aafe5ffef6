"""The rules of the working week at their boundaries, and the kernel against the checker on random rosters."""

import itertools
import math
import random

import numpy as np
import pytest

import runcut
from runcut import InputError
from runcut.tables import csv_text
from runcut_kernels import Random
from runcut_rostering.encoding import OFF
from runcut_rostering.native.moves import RotaLinks, Stretches
from runcut_rostering.native.roster import MENDING, RANKED, Roster
from tests.runcut_rostering.depots import broken, every_day, random_duties, write

FREE = {"same_shift": None, "sundays_in_a_row": None, "sunday_off_after_split": False, "days_in_a_row": None}
FREE |= {"extends": "standard"}
WEEK = FREE | {"days": 7}
REPEAT, ROTATE = WEEK | {"cycle": "repeat"}, WEEK | {"cycle": "rotate"}
HEADER = "duty,day,start,end,worked,driving,type,depot,buses"
DUTIES = every_day(
    "day,8:00,16:00,480,400,,north,diesel",
    "twin,8:00,16:00,480,400,,north,diesel",
    "ten,10:00,18:00,480,400,,north,diesel",
    "late,13:00,21:01,480,400,,north,diesel",
    "short,8:00,12:00,240,200,,north,diesel",
    "school,8:00,14:00,360,200,tripper,north,diesel",
    "south,8:00,16:00,480,400,,south,diesel",
    "spark,8:00,16:00,480,400,,north,diesel electric",
)


def on(days, duty="day"):
    return dict.fromkeys(days, duty)


def depot(folder, duties=DUTIES, **tables):
    write(folder, [], **tables)
    (folder / "duties.csv").write_text("\n".join([HEADER, *duties]))
    return folder


@pytest.mark.parametrize(
    ("line", "rules", "rule"),
    [
        (on(range(3, 13)), {"days_a_week": 5}, None),
        (on(range(2, 8)), {"days_a_week": 5}, "days_a_week"),
        (on(range(8, 13)), {"max_week": "40:00"}, None),
        (on(range(8, 13)), {"max_week": "39:59"}, "max_week"),
        (on(range(1, 6)), {"max_week_driving": 2000}, None),
        (on(range(1, 6)), {"max_week_driving": 1999}, "max_week_driving"),
        (on(range(5, 11)), {"max_fortnight_driving": 2400}, None),
        (on(range(5, 11)), {"max_fortnight_driving": 2399}, "max_fortnight_driving"),
        (on([1, 2, 3, 15, 16, 17]), {"max_fortnight_driving": 2399}, None),
        (on([2, 5]), {"days_off_together": 2}, None),
        (on([7, 9]), {"days_off_together": 2}, "days_off_together"),
        ({7: "day", 8: "ten", 10: "late"}, {"start_drift": 120}, None),
        ({7: "ten", 8: "day"}, {"start_drift": 119}, "start_drift"),
        (on([*range(1, 7), *range(8, 14)]), {"weekly_rest": "40:00"}, None),
        (on([*range(1, 7), 8]), {"weekly_rest": "40:01"}, "weekly_rest"),
        (on(range(1, 8)), {"weekly_rest": "24:00"}, "weekly_rest"),
        ({1: "day", 2: "south"}, {}, "depot"),
        ({1: "day", 2: "short"}, {"part_time_day": 239}, None),
        ({1: "day", 2: "short"}, {"part_time_day": 240}, "part_time"),
        ({1: "short", 2: "school"}, {"part_time_day": 240, "part_time_types": ["tripper"]}, None),
        ({1: "day", 2: "school"}, {"part_time_types": ["tripper"]}, "part_time"),
        ({1: "day", 2: "ten"}, {"late_from": "10:01"}, None),
        ({1: "day", 2: "ten"}, {"late_from": "10:00"}, "late_from"),
        ({7: "late", 1: "day"}, WEEK, None),
        ({7: "late", 1: "day"}, REPEAT, "rest"),
        (on([6, 7, 1, 2]), REPEAT | {"days_in_a_row": 4}, None),
        (on([6, 7, 1, 2]), REPEAT | {"days_in_a_row": 3}, "days_in_a_row"),
        (on(range(1, 8)), REPEAT | {"days_in_a_row": 20}, "days_in_a_row"),
        (on(range(2, 7)), REPEAT | {"days_off_together": 2}, None),
        (on(range(1, 7)), REPEAT | {"days_off_together": 2}, "days_off_together"),
        ({7: "ten", 1: "day"}, REPEAT | {"start_drift": 119}, "start_drift"),
        (on([1, 2, 3]), REPEAT | {"max_fortnight_driving": 2399}, "max_fortnight_driving"),
    ],
)
def test_boundaries(tmp_path, line, rules, rule):
    instance = runcut.load("rostering", depot(tmp_path), rules=FREE | {"days": 21} | rules)
    assert broken(instance, line) == {rule} - {None}


@pytest.mark.parametrize(
    ("crew", "rules", "line", "rule"),
    [
        ({"week_days": "2"}, {"days_a_week": 4}, on([1, 2]), None),
        ({"week_days": "2"}, {"days_a_week": 4}, on([1, 2, 5]), "days_a_week"),
        ({"week_worked": "32:01"}, {"max_week": "40:00"}, on([1]), "max_week"),
        ({"last_week_driving": "50:00"}, {"max_fortnight_driving": 3399}, on([1]), "max_fortnight_driving"),
        ({"last_end": "14:00", "last_start": "6:00"}, {"start_drift": 120}, on([1]), None),
        ({"last_end": "14:00", "last_start": "5:59"}, {"start_drift": 120}, on([1]), "start_drift"),
        ({"last_end": "14:00"}, {"days_off_together": 2}, on([2]), "days_off_together"),
        ({"last_end": "14:00", "rested": "128:00"}, {"weekly_rest": "35:00"}, on([1]), None),
        ({"last_end": "14:00", "rested": "128:01"}, {"weekly_rest": "35:00"}, on([1]), "weekly_rest"),
        ({"max_hours": "16"}, {"max_week": "48:00"}, on([1, 2]), None),
        ({"max_hours": "16"}, {"max_week": "48:00"}, on([1, 2, 3]), "max_week"),
        ({"depots": "North"}, {}, {1: "spark"}, None),
        ({"depots": "north"}, {}, {1: "south"}, "qualified"),
        ({"buses": "diesel"}, {}, {1: "south"}, None),
        ({"buses": "diesel"}, {}, {1: "spark"}, "qualified"),
    ],
)
def test_a_named_crew_from_a_wednesday(tmp_path, crew, rules, line, rule):
    depot(tmp_path, crews=[",".join(["crew", *crew]), ",".join(["A", *crew.values()])])
    instance = runcut.load("rostering", tmp_path, rules=FREE | {"days": 12} | rules, date="2026-06-17")
    assert broken(instance, line) == {rule} - {None}


def cost_of(instance, line):
    rows = [{"crew": "A", "day": day, "duty": duty} for day, duty in line.items()]
    return runcut.check(instance, solution={"roster": rows}).cost


def test_weeks_changes_and_wishes_are_priced(tmp_path):
    wishes = ["crew,day,wish,price", "A,Sat,off,500", "A,1,shift 2,70", "A,2,duty twin,9"]
    depot(tmp_path, crews=["crew,hours", "A,32"], wishes=wishes)
    instance = runcut.load("rostering", tmp_path, rules=WEEK | {"normal_week": "40:00", "duty_change": 30})
    assert cost_of(instance, {1: "ten", 2: "twin", 3: "twin", 4: "twin"}) == 30
    assert cost_of(instance, on([1, 2, 3, 4])) == 70 + 9
    assert cost_of(instance, on([2, 3, 4, 5], "twin") | {6: "day"}) == 480 + 500


def random_rules(draw):
    choices = {
        "cycle": [None, "repeat", "rotate", "rotate"],
        "rest": [480, 660],
        "days_in_a_row": [None, 3, 9],
        "days_a_week": [None, 3, 5],
        "max_week": [None, 1500],
        "max_week_driving": [None, None, 1400],
        "max_fortnight_driving": [None, None, 2500],
        "days_off_together": [None, None, 2],
        "weekly_rest": [None, 2100, 4000],
        "start_drift": [None, None, 300],
        "normal_week": [None, 2000],
        "duty_change": [0, 30],
        "part_time_day": [None, None, 260],
        "same_shift": [None, None, None, "week", "horizon"],
        "sundays_in_a_row": [None, 1, 2],
        "rota_lines": [(1, None), (2, 3)],
    }
    rules = FREE | {rule: draw.choice(values) for rule, values in choices.items()}
    rules["days"] = 7 if rules["cycle"] else 17
    if rules["cycle"] != "rotate":
        del rules["rota_lines"]
    return rules | ({"sundays_in_a_row": None} if rules["cycle"] == "repeat" else {})


def judged(instance, roster):
    """By the checker, with the rotas as they stand."""
    coded, rows, after = instance.data.encoding, [], roster.after.tolist()
    for crew, line in enumerate(roster.grid.tolist()):
        rota = [crew]
        while after[rota[-1]] != crew:
            rota.append(after[rota[-1]])
        place = {"rota": min(rota), "line": -rota.index(min(rota)) % len(rota) + 1}
        cells = [(day, coded.duties[duty].name) for day, duty in enumerate(line, 1) if duty != OFF]
        rows += [{"crew": f"c{crew}", "day": day, "duty": name} | place for day, name in cells]
    verdict = runcut.check(instance, solution={"roster": rows})
    return {violation.rule for violation in verdict.violations} - {"open_duty", "repeated_duty"}, verdict.cost


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_and_the_checker_agree_on_random_rosters(tmp_path, seed):
    draw = random.Random(seed)
    rules = random_rules(draw)
    date = None if rules["cycle"] else f"2026-06-{10 + seed % 7}"
    instance = runcut.load(
        "rostering", write(tmp_path, random_duties(seed, (3, 2, 2))), rules=rules, date=date
    )
    coded, fees = instance.data.encoding, {}
    for _ in range(60):
        grid = np.full((size := draw.randint(1, 3), rules["days"]), OFF)
        for line in grid:
            for day in draw.sample(range(rules["days"]), draw.randint(1, rules["days"] // 2)):
                line[day] = draw.choice(coded.on_day[day][: draw.choice([1, 3])])
        roster = Roster(coded.row_rules, grid, [0] * size, after=draw.sample(range(size), size))
        faults, cost = judged(instance, roster)
        assert roster.legal == (not faults), (faults, grid, roster.after)
        if "part_time" not in faults:  # or else a line has no one normal week
            assert fees.setdefault(size, math.floor(roster.cost) - cost) == math.floor(roster.cost) - cost


@pytest.mark.parametrize("aim", [RANKED, MENDING])
@pytest.mark.parametrize("seed", range(12))
def test_prices_equal_the_change_from_scratch(tmp_path, aim, seed):
    folder = write(tmp_path, random_duties(seed, (8, 6, 4)))
    instance, draw = runcut.load("rostering", folder, rules=random_rules(random.Random(seed))), Random(seed)
    roster, made = instance.problem.construct(instance.data, draw).aiming(aim), 0
    if aim == MENDING:
        roster.replace(np.random.default_rng(seed).permuted(roster.grid, axis=0), roster.who)
    for hood in [Stretches(0.5), RotaLinks()] * 300:
        if (move := hood.sample(roster, draw)) is None:
            continue
        (cost, faults), before = hood.price(roster, move), roster.clone()
        if math.isfinite(cost):
            hood.apply(roster, move)
            fresh, made = roster.copy(), made + 1
            assert fresh.cost == roster.cost == pytest.approx(before.cost + cost, abs=1e-5)
            assert fresh.violation == roster.violation == before.violation + sum(faults)
    assert made > 3


@pytest.mark.parametrize("seed", range(24))
def test_best_is_legal_and_within_its_bounds(tmp_path, seed):
    rules = random_rules(random.Random(seed)) | {"same_shift": None, "part_time_day": None}
    result = runcut.solve("rostering", write(tmp_path, random_duties(seed)), rules=rules, evaluations=60_000)
    assert result.legal, result.verdict.violations
    assert result.metrics["crews"] >= result.metrics["crews_bound"]


@pytest.mark.parametrize("seed", range(10))
def test_best_and_the_bound_meet_brute_force_on_lines_that_repeat(tmp_path, seed):
    rules = random_rules(random.Random(seed)) | REPEAT | {"rota_lines": (1, None), "normal_week": 1500}
    instance = runcut.load("rostering", write(tmp_path, random_duties(seed, (1, 1, 1))), rules=rules)
    coded, lines = instance.data.encoding, {}
    for days in itertools.product((False, True), repeat=7):
        line = Roster(coded.row_rules, [np.where(days, np.concatenate(coded.on_day), OFF)], [0])
        if any(days) and line.legal:
            lines[sum(works << day for day, works in enumerate(days))] = judged(instance, line)[1]
    best = {0: (0, 0)}
    for days in range(1, 128):
        rests = [(best[days ^ own], cost) for own, cost in lines.items() if own & days == own]
        best[days] = min((crews + 1, total + cost) for (crews, total), cost in rests)
    result = runcut.solve(instance, evaluations=200_000, workers=1)
    assert (result.metrics["crews"], result.cost) == best[127]
    assert result.metrics["crews_bound"] <= best[127][0]


def test_a_rota_is_written_checked_and_resumed(tmp_path):
    rules = ROTATE | {"days_a_week": 5, "rota_lines": [2, 4], "late_from": "11:00"}
    duties = every_day(*(f"d{at},{6 + 8 * (at % 2)}:00,{13 + 8 * (at % 2)}:00,420" for at in range(10)))
    result = runcut.solve("rostering", write(tmp_path / "in", duties), rules=rules, evaluations=200_000)
    assert (result.legal, result.metrics["crews"]) == (True, 14)
    rows = result.tables["roster"]
    for rota in {row["rota"] for row in rows}:
        assert 2 <= len({row["line"] for row in rows if row["rota"] == rota}) <= 4
        assert len({row["start"] for row in rows if row["rota"] == rota}) == 1
    result.write(tmp_path / "out")
    again = runcut.solve("rostering", tmp_path / "in", rules=rules, evaluations=1, start=tmp_path / "out")
    assert (again.legal, again.metrics["crews"]) == (True, 14)
    gapped = [row | {"line": row["line"] + 1} for row in rows]
    verdict = runcut.check("rostering", tmp_path / "in", {"roster": gapped}, rules=rules)
    assert {violation.rule for violation in verdict.violations} == {"rota"}


@pytest.mark.parametrize("first", [3, 7, 10])
def test_two_rosters_joined_by_their_history_are_one_legal_roster(tmp_path, first):
    rules = FREE | {"days_a_week": 4, "max_week": 1900, "max_fortnight_driving": 3300, "weekly_rest": 2700}
    rules |= {"days_off_together": 2, "start_drift": 400}
    options = {"evaluations": 40_000, "workers": 1}
    one = runcut.solve("rostering", write(tmp_path, random_duties(first)), rules=rules | {"days": first},
                       date="2026-06-01", **options)  # fmt: skip
    (tmp_path / "history.csv").write_text(csv_text(one.tables["next_history"]))
    two = runcut.solve(
        "rostering", tmp_path, rules=rules | {"days": 9}, date=f"2026-06-{first + 1:02}", **options
    )
    (tmp_path / "history.csv").unlink()
    rows = [*one.tables["roster"], *(row | {"day": row["day"] + first} for row in two.tables["roster"])]
    whole = runcut.check(
        "rostering", tmp_path, {"roster": rows}, rules=rules | {"days": first + 9}, date="2026-06-01"
    )
    assert not whole.violations


def test_spare_crews_stand_by_each_day(tmp_path):
    duties = every_day(*(f"d{at},{6 + at}:00,{13 + at}:00,420" for at in range(5)))
    result = runcut.solve(
        "rostering", write(tmp_path, duties), rules=WEEK | {"spare_share": 0.3}, evaluations=9000
    )
    spares = [row["day"] for row in result.tables["roster"] if row["duty"].startswith("spare")]
    assert (result.legal, sorted(spares)) == (True, sorted([*range(1, 8)] * 2))


def test_late_finishes_before_early_starts_are_named(tmp_path):
    duties = [f"night{at},saturday,16:00,23:30,420" for at in range(3)]
    duties += [f"dawn{at},sunday,5:00,12:00,420" for at in range(2)] + ["noon,weekday,12:00,19:00,420"]
    result = runcut.solve("rostering", write(tmp_path, duties), rules=WEEK, evaluations=9000)
    assert result.metrics["crews"] == result.metrics["crews_bound"] == 5
    note = next(note for note in result.notes if "force 2 more crews" in note)
    assert "night2" in note
    assert "dawn1" in note


@pytest.mark.parametrize(
    ("rules", "tables", "words"),
    [
        ({"cycle": "repeat", "days": 14}, {}, "days: 7"),
        ({"rota_lines": [2, 3]}, {}, "cycle: rotate"),
        ({}, {"crews": ["crew,hours", "A,30"]}, "row 2.*normal_week"),
        ({}, {"crews": ["crew,depots", "A,nort"]}, "row 2.*'north'"),
        ({}, {"wishes": ["crew,day,wish", "A,1,late"]}, "row 2.*'late'"),
        ({}, {"wishes": ["crew,day,wish", "A,1,off", "A,Mon,shift 1"]}, "row 3.*another wish"),
        (ROTATE, {"crews": ["crew,shifts", "A,1"]}, "every crew works every line"),
    ],
)
def test_bad_input(tmp_path, rules, tables, words):
    with pytest.raises(InputError, match=words):
        runcut.load("rostering", depot(tmp_path, **tables), rules=WEEK | rules)
