"""Reading runs.csv, and each run's trace and counts."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut.errors import InputError
from runcut.tables import Record, read_table

COUNTS = ("tries", "accepted", "gain", "seconds")

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Details:
    """What a run's result.json adds to its row."""

    trace: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """Seconds, evaluations and cost of each new best legal solution."""
    neighborhoods: dict[str, Floats] = field(default_factory=dict)
    violation: str = ""
    unreadable: bool = False
    weights: list[tuple[str, Floats, Floats]] = field(default_factory=list)
    """The name, the seconds and the shares of each operator whose weight adapted."""
    metrics: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    """A finished run, as an experiment's folder records it."""

    instance: str
    method: str
    seed: int
    cost: float
    """Infinite unless the run ended with a legal solution, so that it loses to every run that did."""
    seconds: float
    evaluations: float
    best_known: float | None
    error: str
    details: Details

    @property
    def legal(self) -> bool:
        """Whether it ended with a legal solution."""
        return self.cost < math.inf

    def progress(self) -> Floats:
        """The trace of a legal run. It ends at the checked cost, whatever the search believed."""
        if not self.legal:
            return np.empty((0, 3))
        trace = self.details.trace
        points = np.vstack([trace, [self.seconds, self.evaluations, self.cost]])
        points[:, :2] = np.maximum.accumulate(points[:, :2])
        points[:, 2] = np.minimum.accumulate(np.maximum(points[:, 2], self.cost))
        return points


Groups = dict[str, dict[str, list[Run]]]


def grouped(runs: Iterable[Run]) -> Groups:
    """The runs by instance and then by method, in the order of the table."""
    groups: Groups = {}
    for run in runs:
        groups.setdefault(run.instance, {}).setdefault(run.method, []).append(run)
    return groups


def read_runs(folder: Path) -> list[Run]:
    """The runs of an experiment's folder."""
    table = folder / "runs.csv"
    if not table.is_file():
        raise InputError("has no runs.csv. Give the folder that `runcut run` wrote", folder)
    required = ["instance", "method", "seed", "legal", "cost", "seconds"]
    runs: dict[tuple[str, str, int], Run] = {}
    for row in read_table(table, required, ["evaluations", "stopped", "folder", "error", "best_known"]):
        run = _run(row, folder)
        if runs.setdefault((run.instance, run.method, run.seed), run) is not run:
            raise row.error(f"seed {run.seed} of '{run.method}' on '{run.instance}' is there twice")
    if not runs:
        raise InputError("has no runs", table)
    return list(runs.values())


def _run(row: Record, folder: Path) -> Run:
    # An interrupted run had less than its budget, so its cost says nothing about its method.
    error = row["error"] or (row["stopped"] if row["stopped"] in ("error", "interrupted") else "")
    return Run(
        instance=row.text("instance"),
        method=row.text("method"),
        seed=row.integer("seed"),
        cost=row.number("cost") if not error and row.flag("legal") else math.inf,
        seconds=row.number("seconds", 0, low=0),
        evaluations=row.number("evaluations", 0, low=0),
        best_known=row.number("best_known") if row["best_known"] else None,
        error=error,
        details=Details() if error else _details(folder, row["folder"]),
    )


def _details(folder: Path, name: str) -> Details:
    if not name or Path(name).is_absolute() or ".." in Path(name).parts:
        return Details(unreadable=True)
    try:
        result = json.loads((folder / name / "result.json").read_bytes())
        points = [(p["seconds"], p["evaluations"], p["cost"]) for p in result["trace"] if p["violation"] == 0]
        trace = np.array(points, dtype=float).reshape(-1, 3)
        counts = {
            neighborhood: np.nan_to_num(np.array([row[key] for key in COUNTS], dtype=float))
            for neighborhood, row in result["neighborhoods"].items()
        }
        broken = dict.fromkeys(str(violation["rule"]) for violation in result.get("violations", []))
        shares = _shares(result.get("weights", []))
        metrics = {
            name: float(own)
            for name, own in result.get("metrics", {}).items()
            if isinstance(own, int | float)
        }
        trace = trace[np.isfinite(trace).all(axis=1)]
        return Details(trace, counts, ", ".join(broken), weights=shares, metrics=metrics)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        return Details(unreadable=True)


def _shares(histories: list[dict[str, Any]]) -> list[tuple[str, Floats, Floats]]:
    """Of lists with the same names, as on several threads, the first."""
    firsts = {(own["kind"], *own["names"]): own for own in reversed(histories)}
    return [
        (f"{own['kind']}: {name}", np.array(own["seconds"], dtype=float), shares)
        for own in reversed(firsts.values())
        for name, shares in zip(own["names"], np.array(own["shares"], dtype=float).T, strict=True)
    ]
