"""The reader, the checker and the three methods, on invented files."""

import numpy as np
import pytest

import runcut
from runcut.errors import InputError
from runcut_set_cover.checker import check_columns
from runcut_set_cover.reader import read_instance
from tests.runcut_kernels.matrices import cheapest

LAYOUTS = ["by row", "by column", "partition"]


def invented(seed, layout):
    """The text, the dense matrix and the costs. The last columns make sure of a partition."""
    random = np.random.default_rng(seed)
    dense = np.c_[random.random((6, 9)) < 0.4, np.eye(3).repeat(2, 0)].astype(int)
    costs, first = random.integers(1, 20, 12), int(layout != "partition")
    if layout == "by row":
        lines = [[6, 12], costs, *([row.sum(), *np.flatnonzero(row) + 1] for row in dense)]
    else:
        lines = [[6, 12] if first else [6, 12, 99]]
        lines += [[costs[j], dense[:, j].sum(), *np.flatnonzero(dense[:, j]) + first] for j in range(12)]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines), dense, costs


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "input").write_text(text, encoding=encoding)
        return tmp_path / "input"

    return save


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("gap", "encoding"), [("\n", "utf-8-sig"), ("\r\n", "utf-8"), ("\t", "ascii")])
def test_the_layout_is_told_from_the_numbers(saved, layout, gap, encoding):
    for seed in range(10):
        text, dense, costs = invented(seed, layout)
        instance = read_instance(saved(text.replace("\n", gap), encoding))
        assert instance.partition == (layout == "partition")
        assert instance.costs.tolist() == costs.tolist()
        assert [instance.rows_of(j) for j in range(12)] == [np.flatnonzero(c).tolist() for c in dense.T]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_file_cut_anywhere_is_called_truncated(saved, layout):
    text = invented(1, layout)[0]
    for end in [at for at, letter in enumerate(text[:-1]) if letter.isspace()][1:]:
        with pytest.raises(InputError, match="truncated"):
            read_instance(saved(text[:end]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("0 3", "must begin with the number of rows"),
        ("2 2\n5 five\n", "row 2: 'five' is not a number"),
        ("2 2\n5 nan\n", "'nan' is not a number"),
        ("2 2\n5 99999999999999999999\n", "is beyond"),
        ("3 2\n5 7\n1 1\n0\n1 2\n", "no column covers row 2,"),
        ("2000000000 1\n5 1 1\n", "no column covers rows 2, 3, .* and 1999999989 more"),
        ("2 3\n5 7 9\n1 1\n2 2 4\n", "row 4: .* row 2 lists column 4, but they run from 1 to 3"),
        ("2 3\n5 7 9\n1 1\n2 2 2\n", "row 2 lists column 2 twice"),
        ("2 3\n5 7 -9\n1 1\n2 2 3\n", "column 3 has a negative cost"),
        ("2 3\n5 7 9\n1 1\n2 2 3\n4\n", "row 5: .* more numbers follow"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_instance(saved(text))


def test_the_checker_names_each_fault(saved):
    instance = read_instance(saved("3 3 0\n4 2 0 1\n2.5 1 1\n7 1 2\n"))
    verdict = check_columns(instance, {"columns": [{"column": text} for text in ["1", "2", "2", "4", "x"]]})
    assert verdict.cost is None
    assert [(each.rule, each.item) for each in verdict.violations] == [
        ("repeated_column", "column 2"),
        ("unknown_column", "column 4"),
        ("unknown_column", "column x"),
        ("over_covered", "row 1"),
        ("uncovered", "row 2"),
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("method", ["best", "mip"])
@pytest.mark.parametrize("seed", range(4))
def test_exact_methods_stop_at_the_proved_optimum(saved, layout, method, seed):
    text, dense, _ = invented(seed, layout)
    path = saved(text)
    result = runcut.solve("set-cover", path, method=method, seconds=60, workers=1 + seed % 2)
    assert result.legal
    assert result.cost == result.bound == cheapest(read_instance(path).columns, dense)


def test_a_solution_is_written_checked_and_continued(saved, tmp_path):
    path = saved(invented(2, "by row")[0])
    first = runcut.solve("set-cover", path, method="greedy", out=tmp_path / "out")
    assert first.bound is None
    assert runcut.check("set-cover", path, tmp_path / "out").cost == first.cost
    assert runcut.solve("set-cover", path, method="greedy", start=tmp_path / "out").cost == first.cost


def test_a_partition_that_cannot_exist_is_said_to_be_so(saved):
    result = runcut.solve("set-cover", saved("3 3 0\n1 2 0 1\n1 2 1 2\n1 2 0 2\n"), seconds=60)
    assert not result.legal
    assert any("no choice of columns is legal" in note for note in result.notes)
