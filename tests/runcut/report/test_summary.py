"""The figures of the summary, its formats, and what it does with a damaged folder."""

import io
import math

import pytest
from markdown_it import MarkdownIt
from rich.console import Console

from runcut.errors import InputError
from runcut.report import write_reports
from runcut.report.curves import convergence, profile
from runcut.report.files import FILES
from runcut.report.formats import as_latex, as_markdown, as_plain
from runcut.report.runs import read_runs
from runcut.report.summary import summarise
from runcut.tables import read_table
from tests.runcut.report.folders import AWKWARD, run, write


def summary_of(folder, *runs):
    return summarise(read_runs(write(folder, runs)), 1.0)


def test_illegal_failed_and_interrupted_runs_are_counted_and_their_costs_never_used(tmp_path):
    summary = summary_of(
        tmp_path,
        run(seed=1, cost=110, best_known=100),
        run(seed=2, cost=130),
        run(seed=3, cost=1, legal=False),
        run(seed=4, cost=None, legal=False, error="MemoryError"),
        run(seed=5, cost=2, stopped="interrupted"),
    )
    (line,) = summary.lines
    assert (line.runs, line.legal, line.illegal, line.failed) == (5, 2, 1, 2)
    assert (line.best, line.mean, line.worst, line.best_gap, line.mean_gap) == (110, 120, 130, 10, 20)
    assert line.stdev == pytest.approx(math.sqrt(200))
    assert "(120)" in as_plain(summary)


def test_without_a_best_known_cost_the_best_of_the_instance_stands_in_and_is_marked(tmp_path):
    summary = summary_of(tmp_path, run(cost=-50), run(method="b", cost=-40), run("other", cost=7))
    assert [line.best_gap for line in summary.lines] == [0, 20, 0]
    assert "(best known -50*)" in as_plain(summary)


def test_time_to_target_counts_the_runs_that_miss_it_and_ignores_illegal_points(tmp_path):
    early, late = [(0.5, 90, 1), (2, 101), (3, 100)], [(1, 150), (6, 100)]
    mostly = [run(trace=early), run(seed=2, trace=late), run(seed=3, cost=120)]
    seldom = [run(method="b"), run(method="b", seed=2, cost=120), run(method="b", seed=3, legal=False)]
    lines = summary_of(tmp_path, *mostly, *seldom).lines
    assert [(line.on_target, line.seconds_to_target) for line in lines] == [(2, 6), (1, None)]


def test_convergence_is_the_median_of_all_runs_and_ends_at_the_checked_costs(tmp_path):
    runs = [
        run(cost=5, trace=[(1, 9), (4, 3)]),
        run(seed=2, cost=7, trace=[(2, 7)]),
        run(seed=3, legal=False),
    ]
    at, median, low, high = convergence(read_runs(write(tmp_path, runs)))["seconds"]
    assert (at, median, low, high) == ([1, 2, 4, 10], [None, 9, 7, 7], [9, 7, 5, 5], [None] * 4)


def test_a_profile_stays_below_100_by_the_runs_that_never_arrive():
    assert profile([2, math.inf, 0, 2]) == [[0, 2], [25, 75]]


@pytest.mark.parametrize(
    "runs",
    [
        [run(legal=False, cost=None, error="Crashed")],
        [run(cost=0), run(method="b", cost=3)],
        [run(trace=[]), run("other", "b", trace=[(0, None)])],
    ],
)
def test_odd_experiments_get_all_their_files(tmp_path, runs):
    assert len(write_reports(write(tmp_path, runs)).lines) == len(runs)
    assert all((tmp_path / name).stat().st_size for name in FILES)


def test_names_stay_text_in_every_format(tmp_path):
    summary = write_reports(write(tmp_path, [run(AWKWARD, "\x1b[2Jb")]))
    assert "\n'=<img" in (tmp_path / "summary.csv").read_text()
    assert read_table(tmp_path / "summary.csv", ["instance"])[0]["instance"] == AWKWARD
    tokens = MarkdownIt("commonmark").enable("table").parse(as_markdown(summary))
    cells = [[(part.type, part.content) for part in token.children] for token in tokens if token.children]
    assert [("text", AWKWARD)] in cells
    escaped = (
        r"\textbar{}{*}a\_b{*} \textbackslash{}x\{\%\}\&\#\$\textasciitilde{}\textasciicircum{}{[}red{]}"
    )
    assert escaped in as_latex(summary)
    summary.print(Console(file=(printed := io.StringIO()), width=40))
    assert AWKWARD in printed.getvalue()
    assert "\x1b" not in printed.getvalue()


@pytest.mark.parametrize("content", ["", "[]", '{"trace": [1]}', '{"trace": [], "neighborhoods": 3}'])
def test_a_damaged_result_loses_only_its_trace(tmp_path, content):
    (write(tmp_path, [run()]) / "run-0" / "result.json").write_text(content)
    summary = summarise(read_runs(tmp_path), 1.0)
    assert (summary.lines[0].best, summary.lines[0].seconds_to_target) == (100, 10)
    assert "No result.json could be read for 1" in summary.notes[-1]


@pytest.mark.parametrize(
    ("runs", "message"),
    [([run(), run()], "row 3: .* twice"), ([run(cost="dear", trace=[])], "row 2: 'dear'")],
)
def test_a_bad_table_is_refused_with_its_row(tmp_path, runs, message):
    with pytest.raises(InputError, match=message):
        write_reports(write(tmp_path, runs))


def test_a_folder_without_runs_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"has no runs\.csv"):
        write_reports(tmp_path)


def test_a_table_that_the_user_edited_is_kept(tmp_path):
    write_reports(write(tmp_path, [run()]))
    (tmp_path / "summary.tex").write_text("mine")
    with pytest.raises(InputError, match="was edited"):
        write_reports(tmp_path)
    assert write_reports(tmp_path, out=tmp_path / "again", target=5).target == 5
    assert (tmp_path / "summary.tex").read_text() == "mine"
