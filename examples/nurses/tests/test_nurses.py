from pathlib import Path

import pytest

import runcut

SAMPLE = Path(__file__).parents[1] / "ward.txt"


def test_the_search_and_the_checker_agree_on_a_proved_optimum():
    result = runcut.solve("nurses", SAMPLE, evaluations=200_000)
    assert result.legal
    assert result.cost == result.search.best.cost == result.bound


def test_the_checker_names_broken_rules():
    rows = [{"nurse": "A", "day": day, "shift": "LE"[day % 2]} for day in range(7)]
    broken = {fault.rule for fault in runcut.check("nurses", SAMPLE, {"roster": rows}).violations}
    assert broken == {"minutes", "days_off", "succession", "shifts", "longest_run"}


@pytest.mark.parametrize("line", ["Z,2", "A,7", "A,x"])
def test_a_fault_names_its_line(tmp_path, line):
    (tmp_path / "ward.txt").write_text(SAMPLE.read_text().replace("A,2\n", line + "\n"))
    with pytest.raises(runcut.InputError, match="row 15"):
        runcut.load("nurses", tmp_path / "ward.txt")
