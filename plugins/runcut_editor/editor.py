"""A folder that is open for editing, with its history."""

import datetime
from os import PathLike
from pathlib import Path
from typing import Self

from runcut import InputError
from runcut.messages import some, suggest
from runcut_editor.model.draft import Draft
from runcut_editor.store.cells import Cells, all_cells, changed_cells, with_cells
from runcut_editor.store.folder import digest, home_of, open_folder
from runcut_editor.store.journal import Journal, Step


class ChangedOnDisk(InputError):
    """Something else wrote to the folder, which a save would overwrite."""


class Editor:
    """A plan or a solution that is open for editing. Use it in a `with` statement, or `close` it.

    Every step is on disk at once, in a journal within the folder, and the next editor goes on from there. The
    folder's own files change only at `save`.

    Args:
        folder: That of a plan, or of a solution of `vehicles`, `crews`, `vehicle-crew` or `rostering`.

    Attributes:
        folder: The folder.
        draft: The plan as it is now.
        notes: What the user should know of how it was opened.
    """

    draft: Draft

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = home_of(Path(folder))
        self._journal = Journal(self.folder)
        try:
            self.reload()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the folder. Unsaved edits stay in its journal."""
        self._journal.close()

    @property
    def saved(self) -> Draft:
        """The plan as the folder has it."""
        return self._files.draft

    @property
    def has_unsaved(self) -> bool:
        """Whether the draft differs from that."""
        return self._journal.has_unsaved

    @property
    def done(self) -> list[str]:
        """The labels of the steps that can be undone, the latest last."""
        return self._journal.labels[: self._journal.position]

    @property
    def undone(self) -> list[str]:
        """The labels of the steps that can be redone, the next first."""
        return self._journal.labels[self._journal.position :]

    @property
    def scenarios(self) -> list[str]:
        """The names of the scenarios."""
        return self._journal.scenarios

    def record(self, draft: Draft, label: str = "Edit") -> None:
        """Go on from an edited draft, as one step that can be undone."""
        before, after = changed_cells(self.draft, draft)
        if after:
            self._journal.add(Step(label, before, after), self._saved_cells)
            self.draft = draft

    def undo(self) -> None:
        """Take back the latest step."""
        if not self.done:
            raise InputError("there is nothing to undo")
        position = self._journal.position - 1
        self._move(position, self._journal.step(position).before)

    def redo(self) -> None:
        """Make again the step that was undone last."""
        if not self.undone:
            raise InputError("there is nothing to redo")
        position = self._journal.position
        self._move(position + 1, self._journal.step(position).after)

    def keep(self, name: str) -> None:
        """Keep the draft as a scenario, under a name that no other has."""
        if not name.strip() or name in self.scenarios:
            raise InputError(
                f"there is a scenario '{name}' already" if name.strip() else "a scenario needs a name"
            )
        self._journal.keep(name, all_cells(self.draft))

    def scenario(self, name: str) -> Draft:
        """A scenario as a draft. `record` makes it the present one."""
        wanted = self._journal.scenario(self._known(name))
        present = all_cells(self.draft)
        if _days_of(wanted) != _days_of(present):
            raise InputError(f"the scenario '{name}' has other service days than the plan has now")
        keys = wanted.keys() | present.keys()
        return with_cells(
            self.draft, {key: wanted.get(key) for key in keys if wanted.get(key) != present.get(key)}
        )

    def forget(self, name: str) -> None:
        """Delete a scenario."""
        self._journal.keep(self._known(name), None)

    def save(self) -> list[str]:
        """Write the tables, the report, the workbook and the exports, all or not at all.

        Returns:
            Remarks, such as what an export had to leave out.

        Raises:
            InputError: If the folder cannot be written, or has changed since it was opened. `reload` then
                opens it again, and keeps the unsaved edits as a scenario.
        """
        now = digest(self.folder)
        names = now.keys() | self._digest.keys()
        if changed := sorted(name for name in names if now.get(name) != self._digest.get(name)):
            raise ChangedOnDisk(f"the folder has changed since it was opened, in {some(changed)}")
        notes = self._files.save(self.draft)
        self._read()
        self._journal.restart(self._saved_cells, keep_steps=True)
        self.draft = self.saved
        return notes

    def reload(self) -> None:
        """Read the folder again. If it has changed, any unsaved edits become a scenario."""
        self._read()
        self.notes = list(self._files.notes)
        journal = self._journal
        earlier = journal.saved
        unsaved = journal.unsaved
        if earlier == self._saved_cells:
            self.draft = with_cells(self.saved, unsaved)
            self.notes += ["The edits that were not saved last time are still here."] * bool(unsaved)
            return
        if unsaved:
            name = f"Unsaved edits of {datetime.datetime.now():%Y-%m-%d %H:%M:%S}"
            journal.keep(
                name, {key: value for key, value in (earlier | unsaved).items() if value is not None}
            )
            self.notes.append(f"The folder has changed. Your work is kept as the scenario '{name}'.")
        journal.restart(self._saved_cells, keep_steps=False)
        self.draft = self.saved

    def _read(self) -> None:
        self._files = open_folder(self.folder)
        self._digest = digest(self.folder)
        self._saved_cells = all_cells(self.saved)

    def _move(self, position: int, cells: Cells) -> None:
        draft = with_cells(self.draft, cells)
        self._journal.move(position, cells, self._saved_cells)
        self.draft = draft

    def _known(self, name: str) -> str:
        if name not in self.scenarios:
            raise InputError(f"there is no scenario '{name}'. {suggest(name, self.scenarios)}")
        return name


def _days_of(cells: Cells) -> set[str]:
    return {key.split("\t")[1] for key in cells}
