"""Frames in and out, and results that pickle, show and plot themselves."""

import datetime
import io
import pickle

import pandas as pd
import polars as pl
import pytest

import runcut
from tests.inputs.cases import PROBLEMS, TABLES, TOWN, write_input

BUDGET = {"evaluations": 2000}
READERS = {
    "pandas": lambda text: pd.read_csv(
        io.StringIO(text), dtype={"trip": str}, keep_default_na=False, na_values=""
    ),
    "polars": lambda text: pl.read_csv(
        io.StringIO(text), schema_overrides={"trip": pl.String} if "trip," in text else None
    ),
    "rows": lambda text: pl.read_csv(io.StringIO(text), infer_schema=False).to_dicts(),
}


@pytest.mark.parametrize("library", READERS)
@pytest.mark.parametrize("problem", ["vehicle-crew", "rostering"])
def test_frames_and_rows_give_what_files_give(tmp_path, problem, library):
    tables = {name: READERS[library](text) for name, text in TABLES[problem].items()}
    result = runcut.solve(problem, tables, **BUDGET)
    assert result.csv == runcut.solve(problem, write_input(tmp_path / "input", problem), **BUDGET).csv
    frames = result.frames()
    assert {type(own) for own in frames.values()} == {pd.DataFrame if library == "pandas" else pl.DataFrame}
    assert runcut.check(problem, tables, frames).cost == result.cost
    assert runcut.solve(problem, tables, start=frames, evaluations=0).cost == result.cost


def test_times_are_real_on_the_way_in_and_out():
    trips = READERS["pandas"](TOWN["trips"]).set_index("trip")
    for column in ("start", "end"):
        trips[column] = pd.to_timedelta(trips[column] + ":00") + pd.Timedelta(hours=12)
    tables = {name: READERS["polars"](TOWN[name]).lazy() for name in ("places", "deadheads")}
    result = runcut.solve("vehicles", tables | {"trips": trips}, **BUDGET)
    blocks = result.frame("blocks", "pandas").set_index("trip")
    assert blocks["end"].sort_index().tolist() == trips["end"].sort_index().tolist()
    assert result.frame("blocks", "polars")["end"].max() == datetime.timedelta(hours=26, minutes=45)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"trips": READERS["rows"](TOWN["trips"].replace("13:45", "soon"))}, r"^trips\.csv, row 6: .*soon"),
        ({"trips": 5}, "^trips: should be a data frame"),
        ({"../trips": []}, "no name for a table"),
    ],
)
def test_a_fault_names_the_table_and_its_row(tables, message):
    with pytest.raises(runcut.InputError, match=message):
        runcut.load("vehicles", tables)


def test_a_table_that_is_not_read_is_noted():
    tables = {name: READERS["rows"](text) for name, text in TOWN.items()} | {"weather": [{"rain": 1}]}
    [note] = [note for note in runcut.load("vehicles", tables).notes if "weather" in note]
    assert "runcut-" not in note


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_result_survives_pickling_and_is_a_start(tmp_path, problem):
    result = runcut.solve(problem, write_input(tmp_path / "input", problem), evaluations=200)
    twin = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert (twin.cost, twin.files(), twin._repr_html_()) == (
        result.cost,
        result.files(),
        result._repr_html_(),
    )
    assert set(twin.frames("pandas")) == set(result.tables)
    again = runcut.solve(result.instance, start=twin, method=twin.method, evaluations=0)
    assert again.cost == pytest.approx(result.cost)


@pytest.mark.parametrize("problem", [*TABLES, "bdsp"])
def test_a_result_plots_its_schedule_and_convergence(tmp_path, problem):
    result = runcut.solve(problem, write_input(tmp_path / "input", problem), evaluations=200)
    [bars] = result.plot_schedule().data
    rows = [row for row in result.tables[list(result.instance.problem.outputs)[-1]] if row["start"]]
    assert len(bars.x) == len(rows) > 0
    assert min(bars.x) > 0
    assert len(result.plot_convergence().data[0].y) == sum(
        not point.violation for point in result.search.trace
    )


def test_users_text_stays_text(tmp_path):
    result = runcut.solve(
        "crews", write_input(tmp_path / "input", "crews"), set={"max_worked": "0:30"}, **BUDGET
    )
    assert "&lt;b&gt;" in result._repr_html_()
    assert not any("<b>" in text for text in result.plot_schedule().data[0].hovertext)


def test_an_experiment_takes_a_dict_and_gives_a_frame_each_time(own_registry):
    def nothing(chains, random):
        return []

    methods = {"mine": {"use": "alns", "destroy": [nothing, "random-removal"]}}
    study = {"problem": "crews", "instances": ["sample:town"], "methods": methods, "seeds": range(2)}
    study["rules"] = "standard"
    study["stop"] = {"evaluations": 20, "target": 1}
    frames = [runcut.run_experiment(study).frame("pandas") for _ in range(2)]
    assert frames[0]["cost"].tolist() == frames[1]["cost"].tolist()
    assert (frames[0]["seed"].tolist(), frames[0]["legal"].all()) == ([0, 1], True)
