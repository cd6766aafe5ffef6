"""The checker names each broken rule, and the diagnosis each impossible timetable's trips and cities."""

import pytest

import runcut
from runcut import InputError
from tests.runcut_work_lines.coaches import load, solve

SHUTTLE = [(480, 300, "Aal", "Bex"), (480, 360, "Bex", "Aal")]


def tables(lines, crews=None):
    """From a string of trip numbers for each line and crew, with - for a day off."""
    return {
        table: [
            {owner: name, "day": day, "trip": f"t{trip}"}
            for name, row in enumerate(rows, 1)
            for day, trip in enumerate(row, 1)
            if trip != "-"
        ]
        for table, owner, rows in (("lines", "line", lines), ("roster", "crew", crews or lines))
    }


@pytest.mark.parametrize(
    ("lines", "crews", "rules", "broken"),
    [
        (["010", "101"], None, {}, set()),
        (["010", "10-"], None, {"tolerance": 1}, {"cover", "days"}),
        (["010", "101"], ["010", "101", "7"], {}, {"cover"}),
        (["010", "101"], ["010", "101", "0"], {}, {"cover"}),
        (["000", "111"], None, {}, {"city"}),
        (["000", "111"], None, {"empty_runs": True}, set()),
        (["000", "111"], None, {"empty_runs": True, "rest": 841}, {"rest"}),
        (["000", "111"], None, {"empty_runs": True, "empty_minutes": 999}, set()),
        (["010", "101"], None, {"rest": 1080}, set()),
        (["010", "101"], None, {"rest": 1081}, {"rest"}),
        (["010", "101"], None, {"ideal": 816}, {"tolerance"}),
        (["010", "101"], None, {"ideal": 817}, set()),
        (["010", "101"], None, {"max_days_in_a_row": 2}, {"max_days_in_a_row"}),
        (["010", "101"], ["01-", "101", "--0"], {"max_days_off": 1}, {"max_days_off"}),
    ],
)
def test_each_rule(tmp_path, lines, crews, rules, broken):
    verdict = runcut.check(load(tmp_path, SHUTTLE, days=3, **rules), solution=tables(lines, crews))
    assert {violation.rule for violation in verdict.violations} == broken


def test_cost_and_metrics(tmp_path):
    solution = tables(["010", "101"], ["0-0", "101", "-1-"])
    verdict = runcut.check(load(tmp_path, SHUTTLE, days=3), solution=solution)
    assert verdict.cost == pytest.approx(2 * 30 * 800**0.5 / 990)
    assert [verdict.metrics[name] for name in ("uneven_lines", "crews", "repositionings")] == [2, 3, 1]


@pytest.mark.parametrize(
    ("trips", "words"),
    [
        ([*SHUTTLE, (600, 330, "Cam", "Dol")], ["Dol has 1 arrival and 0 departures", "t2 (Cam 10:00 > Dol"]),
        ([(1200, 330, "Aal", "Bex"), (480, 330, "Bex", "Aal")], ["Bex has 1 arrival", "late enough", "t0 ("]),
        ([*SHUTTLE * 3, (480, 60, "Cam", "Dol"), (480, 60, "Dol", "Cam")], ["too short", "t6 (", "Cam, Dol"]),
        ([*SHUTTLE * 3, (480, 600, "Cam", "Cam")], ["too long", "t6 (", "cities: Cam"]),
    ],
)
@pytest.mark.parametrize("method", ["best", "ga"])
def test_the_diagnosis_names_the_fault_and_empty_runs_mend_it(tmp_path, trips, words, method):
    result = solve(load(tmp_path, trips))
    assert not result.legal and result.search.evaluations == 0
    assert [word for word in [*words, "empty_runs=true"] if word not in " ".join(result.notes)] == []
    mended = solve(load(tmp_path, trips, empty_runs=True, empty_minutes=60), method)
    assert mended.legal and mended.metrics["empty_runs"] > 0


def test_too_few_days_off_are_explained(tmp_path):
    result = solve(load(tmp_path, SHUTTLE, max_days_off=3))
    assert not result.legal and "some driver has 4 days off" in " ".join(result.notes)
    assert solve(load(tmp_path, SHUTTLE, max_days_off=4)).legal


@pytest.mark.parametrize(
    ("trip", "words"),
    [((10, 450, "Aal", "Aal"), "rest before trip t2"), ((900, 500, "Aal", "Aal"), "trip t2")],
)
def test_the_diagnosis_names_what_empty_runs_cannot_mend(tmp_path, trip, words):
    trips = [(480, 330, "Aal", "Bex"), (480, 330, "Bex", "Aal"), trip]
    result = solve(load(tmp_path, trips, empty_runs=True, rest=1000))
    assert not result.legal and words in " ".join(result.notes)


def test_coordinates_that_the_trips_refute_are_refused(tmp_path):
    (tmp_path / "places.csv").write_text("place,lat,lon\nAal,50,7\nBex,50,8\nCam,4.92,7\n")
    with pytest.raises(InputError, match=r"Cam.*911 km/h"):
        load(tmp_path, [*SHUTTLE, (600, 330, "Aal", "Cam")], empty_runs=True)
