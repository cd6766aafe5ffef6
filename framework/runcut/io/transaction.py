"""Replacing many files of a folder all or not at all.

The new files are written to a hidden folder first. A journal beside them, which appears in one step, commits
the change, and then they are moved into place. After a kill, the next command that reads or writes the folder
finishes a change that has its journal, and drops one that has not.
"""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from runcut.errors import InputError
from runcut.io.atomic import remove_partials, unwritable, write_bytes
from runcut.io.hashes import fingerprint

PENDING = Path(".runcut-pending")
_JOURNAL = PENDING / "journal"
_LOCK = PENDING / "lock"
_PATIENCE_SECONDS = 60
_DEEPEST = 4  # the levels of folders that one change spans

Changes = Mapping[str, bytes | None]
"""New contents by path within the folder. None deletes a file."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Within it, no other command changes the folder, and no change is half made."""
    from filelock import FileLock, Timeout

    try:
        (folder / PENDING).mkdir(parents=True, exist_ok=True)
        with FileLock(folder / _LOCK, timeout=_PATIENCE_SECONDS):
            try:
                _finish(folder)
                yield
            finally:
                _drop_uncommitted(folder)
    except Timeout:
        raise InputError(
            "is being written by another command. Wait, or choose another --out", folder
        ) from None
    except OSError as error:
        raise unwritable(Path(error.filename2 or folder), error) from error


def replace_files(folder: Path, changes: Changes) -> None:
    """Make all of the changes or none, in a folder that is `locked`."""
    journal = []
    for number, (name, content) in enumerate(changes.items()):
        if content is not None:
            write_bytes(folder / PENDING / str(number), content)
        journal.append({"name": name, "was": fingerprint(folder / name), "goes": content is None})
    write_bytes(folder / _JOURNAL, json.dumps(journal).encode())
    try:
        _finish(folder)
    except KeyboardInterrupt:
        _finish(folder)
        raise


def recover(path: Path) -> None:
    """Finish a change that a killed command left half made in this folder, or in one that holds it."""
    with suppress(
        OSError, RuntimeError, ValueError
    ):  # Whoever reads the path will say what is wrong with it.
        place = path.resolve()
        for folder in [place, *place.parents][:_DEEPEST]:
            if (folder / _JOURNAL).exists():
                with locked(folder):
                    pass


def _finish(folder: Path) -> None:
    """A file that is not as the change found it has been replaced already, or was edited since. It stays."""
    if not (folder / _JOURNAL).exists():
        return
    journal = json.loads((folder / _JOURNAL).read_bytes())
    for number, entry in enumerate(journal):
        file = folder / entry["name"]
        staged = folder / PENDING / str(number)
        if not file.resolve().is_relative_to(folder.resolve()) or fingerprint(file) not in (
            entry["was"],
            None,
        ):
            continue
        if entry["goes"]:
            file.unlink(missing_ok=True)
        elif staged.exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            os.replace(staged, file)
    for touched in sorted(
        {parent for entry in journal for parent in Path(entry["name"]).parents}, reverse=True
    ):
        with suppress(OSError):  # Only an empty folder goes.
            remove_partials(folder / touched)
            if touched.parts:
                (folder / touched).rmdir()
    (folder / _JOURNAL).unlink()


def _drop_uncommitted(folder: Path) -> None:
    if not (folder / _JOURNAL).exists():
        with suppress(OSError):
            for file in sorted((folder / PENDING).iterdir()):
                file.unlink()
            (folder / PENDING).rmdir()
