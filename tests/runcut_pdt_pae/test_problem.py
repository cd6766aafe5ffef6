"""`pdt-pae` as a planner meets it. The timetables are invented."""

import csv

import pytest

import runcut
from runcut.config import load_rules
from runcut.errors import InputError
from runcut_pdt_pae.problem import PdtPae
from runcut_pdt_pae.rules import Rules
from tests.runcut_pdt_pae.invented import small, write

METHODS = ["greedy", "mip", "two-stage", "best"]
# Two perfect duties, from 5:00 and from 14:00.
TRIPS = [
    (f"{bus}{n}", first + start, first + start + 110, *way, bus)
    for bus, first in [("x", 300), ("y", 840)]
    for n, (start, way) in enumerate([(0, "AB"), (115, "BA"), (265, "AB"), (380, "BA")])
]


def solve(folder, method="best", **options):
    return runcut.solve("pdt-pae", folder, method=method, evaluations=400, workers=1, **options)


def rows(file):
    return list(csv.DictReader(file.read_text().splitlines()))


def test_the_standard_file_states_the_defaults():
    assert load_rules(PdtPae(), "standard") == Rules()


@pytest.mark.parametrize("method", METHODS)
def test_days_chain_through_rested_drivers(tmp_path, method):
    result = solve(write(tmp_path, TRIPS, "Ana,23:00\nBia,\nCid,26:00"), method, out=tmp_path / "out")
    assert (result.legal, result.cost, result.metrics["pieces"]) == (True, 0, 4)
    ends = {row["driver"]: row["previous_end"] for row in rows(tmp_path / "out/drivers.csv")}
    assert ends == {"Ana": "22:10", "Bia": "13:10", "Cid": ""}
    (tmp_path / "drivers.csv").write_text((tmp_path / "out/drivers.csv").read_text())
    assert solve(tmp_path, method).legal


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("drivers", "missing"), [("Ana,23:00\nCid,23:30", 1), ("", 2)])
def test_a_shortage_names_the_open_work(tmp_path, method, drivers, missing):
    result = solve(write(tmp_path, TRIPS, drivers), method)
    assert (result.legal, result.metrics["missing_drivers"]) == (False, missing)
    assert any(
        f"{missing} more driver" in note and "5:00-13:10 from trip x0" in note for note in result.notes
    )


def test_best_pays_more_to_do_with_the_drivers_there_are(tmp_path):
    trips = [("a", 300, 600, "A", "B", ""), ("b", 640, 960, "B", "A", "")]
    free = solve(write(tmp_path, trips), set={"overtime": 100})
    staffed = solve(write(tmp_path, trips, "Ana,"), set={"overtime": 100})
    assert (free.cost, staffed.cost, staffed.legal) == (2600, 18000, True)


@pytest.mark.parametrize("method", METHODS)
def test_a_trip_too_long_is_named_and_the_rest_is_solved(tmp_path, method):
    result = solve(write(tmp_path, [*TRIPS, ("coach", 400, 800, "A", "C", "")]), method)
    assert (result.legal, result.cost, result.bound) == (False, 400, None)
    assert any("coach (400 minutes)" in note for note in result.notes)


def test_days_never_mix(tmp_path):
    trips = [(*trip, "sunday" if trip[0] > "x1" else "weekday") for trip in TRIPS[:4]]
    result = solve(write(tmp_path, trips), out=tmp_path / "out")
    assert {(row["duty"], row["day"]) for row in rows(tmp_path / "out/duties.csv")} == {
        ("1", "weekday"),
        ("2", "sunday"),
    }
    assert result.legal


@pytest.mark.parametrize("method", METHODS)
def test_a_start_keeps_its_pins_names_and_drivers(tmp_path, method):
    write(tmp_path, TRIPS, "Ana,\nBia,\nCid,")
    (start := tmp_path / "start").mkdir()
    (start / "duties.csv").write_text("duty,piece,trip,driver,pinned\nearly,1,x0,Cid,1\nlate,1,y0,Ana,\n")
    assert solve(tmp_path, method, start=start, out=tmp_path / "out").legal
    duties = [(row["duty"], row["trip"], row["driver"]) for row in rows(tmp_path / "out/duties.csv")]
    assert [duty for duty in duties if duty[0] == "early"] == [("early", "x0", "Cid")]
    assert ("late", "y3", "Ana") in duties


@pytest.mark.parametrize("pieces", ["model", "constraints"])
@pytest.mark.parametrize("seed", range(8))
def test_mip_is_never_dearer_than_greedy_and_a_gap_is_that_of_what_is_written(tmp_path, seed, pieces):
    trips = [(t.id, t.start, t.end, t.origin, t.destination, t.block) for t in small(seed, 7).trips]
    write(tmp_path, trips)
    rules = small(seed).rules
    greedy = solve(tmp_path, "greedy", rules=rules)
    result = solve(tmp_path, "mip", rules=rules, set={"search.pieces": pieces})
    assert result.cost <= greedy.cost
    assert result.metrics["unsolved_models"] == 0
    if "piece_model_gap" in result.metrics:
        assert result.metrics["piece_model_cost"] == result.metrics["piece_cost"]
        assert result.metrics["duty_model_cost"] == result.cost
    else:
        assert result.metrics["duty_model_cost"] > result.cost == greedy.cost
        assert any("there is no gap" in note for note in result.notes)


def test_a_model_too_large_says_what_to_use(tmp_path):
    result = solve(write(tmp_path, TRIPS), "mip", set={"search.most_entries": 10})
    assert result.legal and result.metrics["unsolved_models"] == 2
    assert any("two-stage" in note for note in result.notes)


@pytest.mark.parametrize(
    ("drivers", "cause"), [("Ana,\nAna,9:00", "also on row 2"), ("Ana,soon", "soon"), (",9:00", "empty")]
)
def test_bad_drivers_are_refused(tmp_path, drivers, cause):
    with pytest.raises(InputError, match=cause):
        runcut.load("pdt-pae", write(tmp_path, TRIPS, drivers))


@pytest.mark.parametrize(
    ("rules", "edit", "broken"),
    [
        ({"max_gap": 4}, {}, "max_gap"),
        ({"max_piece": 219}, {}, "max_piece"),
        ({"max_waiting": 4}, {}, "max_waiting"),
        ({"min_break": 51}, {}, "min_break"),
        ({"max_break": 49}, {}, "max_break"),
        ({"rest": 661}, {}, "rest"),
        ({}, {"piece": "3"}, "pieces"),
        ({}, {"driver": "Bia"}, "driver"),
        ({}, {"trip": "x1"}, "cover"),
    ],
)
def test_the_checker_names_each_broken_rule(tmp_path, rules, edit, broken):
    write(tmp_path, TRIPS[:4], "Ana,18:00")
    duties = [{"duty": 1, "piece": 1 + n // 2, "trip": f"x{n}", "driver": "Ana"} for n in range(4)]
    assert runcut.check("pdt-pae", tmp_path, {"duties": duties}).legal
    duties[0] |= edit
    verdict = runcut.check("pdt-pae", tmp_path, {"duties": duties}, set=rules)
    assert {violation.rule for violation in verdict.violations} == {broken}
