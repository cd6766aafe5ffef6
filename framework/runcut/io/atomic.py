"""Writing files so that a crash never leaves half of one."""

import glob
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from runcut.errors import InputError


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch path beside `path`, which replaces it if the block ends without an error."""
    scratch = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            remove_partials(path.parent, path.name)
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


def unwritable(file: Path, error: OSError) -> InputError:
    """The error for a file that the system would not write or replace."""
    held = isinstance(error, PermissionError) and file.is_file()
    what = "workbook" if file.suffix == ".xlsx" else "file"
    advice = f". If another program has it open, close the {what}" if held else ""
    return InputError(f"cannot be written: {error.strerror or error}{advice}", file)


def remove_partials(folder: Path, name: str | None = None) -> None:
    """Delete the scratch files that killed commands left in a folder: all, or those of one file."""
    pattern = f".{'*' if name is None else glob.escape(name)}.{'[0-9a-f]' * 8}.partial"
    for file in folder.glob(pattern):
        file.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, all of it or none."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
