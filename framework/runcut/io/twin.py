"""Changing a folder out of sight, so that no moment shows half of the change.

A twin of the folder is made of hard links, and one system call swaps the two. The folder is changed under
the twin's name, and swapped back. It keeps its identity, so a shell that stands in it is not stranded.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

_MOST_FILES = 5000
_AT_FDCWD, _EXCHANGE = -100, 2  # Linux's RENAME_EXCHANGE and macOS's RENAME_SWAP are both 2


def twin_of(folder: Path) -> Path:
    """Where the folder's twin is made."""
    return folder.with_name(f".{folder.name[:200]}.runcut-twin")


@contextmanager
def out_of_sight(folder: Path, subfolders: Collection[Path], undone: Path) -> Iterator[Path]:
    """The path under which to change `folder`. It is the folder's own if there can be no twin.

    There is none on Windows, on file systems that cannot swap or link, and where the folder holds others than
    `subfolders`, in which other programs may be writing. If the file `undone` still exists at the end, the
    change is neither made nor taken back, and the twin stays in the folder's place.
    """
    if not folder.name or not _swapped_for_twin(folder, subfolders):
        yield folder
        return
    hidden = twin_of(folder)
    try:
        yield hidden
    finally:
        if not (hidden / undone).exists():
            _swap(folder, hidden)
        shutil.rmtree(hidden, ignore_errors=True)


def _swapped_for_twin(folder: Path, subfolders: Collection[Path]) -> bool:
    twin, count = twin_of(folder), 0
    if sys.platform not in ("linux", "darwin"):
        return False
    try:
        for parent, folders, files in os.walk(folder):
            here = Path(parent).relative_to(folder)
            count += len(files)
            if count > _MOST_FILES or any(Path(parent, name).is_symlink() for name in folders):
                raise OSError("too much to link")
            if here.parts and here not in subfolders:
                raise OSError("another's folder")
            (twin / here).mkdir()
            shutil.copymode(parent, twin / here)
            for name in files:
                os.link(Path(parent, name), twin / here / name, follow_symlinks=False)
        _swap(folder, twin)
    except (OSError, AttributeError):  # the C library may lack the call
        shutil.rmtree(twin, ignore_errors=True)
        return False
    return True


def _swap(one: Path, other: Path) -> None:
    library, a, b = ctypes.CDLL(None, use_errno=True), os.fsencode(one), os.fsencode(other)
    if sys.platform == "darwin":
        failed = library.renamex_np(a, b, _EXCHANGE)
    else:
        failed = library.renameat2(_AT_FDCWD, a, _AT_FDCWD, b, _EXCHANGE)
    if failed:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(one))
