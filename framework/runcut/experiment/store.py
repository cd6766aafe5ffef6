"""An experiment's folder. A run is finished once its own folder says so; runs.csv only lists them."""

import hashlib
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, fields
from pathlib import Path
from types import TracebackType

from filelock import FileLock, Timeout

from runcut.api.instance import find_problem
from runcut.api.solve import claim
from runcut.errors import InputError
from runcut.experiment.receipts import drop_empty_files, finished_rows, write_run
from runcut.experiment.runs import Report, Row, Run
from runcut.io.atomic import write_text
from runcut.io.folder import OutputFolder
from runcut.tables import csv_text

TABLE = "runs.csv"
_LOCK = ".runcut-lock"
_SEAL = ".runcut-table"  # the table's hash, or `_OPEN` while rows are appended
_OPEN = "open"
_COLUMNS = [field.name for field in fields(Row)]


class Store:
    """Holds the folder's lock, which the system releases however the process ends."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: dict[str, Row] = {}
        self._order: list[str] = []
        self._exits = ExitStack()
        self._open = False

    def __enter__(self) -> "Store":
        OutputFolder(self.path)
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            self._exits.enter_context(FileLock(self.path / _LOCK, blocking=False))
        except Timeout:
            raise InputError(
                "is in use by another command. Wait, or choose another --out", self.path
            ) from None
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        with self._exits, suppress(*([InputError] if error else [])):  # the first error is the cause
            self.seal()

    def expect(self, runs: Sequence[Run]) -> list[Run]:
        """Adds runs to the table, and returns those that are still to do."""
        self._refuse_foreign_table()
        self.rows |= finished_rows(self.path, runs)
        pending = [run for run in runs if run.folder not in self.rows]
        problem = find_problem(runs[0].setup.problem)
        for run in pending:
            if (self.path / run.folder).is_dir():
                drop_empty_files(self.path / run.folder)
                claim(self.path / run.folder, problem.outputs)
        self._order += [run.folder for run in runs]
        if not self._open:
            write_text(self.path / _SEAL, _OPEN)
            self._open = True
            self._rewrite()
        return pending

    def keep(self, run: Run, report: Report) -> None:
        """Write a run's folder, and append its row to the table."""
        try:
            write_run(self.path, run, report)
            self.rows[run.folder] = report.row
            with (self.path / TABLE).open("ab") as table:
                table.write(csv_text([asdict(report.row)]).partition("\n")[2].encode(errors="replace"))
        except (InputError, OSError) as error:
            error.add_note(f"{len(self.rows):,} runs are kept. The same command goes on from there.")
            raise

    def table(self) -> list[Row]:
        """The finished rows, in the order of the plan."""
        return [self.rows[folder] for folder in self._order if folder in self.rows]

    def seal(self) -> None:
        """Puts the table in the order of the plan. From now on, an edit to it is noticed."""
        if self._open:
            self._rewrite()
            write_text(self.path / _SEAL, self._table_hash())
            self._open = False

    def _rewrite(self) -> None:
        text = csv_text([asdict(row) for row in self.table()], _COLUMNS)
        write_text(self.path / TABLE, text.encode(errors="replace").decode())

    def _table_hash(self) -> str:
        return hashlib.sha256((self.path / TABLE).read_bytes()).hexdigest()

    def _refuse_foreign_table(self) -> None:
        table = self.path / TABLE
        seal = self.path / _SEAL
        if not (seal.is_file() and table.is_file()):
            OutputFolder(self.path, [TABLE])
        elif seal.read_text(errors="replace") not in (_OPEN, self._table_hash()):
            raise InputError("was edited after runcut wrote it, so it stays. Move it, and run again", table)
