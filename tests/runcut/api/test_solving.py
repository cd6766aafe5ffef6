import json
import signal

import pytest

import runcut
from tests.runcut.halves import DESCENT, SIZES, WALK, Halves, Sides, scripted, write_input


@pytest.fixture
def sizes(tmp_path):
    return write_input(tmp_path)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def record(out):
    return json.loads((out / "result.json").read_text())


def test_result_json_describes_the_checked_solution(sizes, out):
    result = runcut.solve("halves", sizes, method=WALK, evaluations=500, seed=3, set={"scale": 2}, out=out)
    written = record(out)
    cost = 2 * abs(sum(size * row["side"] for size, row in zip(SIZES, result.tables["sides"], strict=True)))
    assert result.cost == cost < 2 * sum(SIZES)
    expected = {"format": 2, "problem": "halves", "method": "walk", "seed": 3, "legal": True, "cost": cost}
    assert written.items() >= (expected | {"bound": None, "evaluations": 500, "stopped": "budget"}).items()
    assert written["settings"]["rules"]["scale"] == 2
    assert written["settings"]["budget"]["workers"] == 1
    assert written["neighborhoods"]["halves-flip"]["tries"] > 0
    assert [written["trace"][at]["cost"] for at in (0, -1)] == [2 * sum(SIZES), cost]
    assert len(written["input"]["sha256"]) == 64
    assert written["files"] == ["sides.csv", "totals.csv", "report.txt"]
    assert (out / "report.txt").read_text() == f"cost {cost}"


def test_a_seed_and_a_count_repeat_also_from_the_recorded_method(sizes):
    instance = runcut.load(Halves, sizes)
    first = runcut.solve(instance, method=WALK, evaluations=300)
    again = runcut.solve(instance, method=first.record()["settings"]["method"], evaluations=300)
    assert first.csv == again.csv
    assert first.search.trace[-1][1:] == again.search.trace[-1][1:]


def test_a_loaded_instance_refuses_other_rules(sizes):
    with pytest.raises(TypeError, match="load"):
        runcut.solve(runcut.load("halves", sizes), method=DESCENT, set={"scale": 2})


@pytest.mark.parametrize(("proved", "reported"), [(4, 4), (16 + 1e-9, 16), (17, None)])
def test_a_bound_is_never_above_a_legal_cost(sizes, proved, reported):
    result = runcut.solve("halves", sizes, method=scripted("prove", bound=proved))
    assert (result.cost, result.bound) == (16, reported)
    assert any("wrong" in note for note in result.notes) == (reported is None)


def test_time_spent_before_the_search_counts_against_the_limit(sizes):
    progress = runcut.Progress()
    progress.began -= 100
    result = runcut.solve("halves", sizes, method=WALK, seconds=50, progress=progress)
    assert result.cost == sum(SIZES)
    assert any("no time" in note for note in result.notes)


def test_a_plugins_exception_is_raised_after_writing_the_best(sizes, out):
    with pytest.raises(ZeroDivisionError):
        runcut.solve("halves", sizes, method=scripted("raise"), out=out)
    assert (record(out)["cost"], record(out)["stopped"]) == (16, "error")


def test_ctrl_c_is_raised_after_writing_the_best(sizes, out):
    handler = signal.getsignal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt) as stop:
        runcut.solve("halves", sizes, method=scripted("interrupt"), out=out)
    assert stop.value.result.cost == record(out)["cost"] == 16
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize("name", ["sides.csv", "totals.csv", "report.txt", "result.json"])
def test_a_foreign_file_is_refused_before_the_search(sizes, out, name):
    out.mkdir()
    (out / name).write_text("mine")
    with pytest.raises(runcut.InputError, match="not written by runcut"):
        runcut.solve("halves", sizes, method=scripted("raise"), out=out)
    assert {file.name: file.read_text() for file in out.iterdir()} == {name: "mine"}


def test_our_own_files_are_replaced_until_they_are_edited(sizes, out):
    result = runcut.solve("halves", sizes, method=DESCENT, out=out)
    result.write(out)
    (out / "sides.csv").write_text("edited")
    with pytest.raises(runcut.InputError, match="edited"):
        result.write(out)


def test_tables_of_an_earlier_solution_do_not_linger(sizes, out):
    class Bare(Halves):
        def render(self, data, result):
            return {}

    runcut.solve(Halves, sizes, method=DESCENT, out=out)
    (out / "mine.txt").touch()
    runcut.solve(Bare, sizes, method=DESCENT, out=out)
    assert not (out / "report.txt").exists()
    assert (out / "mine.txt").exists()


def test_a_start_keeps_its_extra_columns(sizes, tmp_path):
    rows = [f"[b]{item};{side};{int(item < 2)}" for item, side in enumerate([1, -1, 1, -1, -1, 1])]
    (tmp_path / "Sides.csv").write_text("\n".join(["Item;Side;Pinned", *rows]))
    result = runcut.solve("halves", sizes, method=WALK, evaluations=0, start=tmp_path)
    assert result.cost == 0
    assert "Pinned 2." in result.notes


def test_check_takes_rules_and_date_from_the_result_unless_given(sizes, out):
    result = runcut.solve(
        "halves", sizes, method=scripted("none"), set={"scale": 3}, date="2026-06-15", out=out
    )
    notes = []
    assert runcut.check("halves", sizes, out, notes=notes).cost == 48
    assert notes == ["Read on 2026-06-15."]
    assert runcut.check("halves", sizes, out, rules="standard").cost == 16
    assert not runcut.check("halves", sizes, out, set={"widest": 47}).legal
    assert runcut.check(result.instance, solution=result.tables) == result.verdict
    write_input(sizes.parent, sizes=[1] * 6)
    runcut.check("halves", sizes, out, notes=notes)
    assert "differ" in notes[-1]


@pytest.mark.parametrize("damage", ["{", "[]", '{"format": 99}', '{"format": 1, "settings": 3}'])
def test_check_names_a_damaged_result_json(sizes, out, damage):
    runcut.solve("halves", sizes, method=DESCENT, out=out)
    (out / "result.json").write_text(damage)
    with pytest.raises(runcut.InputError, match=r"result\.json"):
        runcut.check("halves", sizes, out)


def test_improve_needs_no_problem_and_leaves_its_start_alone():
    start = Sides(SIZES, [1] * len(SIZES))
    outcome = runcut.improve(start, WALK, evaluations=500)
    assert outcome.best.cost == outcome.best.evaluate() < sum(SIZES)
    assert outcome.evaluations == 500
    assert start.signs == [1] * len(SIZES)


def test_every_exported_name_exists():
    assert all(getattr(runcut, name) for name in runcut.__all__)
    assert not hasattr(runcut, "slove")
