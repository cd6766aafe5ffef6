"""The edits of one folder, in an SQLite file that a kill leaves whole."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from runcut import InputError
from runcut_editor.store.cells import Cells

FILE = ".runcut-edits.sqlite"
_TABLES = """
create table if not exists facts (name text primary key, value text);
create table if not exists unsaved (key text primary key, value text);
create table if not exists steps (number integer primary key, label text, before text, after text);
create table if not exists scenarios (name text primary key, cells text);
"""


class Step(NamedTuple):
    """One edit: what it is called, and its cells as they were before and after it."""

    label: str
    before: Cells
    after: Cells


class Journal:
    """What was saved last, the cells that differ from that, the steps to undo and redo, and the scenarios.

    Each method that writes does all of it or nothing. Only one journal of a folder can be open.
    """

    def __init__(self, folder: Path) -> None:
        self._file = folder / FILE
        self._lock = FileLock(self._file.with_suffix(".lock"), thread_local=False)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise InputError("is open in another editor. Use that one, or stop it first", folder) from None
        except OSError as error:
            raise InputError(f"cannot be edited: {error.strerror}", folder) from None
        self._database = sqlite3.connect(self._file, check_same_thread=False)
        try:
            self._database.executescript(_TABLES)
        except sqlite3.Error as error:
            self._database.close()
            self._lock.release()
            raise InputError(f"cannot be used: {error}. If it is damaged, move it away", self._file) from None

    def close(self) -> None:
        """Let go of the folder. A journal that holds nothing leaves no file."""
        is_empty = not (self.labels or self.scenarios or self.unsaved)
        self._database.close()
        if is_empty:
            self._file.unlink(missing_ok=True)
        self._lock.release()

    @property
    def saved(self) -> Cells:
        """The cells of the folder as it was last opened or saved."""
        return self._fact("saved", {})

    @property
    def unsaved(self) -> Cells:
        """The cells that differ from those."""
        return {key: json.loads(value) for key, value in self._database.execute("select * from unsaved")}

    @property
    def has_unsaved(self) -> bool:
        """Whether any do."""
        return bool(self._database.execute("select 1 from unsaved").fetchone())

    @property
    def position(self) -> int:
        """The number of steps that are done. The others are undone."""
        return self._fact("position", 0)

    @property
    def labels(self) -> list[str]:
        """Those of all steps, in order."""
        return [label for (label,) in self._database.execute("select label from steps order by number")]

    @property
    def scenarios(self) -> list[str]:
        """Their names, the oldest first."""
        return [name for (name,) in self._database.execute("select name from scenarios order by rowid")]

    def step(self, number: int) -> Step:
        """A step, counted from 0."""
        query = "select label, before, after from steps where number = ?"
        label, before, after = self._database.execute(query, [number]).fetchone()
        return Step(label, json.loads(before), json.loads(after))

    def scenario(self, name: str) -> Cells:
        """All cells of a scenario."""
        return json.loads(
            self._database.execute("select cells from scenarios where name = ?", [name]).fetchone()[0]
        )

    def add(self, step: Step, saved: Cells) -> None:
        """Note a new step. Those that were undone can no longer be redone."""
        position = self.position
        with self._writing() as database:
            database.execute("delete from steps where number >= ?", [position])
            row = position, step.label, json.dumps(step.before), json.dumps(step.after)
            database.execute("insert into steps values (?, ?, ?, ?)", row)
            self._move(position + 1, step.after, saved)

    def move(self, position: int, cells: Cells, saved: Cells) -> None:
        """Note that a step was undone or redone, which gave these cells."""
        with self._writing():
            self._move(position, cells, saved)

    def keep(self, name: str, cells: Cells | None) -> None:
        """Keep a scenario, or with None forget it."""
        with self._writing() as database:
            database.execute("delete from scenarios where name = ?", [name])
            if cells is not None:
                database.execute("insert into scenarios values (?, ?)", [name, json.dumps(cells)])

    def restart(self, saved: Cells, keep_steps: bool) -> None:
        """Note what the folder holds now. Nothing is unsaved after this."""
        with self._writing() as database:
            self._set("saved", saved)
            database.execute("delete from unsaved")
            if not keep_steps:
                database.execute("delete from steps")
                self._set("position", 0)

    def _move(self, position: int, cells: Cells, saved: Cells) -> None:
        self._set("position", position)
        self._database.executemany("delete from unsaved where key = ?", [[key] for key in cells])
        differing = [(key, json.dumps(value)) for key, value in cells.items() if value != saved.get(key)]
        self._database.executemany("insert into unsaved values (?, ?)", differing)

    def _fact(self, name: str, default: Any) -> Any:
        row = self._database.execute("select value from facts where name = ?", [name]).fetchone()
        return json.loads(row[0]) if row else default

    def _set(self, name: str, value: Any) -> None:
        self._database.execute("insert or replace into facts values (?, ?)", [name, json.dumps(value)])

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._database as database:
                yield database
        except sqlite3.Error as error:
            raise InputError(f"cannot be written ({error}), so this step was not made", self._file) from None
