"""Weekends by turns, four-day lines, rest after nights, limits in 24 hours, and picks."""

from collections import defaultdict

import pytest

import runcut
from runcut import InputError
from tests.runcut_rostering.depots import broken, every_day, random_duties, write
from tests.runcut_rostering.test_working_week import FREE, on

DUTIES = every_day(
    "day,8:00,16:00,480", "long,7:00,17:00,600", "night,17:00,25:00,480", "noon,13:00,21:00,480"
)
TWO_LINES = ["early,weekday,6:00,14:00,480", "late,weekday,14:00,22:00,480"]


@pytest.mark.parametrize(
    ("line", "rules", "rule"),
    [
        (on([6, 7, 20]), {"weekends_in_a_row": 1}, None),
        (on([7, 13]), {"weekends_in_a_row": 1}, "weekends_in_a_row"),
        (on([7, 13]), {"weekends_in_a_row": 2}, None),
        (on(range(1, 6)), {"long_day": "9:00"}, None),
        (on(range(1, 5), "long"), {"long_day": "9:00"}, None),
        (on(range(1, 5)) | {5: "long"}, {"long_day": "9:00"}, "long_days_a_week"),
        ({1: "night", 2: "noon"}, {"night_rest": "12:00"}, None),
        ({1: "night", 2: "noon"}, {"night_rest": "12:01"}, "night_rest"),
        ({1: "noon", 2: "day"}, {"night_rest": "14:00"}, None),
        ({1: "noon", 2: "day"}, {"max_day": "13:00"}, None),
        ({1: "noon", 2: "day"}, {"max_day": "12:59"}, "max_day"),
        ({7: "night"} | on([9, 10]), {"max_week": "16:00"}, None),
        ({7: "night"} | on([9, 10]), {"max_week": "16:59", "calendar_weeks": True}, "max_week"),
        ({7: "night"} | on([9, 10]), {"max_week": "17:00", "calendar_weeks": True}, None),
    ],
)
def test_boundaries(tmp_path, line, rules, rule):
    instance = runcut.load("rostering", write(tmp_path, DUTIES), rules=FREE | {"days": 21} | rules)
    assert broken(instance, line) == {rule} - {None}


def test_in_a_rota_every_other_weekend_is_off(tmp_path):
    folder = write(tmp_path, every_day("a,8:00,16:00,480", "b,9:00,17:00,480"))
    result = runcut.solve("rostering", folder, set={"weekends_in_a_row": 1}, evaluations=100_000)
    at_weekends = {row["crew"] for row in result.tables["roster"] if row["day"] > 5}
    assert result.legal
    assert 2 * len(at_weekends) <= result.metrics["crews"] == 4


@pytest.mark.parametrize("seed", range(6))
def test_weekends_by_turns_are_kept_with_no_search_however_busy_the_weekend(tmp_path, seed):
    folder = write(tmp_path, random_duties(seed, (20, 18, 14)))
    assert runcut.solve("rostering", folder, set={"weekends_in_a_row": 1 + seed % 2}, evaluations=0).legal


def picked(folder, crews, picks):
    write(folder, TWO_LINES, crews=["crew,seniority,shifts", *crews], picks=["crew,rank,pick", *picks])
    result = runcut.solve("rostering", folder, evaluations=20_000)
    assert result.legal
    work = defaultdict(set)
    for row in result.tables["roster"]:
        work[row["crew"]].add(row["duty"])
    return work, {row["crew"]: row for row in result.tables["picks"]}


@pytest.mark.parametrize("wanted", ["early", "late"])
def test_the_senior_crew_picks_first_and_the_other_is_told_why_not(tmp_path, wanted):
    picks = [f"junior,1,duty {wanted}", "junior,2,off Sat Sun", f"senior,1,duty {wanted}"]
    work, rows = picked(tmp_path, ["junior,2,", "senior,1,"], picks)
    assert work["senior"] == {wanted}
    assert (rows["senior"]["rank"], rows["junior"]["rank"]) == (1, 2)
    assert rows["junior"]["why_not_more"] == f"duty {wanted}: it went to senior, by seniority"


def test_no_pick_leaves_a_line_without_a_crew(tmp_path):
    work, rows = picked(tmp_path, ["junior,2,1", "senior,1,"], ["senior,1,duty early"])
    assert work == {"senior": {"late"}, "junior": {"early"}}
    assert "another line would then have no crew" in rows["senior"]["why_not_more"]


@pytest.mark.parametrize(
    ("crew", "pick", "words"),
    [
        ("A,,", "duty early", "needs its seniority"),
        ("A,1,", "duty noon", "no duty 'noon'"),
        ("A,1,", "x", "as 'line"),
    ],
)
def test_a_pick_that_cannot_be_read_is_refused(tmp_path, crew, pick, words):
    with pytest.raises(InputError, match=f"picks.csv, row 2.*{words}"):
        picked(tmp_path, [crew], [f"A,1,{pick}"])
