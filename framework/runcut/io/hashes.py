"""The files of an input, and hashes that tell whether it has changed."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

MANIFEST = ".runcut-files.json"
"""The file in which an output folder lists what we wrote."""
_OUTPUT_MARKS = {MANIFEST, ".runcut-lock"}
_MOST_FILES = 2000
_MOST_BYTES = 1 << 30


def fingerprint(path: Path, others: Iterable[Path] = ()) -> str | None:
    """The SHA-256 of a file, or of the names and hashes of the files directly in a folder.

    `others` are further files of the same input. They count with their paths from it.
    """
    try:
        if path.is_file():
            with path.open("rb") as file:
                own = hashlib.file_digest(file, "sha256").hexdigest()
        else:
            own = _of_listing({file.name: fingerprint(file) for file in top_files(path)})
    except OSError:
        return None
    base = path.absolute() if path.is_dir() else path.absolute().parent
    named = {Path(os.path.relpath(file, base)).as_posix(): fingerprint(file) for file in others}
    return _of_listing({"": own, **dict(sorted(named.items()))}) if named else own


def fingerprint_files(files: Mapping[str, str]) -> str:
    """The fingerprint that a folder of these texts, by file name, will have."""
    return _of_listing({name: hashlib.sha256(files[name].encode()).hexdigest() for name in sorted(files)})


def is_solution(folder: Path) -> bool:
    """Whether runcut wrote a solution to the folder. Its tables have more columns than any reader needs."""
    return (folder / MANIFEST).is_file() and (folder / "result.json").is_file()


def top_files(folder: Path) -> list[Path]:
    """The files directly in a folder, less hidden ones and the locks of spreadsheets."""
    files = sorted(folder.iterdir(), key=lambda file: file.name)
    return [file for file in files if file.is_file() and file.name[0] not in ".~"]


def further_files(path: Path, read: Iterable[Path]) -> tuple[Path, ...]:
    """An input's files beyond itself and those directly in it: what was `read`, and its subfolders.

    Subfolders that runcut wrote count only as far as they were read. So do all, if they hold so much that
    the input must be a folder with other uses.
    """
    place = Path(os.path.abspath(path))
    found = {Path(os.path.abspath(file)) for file in [*read, *_in_subfolders(place)]}
    return tuple(sorted(file for file in found if place not in (file, file.parent)))


def _in_subfolders(folder: Path) -> list[Path]:
    found: list[Path] = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        folders[:] = [name for name in folders if name[0] not in "._"]
        if count and _OUTPUT_MARKS & set(names):
            folders.clear()
        elif count:
            found += [Path(parent, name) for name in names if name[0] not in ".~"]
        if count + len(found) > _MOST_FILES:
            return []
    with suppress(OSError):
        if sum(file.stat().st_size for file in found if file.is_file()) <= _MOST_BYTES:
            return [file for file in found if file.is_file()]
    return []


def _of_listing(hashes: Mapping[str, str | None]) -> str:
    listing = "".join(f"{digest}  {name}\n" for name, digest in hashes.items())
    return hashlib.sha256(listing.encode(errors="replace")).hexdigest()
