"""The checker's second opinion on the cells that a solution derives."""

import pytest

import runcut
from runcut.tables import clock, parse_clock
from tests.inputs.cases import TABLES, write_input

RIGHT = {("d1",): {"paid": 440, "start": "6:00"}, ("d2",): {"paid": 300, "start": "7:00"}}


def found(rows, **options):
    return [(v.item, v.message) for v in runcut.find_discrepancies("t", rows, ["duty"], RIGHT, **options)]


def test_a_wrong_cell_is_named_and_a_respelled_or_absent_one_is_not():
    rows = [{"duty": "d1", "paid": "440.0", "start": "06:00:00"}, {"duty": "d2", "paid": "301"}]
    assert found(rows) == [("t, duty d2", "has paid '301', which should be '300'")]


def test_a_whole_table_has_each_row_once():
    rows = [{"duty": "d1"}, {"duty": "d1"}, {"duty": "d3"}]
    assert not found(rows)
    assert [item for item, _ in found(rows, whole=True)] == ["t, duty d1", "t, duty d3", "t, duty d2"]


def spoilt(cell):
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell + 7
    try:
        return clock(parse_clock(cell) + 7) if ":" in str(cell) else None
    except ValueError:
        return None


@pytest.mark.parametrize("problem", TABLES)
def test_no_wrong_time_or_figure_in_any_table_passes_as_legal(problem, tmp_path, monkeypatch):
    instance = runcut.load(problem, write_input(tmp_path, problem))
    good, tabulate = runcut.solve(instance, evaluations=300), instance.problem.tabulate
    assert not [v for v in good.violations if v.rule == "table"]
    cells = {
        (name, column): at
        for name, rows in good.tables.items()
        for at, row in enumerate(rows)
        for column, cell in row.items()
        if spoilt(cell) is not None and column not in instance.problem.outputs.get(name, ())
    }
    assert cells
    for (name, column), at in cells.items():

        def faulty(data, solution, name=name, column=column, at=at):
            tables = {key: [dict(row) for row in rows] for key, rows in tabulate(data, solution).items()}
            if at < len(tables[name]) and spoilt(tables[name][at].get(column)) is not None:
                tables[name][at][column] = spoilt(tables[name][at][column])
            return tables

        monkeypatch.setattr(instance.problem, "tabulate", faulty)
        result = runcut.solve(instance, evaluations=300)
        assert len(result.violations) > len(good.violations), (name, column)


def test_figures_that_an_edit_has_outdated_are_a_note(tmp_path):
    town, out = write_input(tmp_path / "town", "crews"), tmp_path / "out"
    runcut.solve("crews", town, evaluations=300, out=out)
    header, first, *rest = (out / "events.csv").read_text(encoding="utf-8").splitlines()
    (out / "events.csv").write_text("\n".join([header, *rest]), encoding="utf-8")
    assert {violation.rule for violation in runcut.check("crews", town, out).violations} == {"table"}
    header, first, *rest = (out / "duties.csv").read_text(encoding="utf-8").splitlines()
    alone = "new," + first.partition(",")[2]
    (out / "duties.csv").write_text("\n".join([header, alone, *rest]), encoding="utf-8")
    assert "table" not in {violation.rule for violation in runcut.check("crews", town, out).violations}
