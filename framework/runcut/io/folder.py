"""Output folders that never lose a file of the user's."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path

from runcut.errors import InputError
from runcut.io.atomic import unwritable
from runcut.io.hashes import MANIFEST, fingerprint
from runcut.io.transaction import locked, recover, replace_files

Files = Mapping[str, str | bytes]


class OutputFolder:
    """A folder whose manifest holds the hash of each file that we wrote, so that we replace only those.

    Creating one refuses at once if any of `names` is in the way, before time is spent on a search. That is
    so if we did not write it, if it was edited, or if another program holds it open.

    Args:
        path: The folder.
        names: The files that are to be written.
        takes_over: Whether a file that is in the way is replaced all the same. A copy then stays in the
            subfolder `replaced`. That is for a program that has read those files, and writes them back.
    """

    def __init__(self, path: Path | str, names: Iterable[str] = (), *, takes_over: bool = False) -> None:
        self._takes_over = takes_over
        self.path = Path(path)
        existing = next(folder for folder in (self.path, *self.path.absolute().parents) if folder.exists())
        self._existing = existing
        if not existing.is_dir():
            raise InputError("is a file, so it cannot hold the output. Choose another --out", existing)
        recover(self.path)
        self._require_free(names)

    def write(self, files: Files, *, drop_others: bool = False, drop: Collection[str] = ()) -> None:
        """Write all of `files` or none, and with them delete unedited files of an earlier write.

        Those are the ones in `drop`, or with `drop_others` all.
        """
        with locked(self.path):
            replace_files(self.path, self._changes(files, self._manifest() if drop_others else drop))

    def write_tree(self, folders: Callable[[], Mapping[str, Files]]) -> None:
        """Replace what we wrote in several folders, all or not at all.

        Args:
            folders: Gives the new files by their folder's path in this one, which is itself ".". A folder
                with no files goes, unless it holds some of the user's. It is called once no other command
                can write here.
        """
        with locked(self.path):
            changes: dict[str, bytes | None] = {}
            for place, files in folders().items():
                folder = OutputFolder(self.path / place, takes_over=self._takes_over)
                own = folder._changes(files, folder._manifest())
                changes |= {Path(place, name).as_posix(): content for name, content in own.items()}
            replace_files(self.path, changes)

    def remove(self, names: Iterable[str]) -> None:
        """Delete those of `names` that we wrote and nobody edited."""
        self.write({}, drop=list(names))

    def wrote(self, name: str) -> bool:
        """Whether we wrote a file of this name that is still there."""
        return name in self._manifest() and (self.path / name).exists()

    def was_edited(self, name: str) -> bool:
        """Whether a file that we wrote has changed since."""
        known = self._manifest()
        return name in known and (self.path / name).exists() and not self._is_ours(name, known)

    def require_closed(self) -> None:
        """Refuse now if the folder cannot be written, or another program holds one of our files open."""
        try:
            tempfile.TemporaryFile(dir=self._existing).close()
        except OSError as error:
            raise unwritable(self.path, error) from error
        known = self._manifest()
        self._require_free(name for name in known if self._is_ours(name, known))

    def _changes(self, files: Files, dropped: Collection[str]) -> dict[str, bytes | None]:
        contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
        self._require_free(contents)
        known = self._manifest()
        gone = [
            name
            for name in dropped
            if name not in contents and (self._is_ours(name, known) or self._may_take_over(name))
        ]
        taken = (self.path / name for name in (*contents, *gone) if not self._is_ours(name, known))
        copies = {
            f"replaced/{fingerprint(file)!s:.8}-{file.name}": file.read_bytes()
            for file in taken
            if file.is_file()
        }
        if not contents and not gone:
            return {}
        kept = {name: known[name] for name in known if name not in gone and (self.path / name).exists()}
        kept |= {name: [hashlib.sha256(content).hexdigest()] for name, content in contents.items()}
        manifest = json.dumps(kept, indent=1, sort_keys=True).encode() if kept else None
        return {**dict.fromkeys(gone), MANIFEST: manifest, **contents, **copies}

    def _require_free(self, names: Iterable[str]) -> None:
        known = self._manifest()
        for name in names:
            if not (file := self.path / name).exists():
                continue
            if not (self._is_ours(name, known) or self._may_take_over(name)):
                why = "was edited after runcut wrote it" if name in known else "was not written by runcut"
                raise InputError(f"{why}, so it stays. Move it, or choose another --out", file)
            try:
                os.replace(file, file)  # changes nothing, but Windows refuses it while the file is open
            except OSError as error:
                raise unwritable(file, error) from error

    def _may_take_over(self, name: str) -> bool:
        file = self.path / name
        return self._takes_over and file.is_file() and file.resolve().is_relative_to(self.path.resolve())

    def _is_ours(self, name: str, known: Mapping[str, list[str]]) -> bool:
        file = self.path / name
        inside = file.resolve().is_relative_to(self.path.resolve())
        return inside and file.is_file() and fingerprint(file) in known.get(name, [])

    def _manifest(self) -> dict[str, list[str]]:
        try:
            return {
                name: list(hashes) for name, hashes in json.loads((self.path / MANIFEST).read_bytes()).items()
            }
        except (OSError, ValueError, AttributeError, TypeError):
            return {}


def is_as_written(path: Path) -> bool:
    """Whether it is a folder that holds just the files that we wrote, unedited."""
    known = (folder := OutputFolder(path))._manifest()
    names = {file.name for file in path.iterdir()} - {MANIFEST}
    return names == known.keys() and all(folder._is_ours(name, known) for name in names)
