"""Writing files so that a crash never leaves half of one."""

import glob
import os
import secrets
from pathlib import Path

from runcut.errors import InputError


def write_bytes(path: Path, content: bytes) -> None:
    """Write a file, all of it or none."""
    scratch = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        with scratch.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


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
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        remove_partials(path.parent, path.name)
        write_bytes(path, text.encode())
    except OSError as error:
        raise unwritable(path, error) from error
