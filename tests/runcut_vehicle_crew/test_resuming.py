"""`--start` on an invented timetable: three routes from one hub."""

import csv
import os
import subprocess
import sys

import pytest

import runcut
from runcut.cli import main
from runcut.tables import clock

TABLES = {"vehicles": ["block"], "crews": ["duty"], "vehicle-crew": ["block", "duty"]}
FILES = {"block": "blocks", "duty": "duties"}


def trips():
    rows = []
    for bus in range(6):
        ends = ["hub", f"end{bus % 3}"]
        for leg in range(12):
            start = 330 + 17 * bus + 55 * leg
            cells = [f"t{bus}-{leg}", clock(start), clock(start + 45), ends[leg % 2], ends[1 - leg % 2]]
            cells += [f"R{bus % 3}", f"B{bus}"]
            rows.append(
                dict(zip(["trip", "start", "end", "from", "to", "route", "block"], cells, strict=True))
            )
    return rows


def write(file, rows):
    file.parent.mkdir(exist_ok=True)
    with file.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return file.parent


def groups(result, column):
    found = {}
    for row in result.tables[FILES[column]]:
        found.setdefault(row[column], []).append(row["trip"])
    return found


def start_from(folder, pinned=()):
    """Legal but poor: each bus is cut in two, and each half has two short duties."""
    for column, size in [("block", 6), ("duty", 3)]:
        rows = []
        for number, row in enumerate(trips()):
            name = f"{column[0]}{number // size}"
            rows.append({**row, column: name, "Pinned": "yes" * (name in pinned and number % size == 1)})
        write(folder / f"{FILES[column]}.csv", rows[::-1])
    return folder


@pytest.fixture
def town(tmp_path):
    return write(tmp_path / "town/trips.csv", trips())


@pytest.mark.parametrize("problem", TABLES)
def test_a_result_resumes_unchanged(problem, town, tmp_path):
    first = runcut.solve(problem, town, evaluations=3000, out=tmp_path / "first")
    again = runcut.solve(problem, town, evaluations=0, start=tmp_path / "first")
    assert again.cost == first.cost
    for column in TABLES[problem]:
        assert groups(again, column) == groups(first, column)
        assert again.metrics[f"{column}_departures"] == 0


@pytest.mark.parametrize("problem", TABLES)
def test_added_dropped_and_retimed_trips_are_mended_and_named(problem, tmp_path):
    rows = trips()
    rows[11]["trip"] = "extra"
    rows[13] |= {"start": "21:00", "end": "21:40", "block": "B9"}
    rows[25] |= {"start": rows[24]["start"], "block": "B8"}
    town = write(tmp_path / "town/trips.csv", rows)
    result = runcut.solve(problem, town, evaluations=0, start=start_from(tmp_path / "start"))
    notes = "\n".join(result.notes)
    assert result.legal
    for words in ["input: t0-11", "given one: extra", "retimed since the start: t1-1, t2-1", "again: t"]:
        assert words in notes
    for column in TABLES[problem]:
        assert "t5-11" in groups(result, column)["b11" if column == "block" else "d23"]
    if problem == "vehicle-crew":
        blocks = groups(result, "block")
        assert all(row["trip"] in blocks[row["block"]] for row in result.tables["duties"])


@pytest.mark.parametrize("rules", ["standard", "bh-integrated"])
@pytest.mark.parametrize(
    ("problem", "method"),
    [
        ("vehicles", "best"),
        *[("crews", method) for method in ["annealing", "best", "partition", "tabu"]],
        *[("vehicle-crew", method) for method in ["annealing", "best", "ils-vnd-btra", "sequential"]],
        ("vehicle-crew", "sequential-best"),
    ],
)
def test_pins_hold_under_every_method(problem, method, rules, town, tmp_path):
    start = start_from(tmp_path / "start", pinned={"b2", "d1"})
    before = runcut.solve(problem, town, rules=rules, evaluations=0, start=start)
    evaluations = 150_000 if method in ["tabu", "ils-vnd-btra", "sequential"] else 5000  # these scan whole
    result = runcut.solve(problem, town, rules=rules, method=method, evaluations=evaluations, start=start)
    assert result.legal and result.cost < before.cost and result.bound is None
    for column in TABLES[problem]:
        name, table = {"block": "b2", "duty": "d1"}[column], FILES[column]
        old, new = (
            [row | {"block": ""} for row in r.tables[table] if row["pinned"]] for r in (before, result)
        )
        assert old == new and [row["trip"] for row in new] == groups(before, column)[name]
        assert groups(result, column)[name] == groups(before, column)[name]


@pytest.mark.parametrize("problem", TABLES)
def test_departures_are_priced_but_not_reported_as_cost(problem, town, tmp_path):
    start, found = start_from(tmp_path / "start"), {}
    for price in [1, 100_000]:
        out = tmp_path / str(price)
        result = runcut.solve(
            problem, town, evaluations=20_000, start=start, set={"departure": price}, out=out
        )
        assert result.bound is None and result.cost == runcut.check(problem, town, out).cost
        found[price] = sum(result.metrics[f"{column}_departures"] for column in TABLES[problem])
    assert found[1] > found[100_000] == 0


@pytest.mark.parametrize(
    ("problem", "change", "message"),
    [
        (
            "vehicles",
            {"trip": "other"},
            r"blocks.csv, row \d+: block b0 is pinned, but trip t0-1 is no longer",
        ),
        ("vehicles", {"start": "5:40"}, "block b0 is pinned, but .* overlap by"),
        ("crews", {"start": "5:40", "block": "B9"}, "duty d0 is pinned, but it now breaks the rules: .+"),
    ],
)
def test_an_impossible_pin_is_an_error(problem, change, message, tmp_path):
    rows = trips()
    rows[1] |= change
    town = write(tmp_path / "town/trips.csv", rows)
    with pytest.raises(runcut.InputError, match=message):
        runcut.solve(problem, town, evaluations=0, start=start_from(tmp_path / "start", {"b0", "d0"}))


@pytest.mark.parametrize(("ids", "message"), [(["t0-0"] * 2, "already in block"), (["x"], "none of the")])
def test_a_senseless_start_is_refused(ids, message, town, tmp_path):
    start = write(tmp_path / "start/blocks.csv", [{"block": "a", "trip": trip} for trip in ids])
    with pytest.raises(runcut.InputError, match=message):
        runcut.solve("vehicles", town, start=start)


@pytest.mark.parametrize("half", ["vehicles", "crews"])
def test_half_a_schedule_is_a_start(half, town, tmp_path):
    first = runcut.solve(half, town, evaluations=100, out=tmp_path / "half")
    whole = runcut.solve("vehicle-crew", town, evaluations=0, start=tmp_path / "half")
    assert whole.legal and groups(whole, *TABLES[half]) == groups(first, *TABLES[half])


@pytest.mark.parametrize("problem", ["crews", "vehicle-crew"])
def test_a_task_that_no_duty_holds_is_named_without_a_search(problem, tmp_path, capsys):
    rows = trips()
    rows[11]["end"] = "23:00"
    town = write(tmp_path / "town/trips.csv", rows)
    assert main(["solve", problem, str(town), "--out", str(tmp_path / "out"), "--time-limit", "20"]) == 1
    said = " ".join(capsys.readouterr().out.split())
    assert ": 0 evaluations" in said and "No duty can hold the work on trip t0-11" in said
    assert "--without-trips t0-11" in said and "add relief" not in said


def test_the_files_do_not_depend_on_the_hash_seed(town, tmp_path):
    start = start_from(tmp_path / "start", {"b2", "d1"})
    script = f"""import runcut, sys
for name in {list(TABLES)}:
    for start in None, {str(start)!r}:
        print(runcut.solve(name, {str(town)!r}, evaluations=5000, start=start).csv)"""
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second and b"t0-0" in first
