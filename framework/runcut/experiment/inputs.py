"""An experiment's instances, and their best known values."""

import glob
import re
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any, NamedTuple
from unicodedata import normalize

from runcut.api.instance import as_date, load
from runcut.errors import InputError
from runcut.experiment.runs import Input
from runcut.experiment.spec import Instances
from runcut.problem import Problem
from runcut.tables import read_table


class Found(NamedTuple):
    """An instance that a path or glob names."""

    name: str
    path: Path
    date: str | None
    options: dict[str, str]


def find_inputs(key: str, entries: Iterable[Instances], data: Path) -> list[Found]:
    """The instances that the entries name under `data`. Errors call the list `key`."""
    found = []
    for entry in entries:
        names = [entry.path]
        if re.search(r"[*?[]", entry.path) and not (data / entry.path).exists():
            names = sorted(glob.glob(entry.path, root_dir=data, recursive=True))
            if not names:
                raise InputError(f"{key}: nothing in {data} matches '{entry.path}'. Is --data right?")
        date = str(as_date(entry.date)) if entry.date else None
        choices = [*filter(None, [date]), *(f"{key}={value}" for key, value in entry.options.items())]
        found += [Found("@".join([name, *choices]), data / name, date, entry.options) for name in names]
    refuse_repeats(key, [one.name for one in found])
    return found


def read_input(problem: Problem[Any], found: Found, rules: Any) -> Input:
    """Reads it in full, so that a fault in the last instance is found before the first run."""
    began = time.monotonic()
    instance = load(problem, found.path, rules=rules, date=found.date, options=found.options)
    seconds = time.monotonic() - began
    return Input(found.name, found.path, found.date, instance.sha256, seconds, found.options, instance.files)


def refuse_repeats(key: str, names: Iterable[Any]) -> None:
    """Raise `InputError` if a name is there twice."""
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{key}: '{name}' is there {count} times")


def best_known(given: Path | Mapping[str, float], names: Sequence[str]) -> dict[str, float]:
    """The best known costs by instance.

    The table may leave out an instance's folder and suffix, if that confuses no two.
    """
    file = given if isinstance(given, Path) else None
    values = (
        _read_costs(given) if isinstance(given, Path) else {normalize("NFC", n): c for n, c in given.items()}
    )
    return _by_instance(values, names, file)


def _read_costs(file: Path) -> dict[str, float]:
    values: dict[str, float] = {}
    aliases = {"instance": ["name"], "best_known": ["best", "bks", "optimum", "cost"]}
    rows = read_table(file, ["instance", "best_known"], aliases=aliases)
    decimal_commas = any(re.search(r",\d+$", row["best_known"]) for row in rows)
    for row in rows:
        if row["best_known"]:
            name, value = normalize("NFC", row.text("instance")), row.number("best_known")
            if decimal_commas and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", row["best_known"]):
                raise row.error(f"'{row['best_known']}' can be read in two ways. Write it without a point")
            if values.setdefault(name, value) != value:
                raise row.error(f"'{name}' already has another value")
    return values


def _by_instance(values: Mapping[str, float], names: Sequence[str], file: Path | None) -> dict[str, float]:
    meant: dict[str, str] = {}
    for name in names:
        path, at, date = normalize("NFC", name).partition("@")  # macOS decomposes accents in file names
        spellings = [path + at + date, PurePath(path).name + at + date, PurePath(path).stem + at + date]
        spelling = next((spelling for spelling in spellings if spelling in values), None)
        if spelling and meant.setdefault(spelling, name) != name:
            raise InputError(f"'{spelling}' could be {meant[spelling]} or {name}. Write both in full", file)
    if not meant:
        raise InputError(
            f"{'' if file else 'best_known: '}has a value for none of the instances, such as '{names[0]}'",
            file,
        )
    return {name: values[spelling] for spelling, name in meant.items()}
