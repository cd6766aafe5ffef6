"""Hashes that tell whether an input has changed."""

import hashlib
from collections.abc import Mapping
from pathlib import Path


def fingerprint(path: Path) -> str | None:
    """The SHA-256 of a file, or of the names and hashes of the files directly in a folder."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        files = [file for file in sorted(path.iterdir()) if file.is_file() and file.name[0] not in ".~"]
    except OSError:
        return None
    return _of_listing({file.name: fingerprint(file) for file in files})


def fingerprint_files(files: Mapping[str, str]) -> str:
    """The fingerprint that a folder of these texts, by file name, will have."""
    return _of_listing({name: hashlib.sha256(files[name].encode()).hexdigest() for name in sorted(files)})


def _of_listing(hashes: Mapping[str, str | None]) -> str:
    listing = "".join(f"{digest}  {name}\n" for name, digest in hashes.items())
    return hashlib.sha256(listing.encode(errors="replace")).hexdigest()
