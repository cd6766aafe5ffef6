from pathlib import Path

import pytest

import runcut

SAMPLE = Path(__file__).parents[1] / "workshop.txt"


def test_it_finds_the_optimum_and_the_checker_sees_a_clash():
    result = runcut.solve("job-shop", SAMPLE, evaluations=5000)
    assert (result.legal, result.cost) == (True, 11)
    at_once = [row | {"start": 0} for row in result.tables["starts"]]
    assert {fault.rule for fault in runcut.check("job-shop", SAMPLE, {"starts": at_once}).violations} == {
        "job",
        "machine",
    }


@pytest.mark.parametrize(
    ("old", "new"), [("2 1 1 4", "2 1 1"), ("2 1 1 4", "2 1 7 4"), ("2 1 1 4", "2 1 1 x")]
)
def test_a_fault_names_its_line(tmp_path, old, new):
    (tmp_path / "shop.txt").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(runcut.InputError, match="row 4"):
        runcut.load("job-shop", tmp_path / "shop.txt")
