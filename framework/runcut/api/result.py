"""A checked solution, and the folder that it is written to."""

import json
import math
import os
import pickle
from dataclasses import asdict, dataclass, field, fields, replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from runcut.api.budget import Budget
from runcut.api.display import html_list, html_table
from runcut.api.edits import digests
from runcut.api.frames import frame_of
from runcut.api.instance import Instance, Place
from runcut.api.provenance import versions
from runcut.api.search import Outcome
from runcut.api.stored import FORMAT, RESULT, earlier_files, from_csv
from runcut.api.workbook_index import WORKBOOK
from runcut.api.workbooks import WorkbookEntry, results_workbook
from runcut.config import Method
from runcut.errors import InputError, suggest
from runcut.io.folder import OutputFolder
from runcut.problem import Tables, Verdict, Violation
from runcut.tables import other_encoding

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, repr=False)
class Result:
    """What `solve` returns. The cost, the violations and legality are the checker's.

    It can be pickled. That leaves out `search.best`, which lives in native memory; give the result itself as
    a `start`.
    """

    instance: Instance
    method: Method
    budget: Budget
    search: Outcome
    tables: Tables
    csv: dict[str, str]
    """The tables as they were checked, by file name."""
    verdict: Verdict
    bound: float | None
    notes: list[str]
    seconds: float
    bound_covers: tuple[str, str] = ("all", "")
    """A word for the solutions that the bound holds for, and a phrase for those that it leaves out."""
    _rendered: dict[str, str | bytes] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return (
            f"Result({self.instance.problem.name}, legal={self.legal}, cost={self.cost}, bound={self.bound})"
        )

    def _repr_html_(self) -> str:
        state = "Legal" if self.legal else "<b>Not legal</b>"
        gap = None if self.gap is None else f"{self.gap:.2%}"
        figures = {"cost": self.cost, "bound": self.bound, "gap": gap, "seconds": self.seconds} | self.metrics
        return (
            f"<p><b>{escape(self.instance.problem.name)}</b> by {escape(self.method.name)}. {state}.</p>"
            + html_table((name.replace("_", " "), own) for name, own in figures.items() if own is not None)
            + html_list("Violations", self.violations)
            + html_list("Notes", self.notes)
            + html_list("Tables", [f"{name}: {len(rows):,} rows" for name, rows in self.tables.items()])
        )

    def __getstate__(self) -> dict[str, Any]:
        instance = self.instance
        rendered = self._rendered
        try:
            pickle.dumps(instance.data)
        except (TypeError, AttributeError, pickle.PicklingError):  # it holds native memory
            instance = replace(instance, data=None)
            rendered = self._render()
        return vars(self) | {
            "instance": instance,
            "method": self.method.recorded(),
            "search": replace(self.search, best=None, error=None),
            "tables": {name: [dict(row) for row in rows] for name, rows in self.tables.items()},
            "_rendered": rendered,
        }

    def frame(self, table: str, library: str | None = None) -> Any:
        """One table as a data frame. Times are durations since midnight, and dates are dates.

        Args:
            table: The table's name, as in `tables`.
            library: "polars" or "pandas". By default that of the input's frames, or else Polars.
        """
        problem = self.instance.problem
        library = library or self.instance.library or "polars"
        return frame_of(self._rows(table), library, problem.time_columns, problem.outputs.get(table, ()))

    def frames(self, library: str | None = None) -> dict[str, Any]:
        """Every table by name, as `frame` gives it."""
        return {table: self.frame(table, library) for table in self.tables}

    def plot_schedule(self, table: str | None = None) -> "Figure":
        """A Gantt chart of a table that has a `start` and an `end`. By default it is the last output."""
        from runcut.api import plots

        outputs = self.instance.problem.outputs
        rows = self._rows(table := table or list(outputs)[-1])
        lane, *_, label = outputs.get(table) or [*(rows[0] if rows else ""), "", ""][:2]
        return plots.schedule(rows, lane, label)

    def plot_convergence(self) -> "Figure":
        """The best legal cost against time, and the bound."""
        return replace(self.search, bound=self.bound).plot_convergence()

    def _rows(self, table: str) -> Any:
        if table not in self.tables:
            raise InputError(f"there is no table '{table}'. {suggest(table, self.tables)}")
        return self.tables[table]

    def _render(self) -> dict[str, str | bytes]:
        if self._rendered is not None:
            return self._rendered
        with other_encoding(self.instance.options.get("encoding")):
            return dict(self.instance.problem.render(self.instance.data, self))

    @property
    def stored_tables(self) -> Tables:
        """The tables that define it, with every cell as text, as they would be read from their files."""
        return from_csv(self.instance.problem, self.csv)

    @property
    def legal(self) -> bool:
        """Whether the checker found no violation."""
        return self.verdict.legal

    @property
    def cost(self) -> float | None:
        """The checker's cost, or None if the tables are too broken to be priced."""
        return self.verdict.cost

    @property
    def gap(self) -> float | None:
        """The share of a legal cost that a better solution could save at most."""
        if self.bound is None or self.cost is None or not self.legal:
            return None
        if self.cost == 0:
            return 0.0 if self.bound == 0 else None
        return (self.cost - self.bound) / abs(self.cost)

    @property
    def violations(self) -> list[Violation]:
        """Each broken rule."""
        return list(self.verdict.violations)

    @property
    def metrics(self) -> dict[str, float]:
        """The figures of the search and of the checker, by name."""
        return {**self.search.metrics, **self.verdict.metrics}

    def record(self) -> dict[str, Any]:
        """The content of `result.json`, but for the list of files."""
        instance = self.instance
        search = self.search
        record = {
            "format": FORMAT,
            "problem": instance.problem.name,
            "method": self.method.name,
            "rules": instance.rules_name,
            "seed": self.budget.seed,
            "legal": self.legal,
            "cost": self.cost,
            "bound": self.bound,
            "bound_covers": None if self.bound is None else self.bound_covers[0],
            "seconds": round(self.seconds, 3),
            "evaluations": search.evaluations,
            "stopped": search.stopped,
            "metrics": self.metrics,
            "violations": [
                {own.name: getattr(fault, own.name) for own in fields(Violation)} for fault in self.violations
            ],
            "notes": self.notes,
            "date": instance.date and instance.date.isoformat(),
            "input": {
                "path": instance.input,
                **({"found_at": os.path.abspath(instance.input)} if os.path.exists(instance.input) else {}),
                "sha256": instance.sha256,
                "options": dict(instance.options),
            },
            **digests(instance.problem, self.tables),
            "settings": {
                "rules": instance.rules.model_dump(mode="json", by_alias=True),
                "method": self.method.resolved(),
                "budget": asdict(self.budget),
            },
            "versions": versions(),
            "neighborhoods": {name: counts._asdict() for name, counts in search.neighborhoods.items()},
            "trace": [point._asdict() for point in search.trace],
        }
        return _plain(record | ({"weights": [*map(asdict, search.weights)]} if search.weights else {}))

    def files(self, *, rendered: bool = True, workbook: bool = False) -> dict[str, str | bytes]:
        """The solution folder's content, by file name, with or without the files of `Problem.render`."""
        files: dict[str, str | bytes] = {**self.csv}
        if rendered:
            files |= self._render()
        if workbook:
            files[WORKBOOK] = results_workbook([WorkbookEntry(self.instance, self.tables)])
        text = json.dumps(self.record() | {"files": list(files)}, indent=1, allow_nan=False)
        return files | {RESULT: text + "\n"}

    def write(self, out: Place, *, workbook: bool = False) -> None:
        """Write all files or none. It replaces only unedited files of runcut's own."""
        files = self.files(workbook=workbook)
        folder = OutputFolder(Path(out))
        is_input = Path(self.instance.input).resolve() == Path(out).resolve()
        folder.write(files, drop=() if is_input else earlier_files(Path(out)))


def _plain(value: Any) -> Any:
    """As strict JSON can hold it: no NumPy scalar, infinity or NaN."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
