"""Output folders that never lose a file of the user's."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from runcut.errors import InputError
from runcut.io.atomic import atomic, write_text

MANIFEST = ".runcut-files.json"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class OutputFolder:
    """A folder whose manifest holds the hash of each file that we wrote, so that we replace only those.

    Creating one refuses at once if any of `names` is in the way, before time is spent on a search.
    """

    def __init__(self, path: Path | str, names: Iterable[str] = ()) -> None:
        self.path = Path(path)
        existing = next(folder for folder in (self.path, *self.path.absolute().parents) if folder.exists())
        if not existing.is_dir():
            raise InputError("is a file, so it cannot hold the output. Choose another --out", existing)
        self._refuse_foreign(names)

    def write(self, files: Mapping[str, str | bytes], *, drop_others: bool = False) -> None:
        """Write all of `files` or none. `drop_others` removes our unedited files of an earlier write."""
        contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
        self._refuse_foreign(contents)
        known = self._manifest()
        written = {name: [_digest(content)] for name, content in contents.items()}
        with ExitStack() as moves:  # files move into place in the given order, once all are written
            for name, content in reversed(contents.items()):
                moves.enter_context(atomic(self.path / name)).write_bytes(content)
            # Both versions count as ours meanwhile, in case the process dies between two moves.
            self._record(known | {name: known.get(name, []) + new for name, new in written.items()})
        if drop_others:
            for name in [name for name in known if name not in contents and self._is_ours(name, known)]:
                (self.path / name).unlink()
                del known[name]
        self._record(known | written)

    def remove(self, names: Iterable[str]) -> None:
        """Delete those of `names` that we wrote and nobody edited."""
        known = self._manifest()
        if ours := [name for name in names if self._is_ours(name, known)]:
            for name in ours:
                (self.path / name).unlink()
            self._record({name: hashes for name, hashes in known.items() if name not in ours})

    def discard(self) -> None:
        """Delete our unedited files, and the folder too if nothing else is in it."""
        if not (self.path / MANIFEST).is_file():
            return
        self.write({}, drop_others=True)
        if [file.name for file in self.path.iterdir()] == [MANIFEST]:
            (self.path / MANIFEST).unlink()
            if not self.path.is_symlink():
                self.path.rmdir()

    def was_edited(self, name: str) -> bool:
        """Whether a file that we wrote has changed since."""
        known = self._manifest()
        return name in known and (self.path / name).exists() and not self._is_ours(name, known)

    def _refuse_foreign(self, names: Iterable[str]) -> None:
        known = self._manifest()
        for name in names:
            if (self.path / name).exists() and not self._is_ours(name, known):
                why = "was edited after runcut wrote it" if name in known else "was not written by runcut"
                raise InputError(f"{why}, so it stays. Move it, or choose another --out", self.path / name)

    def _is_ours(self, name: str, known: Mapping[str, list[str]]) -> bool:
        file = self.path / name
        inside = file.resolve().is_relative_to(self.path.resolve())
        return inside and file.is_file() and _digest(file.read_bytes()) in known.get(name, [])

    def _manifest(self) -> dict[str, list[str]]:
        try:
            return {
                name: list(hashes) for name, hashes in json.loads((self.path / MANIFEST).read_bytes()).items()
            }
        except (OSError, ValueError, AttributeError, TypeError):
            return {}

    def _record(self, known: Mapping[str, list[str]]) -> None:
        write_text(self.path / MANIFEST, json.dumps(known, indent=1, sort_keys=True))
