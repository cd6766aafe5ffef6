"""The problem `set-cover`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from runcut import Problem, Source, Tables, Verdict

if TYPE_CHECKING:
    from runcut_kernels import Random, Selection
    from runcut_set_cover.instance import Instance


class SetCover(Problem["Instance"]):
    """The cheapest columns that cover every row, or in a partition cover each exactly once."""

    name = "set-cover"
    general_methods = False
    sample_input = "sample:cover"
    sample_folder = Path(__file__).with_name("samples")
    move_template = Path(__file__).with_name("templates")
    outputs: ClassVar = {"columns": ["column"]}

    def load(self, source: Source, rules: Any) -> "Instance":
        """Read a file in any of the three layouts."""
        from runcut_set_cover.reader import read_instance

        return read_instance(source.path, source.notes)

    def construct(self, data: "Instance", random: "Random") -> "Selection":
        """A greedy cover."""
        return _completed(data, [])

    def resume(self, data: "Instance", tables: Tables, notes: list[str]) -> "Selection":
        """The earlier columns, completed greedily."""
        from runcut_set_cover.checker import chosen_columns

        chosen, faults = chosen_columns(data, tables)
        if faults:
            notes.append(f"Left out {len(faults)} of the start's columns, which are unknown or repeated.")
        return _completed(data, chosen)

    def tabulate(self, data: "Instance", solution: Any) -> Tables:
        """A row for each chosen column."""
        return {"columns": [_line(data, column) for column in solution.chosen.tolist()]}

    def check(self, data: "Instance", tables: Tables) -> Verdict:
        """Judge the columns, and verify their costs and rows."""
        from runcut_set_cover.checker import check_columns

        return check_columns(data, tables)


def _completed(data: "Instance", chosen: list[int]) -> "Selection":
    from runcut_kernels import Selection, cover_greedily, drop_redundant

    selection = Selection(data.columns, chosen)
    cover_greedily(selection)
    drop_redundant(selection)
    return selection


def _line(data: "Instance", column: int) -> dict[str, Any]:
    cost = float(data.costs[column])
    rows = " ".join(str(row + data.first_row) for row in sorted(data.rows_of(column)))
    return {"column": column + 1, "cost": int(cost) if cost.is_integer() else cost, "rows": rows}
