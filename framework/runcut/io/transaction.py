"""Replacing many files of a folder all or not at all.

The new files are written to a hidden folder first, beside links to the old ones and a journal. A failure
puts the old ones back. After a kill, the next command that reads or writes the folder does that.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from runcut.errors import InputError
from runcut.io.atomic import remove_partials, unwritable
from runcut.io.hashes import fingerprint
from runcut.io.twin import out_of_sight, twin_of

PENDING = Path(".runcut-pending")
_JOURNAL, _LOCK = PENDING / "journal", PENDING / "lock"
_PATIENCE_SECONDS = 60
_DEEPEST = 4  # the levels of folders that one change spans

Changes = Mapping[str, bytes | None]
"""New contents by path within the folder. None deletes a file."""


def replace_files(folder: Path, changes: Changes, subfolders: Collection[str] = ()) -> None:
    """Make all of the changes or none. `subfolders` are ours too, though nothing in them may change."""
    root, file = folder.resolve(), folder
    ours = {PENDING, *map(Path, subfolders)} | {up for name in changes for up in Path(name).parents}
    try:
        root.mkdir(parents=True, exist_ok=True)
        with _locked(root):
            _undo(root)
            for number, (name, content) in enumerate(changes.items()):
                file = folder / name
                _stage(root, number, name, content)
            with out_of_sight(root, ours, _JOURNAL) as place:
                try:
                    _write(place / _JOURNAL, json.dumps(_journal(changes)).encode())
                    for number, (name, content) in enumerate(changes.items()):
                        file = folder / name
                        _move(place, number, name, content)
                    (place / _JOURNAL).unlink()
                except BaseException:
                    with suppress(OSError):  # the journal then stays, for the next command
                        _undo(place)
                    raise
                _tidy(place, changes)
    except OSError as error:
        raise unwritable(file, error) from error


def recover(path: Path) -> None:
    """Take back a change that a killed command left half made in this folder, or in one that holds it."""
    with suppress(OSError, RuntimeError, ValueError):  # whoever reads the path will say what is wrong with it
        place = path.resolve()
        for folder in [place, *place.parents][:_DEEPEST]:
            if (folder / _JOURNAL).exists():
                with _locked(folder):
                    _undo(folder)


@contextmanager
def _locked(root: Path) -> Iterator[None]:
    from filelock import FileLock, Timeout

    (root / PENDING).mkdir(exist_ok=True)
    try:
        with FileLock(root / _LOCK, timeout=_PATIENCE_SECONDS):
            try:
                yield
            finally:
                if not (root / _JOURNAL).exists():
                    _clear(root)
    except Timeout:
        raise InputError("is being written by another command. Wait, or choose another --out", root) from None
    finally:
        with suppress(OSError):
            if not (root / _JOURNAL).exists():
                (root / _LOCK).unlink(missing_ok=True)
                (root / PENDING).rmdir()


def _journal(changes: Changes) -> dict[str, str | None]:
    return {name: None if new is None else hashlib.sha256(new).hexdigest() for name, new in changes.items()}


def _stage(root: Path, number: int, name: str, content: bytes | None) -> None:
    if content is not None:
        _write(root / PENDING / f"new-{number}", content)
    if (root / name).is_file():
        try:
            os.link(root / name, root / PENDING / f"old-{number}")
        except OSError:
            shutil.copy2(root / name, root / PENDING / f"old-{number}")


def _write(file: Path, content: bytes) -> None:
    with file.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _move(root: Path, number: int, name: str, content: bytes | None) -> None:
    if content is None:
        (root / name).unlink(missing_ok=True)
    else:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        os.replace(root / PENDING / f"new-{number}", root / name)


def _undo(root: Path) -> None:
    """A file that is not as the change left it was not reached, or was edited since. It stays."""
    try:
        journal = dict(json.loads((root / _JOURNAL).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):  # nothing moves before the journal is whole
        journal = {}
    journal = {name: new for name, new in journal.items() if (root / name).resolve().is_relative_to(root)}
    for number, (name, new) in enumerate(journal.items()):
        file, old = root / name, root / PENDING / f"old-{number}"
        if (root / PENDING / f"new-{number}").exists() or fingerprint(file) != new:
            continue
        if old.exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(old, spare := root / PENDING / "spare")  # the link stays, should this be cut short
            os.replace(spare, file)
        else:
            file.unlink(missing_ok=True)
    _tidy(root, journal)
    (root / _JOURNAL).unlink(missing_ok=True)
    _clear(root)


def _clear(root: Path) -> None:
    with suppress(OSError):
        for file in (root / PENDING).iterdir():
            if file.name != _LOCK.name:
                file.unlink()
    if root.name:
        shutil.rmtree(twin_of(root), ignore_errors=True)


def _tidy(root: Path, names: Collection[str]) -> None:
    """Remove the scratch files of killed commands, and the folders that are empty now."""
    for folder in sorted({up for name in names for up in Path(name).parents}, reverse=True):
        with suppress(OSError):
            remove_partials(root / folder)
            if folder.parts:
                (root / folder).rmdir()
