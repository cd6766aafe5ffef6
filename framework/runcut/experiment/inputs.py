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
from runcut.experiment.setups import Setups
from runcut.experiment.spec import Instances
from runcut.tables import read_table
from runcut_kernels import Random


class Found(NamedTuple):
    """An instance that a path or glob names."""

    name: str
    path: Path
    date: str | None
    entry: Instances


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
        choices = [
            *filter(None, [date]),
            *(f"{key}={value}" for key, value in (entry.options | entry.set).items()),
        ]
        choices += [PurePath(entry.rules).name] if isinstance(entry.rules, str) else []
        found += [Found("@".join([name, *choices]), data / name, date, entry) for name in names]
    refuse_repeats(key, [one.name for one in found])
    return found


def read_input(maker: Setups, found: Found) -> Input:
    """Reads it in full, so that a fault in the last instance is found before the first run."""
    entry = found.entry
    rules = maker.rules_of(entry)
    began = time.monotonic()
    instance = load(maker.problem, found.path, rules=rules, date=found.date, options=entry.options)
    seconds = time.monotonic() - began
    own_rules = None if rules is maker.rules else rules.model_dump(mode="json", by_alias=True)
    stop = maker.stop.model_dump() | entry.stop.model_dump(exclude_unset=True)
    if for_each := stop.pop("seconds_an_item"):
        size = entry.size or getattr(maker.problem.construct(instance.data, Random(1)), "size", None)
        if size is None:
            raise InputError(f"{found.name} needs a size, since its solutions have none")
        stop["seconds"] = (stop["seconds"] or 0) + for_each * size
    own_stop = stop if for_each or entry.stop.model_fields_set else None
    return Input(
        found.name,
        found.path,
        found.date,
        instance.sha256,
        seconds,
        entry.options,
        instance.files,
        own_rules,
        own_stop,
    )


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
            name = normalize("NFC", row.text("instance"))
            value = row.number("best_known")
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
