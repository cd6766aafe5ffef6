"""Writing files so that a crash never leaves half of one."""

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
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from error


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, all of it or none."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
