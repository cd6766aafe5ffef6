"""When the comparison of revisions calls a benchmark slower, and when it may reuse a compiled module."""

from pathlib import Path

import pytest

from benchmarks.compare.racing import time_to
from benchmarks.compare.timing import at_least
from benchmarks.compare.trees import fingerprint


def test_a_few_stalls_neither_make_nor_hide_a_slowdown():
    assert at_least([1.0] * 12 + [3.0] * 8) == 1.0
    assert at_least([1.2] * 16 + [0.5] * 4) == 1.2
    assert at_least([2.0] * 4) == 0  # too few to tell


@pytest.mark.parametrize(
    ("changed", "matters"),
    [("plugins/p/a.pyx", True), ("kernels/k/deep.pxd", True), ("setup.py", True), ("kernels/k/b.pyx", False)],
)
def test_a_module_is_compiled_again_only_if_something_that_it_is_made_of_changed(tmp_path, changed, matters):
    files = {"plugins/p/a.pyx": "from k.b cimport f", "kernels/k/b.pxd": "cimport k.deep"}
    for name, text in (
        files | dict.fromkeys(["kernels/k/deep.pxd", "kernels/k/b.pyx", "setup.py"], "")
    ).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    before = fingerprint(tmp_path, Path("plugins/p/a.pyx"))
    (tmp_path / changed).write_text(files.get(changed, "") + "\n# edited")
    assert (fingerprint(tmp_path, Path("plugins/p/a.pyx")) != before) == matters


def test_the_time_to_a_cost_is_that_of_the_shortest_run_that_gets_there():
    def trace(limit):  # as of annealing, which is good only at its end
        return [(0.1, 900), (0.9 * limit, 100 + 64 / limit)]

    assert time_to(104, trace, 64) == pytest.approx(0.9 * 16)
    assert time_to(900, trace, 64) == 0.1
    assert time_to(100, trace, 64) == float("inf")
