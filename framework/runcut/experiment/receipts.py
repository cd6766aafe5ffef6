"""A run's own folder. Its receipt says that the run is finished, and under what conditions."""

import hashlib
import json
import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from runcut.errors import InputError
from runcut.experiment.runs import Report, Row, Run
from runcut.io import OutputFolder
from runcut.io.hashes import MANIFEST

RECEIPT = ".run.json"
_VERSIONS = "package versions"
_SCRATCH = ".runcut-partial"
_SYNC_SECONDS = 1.0  # waiting for the disk would take longer than a short run does


def finished_rows(out: Path, runs: Sequence[Run]) -> dict[str, Row]:
    """The rows of the finished runs, by folder. Refuses a run that was finished under other conditions."""
    rows = {}
    for run in runs:
        folder = out / run.folder
        try:
            receipt = json.loads((folder / RECEIPT).read_bytes())
            row = run.row(**receipt["row"])
            marks = dict(receipt["marks"])
            if not row.complete or not all((folder / name).stat().st_size for name in receipt["files"]):
                continue
        except (OSError, ValueError, KeyError, TypeError):
            continue
        changed = [what for what, mark in run.marks.items() if marks.get(what) != mark]
        if _VERSIONS in changed:
            raise InputError(
                f"the {_VERSIONS} changed since this run was made, and a table never mixes two "
                "versions' runs. "
                "`runcut report` shows those that are finished. To run again, choose another --out",
                folder,
            )
        if changed:
            raise InputError(
                f"the {' and the '.join(changed)} changed since this run was made. "
                "Undo the change, choose another --out, or delete the runs that it affects",
                folder,
            )
        rows[run.folder] = row
    return rows


def drop_empty_files(folder: Path) -> None:
    """Delete a folder's empty files, which a power cut leaves of those that had not reached the disk."""
    for file in folder.iterdir():
        if file.is_file() and not file.stat().st_size:
            file.unlink()


def write_run(out: Path, run: Run, report: Report) -> None:
    """Write a run's folder.

    A kill or a full disk leaves either the whole run or no receipt for it.
    """
    files = {name: text.encode() if isinstance(text, str) else text for name, text in report.files.items()}
    names = [name for name, content in files.items() if content]
    files[RECEIPT] = json.dumps({"marks": run.marks, "row": asdict(report.row), "files": names}).encode()
    if (folder := out / run.folder).exists():
        OutputFolder(folder).write(files, drop_others=True)
    else:
        _create(folder, files, out / _SCRATCH, sync=report.row.seconds >= _SYNC_SECONDS)


def _create(folder: Path, files: Mapping[str, bytes], scratch: Path, *, sync: bool) -> None:
    """As `OutputFolder.write`, but with one rename for the whole folder, which is several times faster."""
    manifest = {name: [hashlib.sha256(content).hexdigest()] for name, content in files.items()}
    try:
        if scratch.exists():
            shutil.rmtree(scratch)
        scratch.mkdir()
        for name, content in {**files, MANIFEST: json.dumps(manifest).encode()}.items():
            if "/" in name:
                (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            with (scratch / name).open("wb") as file:
                file.write(content)
                if sync:
                    file.flush()
                    os.fsync(file.fileno())
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch.rename(folder)
    except OSError as error:
        shutil.rmtree(scratch, ignore_errors=True)
        raise InputError(f"cannot be written: {error.strerror or error}", folder) from error
