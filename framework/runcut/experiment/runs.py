"""One run of an experiment, and its row in runs.csv. All is plain data, so that it can travel."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from runcut.api.provenance import versions


@dataclass(frozen=True)
class Input:
    """An instance, as it was when the experiment was planned."""

    name: str
    path: Path
    date: str | None
    sha256: str | None
    reading_seconds: float
    options: dict[str, str] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    """As `Instance.files`."""
    rules: dict[str, Any] | None = None
    """Its own, if it has any."""
    stop: dict[str, Any] | None = None
    """Its own whole `Stop`, with the time that its size gives it."""


@dataclass(frozen=True)
class Setup:
    """A method at one point of the grid. `marks` are digests of all that its results depend on."""

    name: str
    problem: str
    rules: dict[str, Any]
    method: dict[str, Any]
    seconds: float | None
    evaluations: int | None
    threads: int
    timeout: float | None
    marks: dict[str, str]
    early: dict[str, Any] = field(default_factory=dict)
    point: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Row:
    """The columns of runs.csv."""

    instance: str
    method: str
    seed: int
    legal: bool = False
    cost: float | None = None
    bound: float | None = None
    seconds: float = 0
    evaluations: int | None = None
    stopped: str = "error"
    folder: str = ""
    error: str = ""
    best_known: float | None = None

    @property
    def complete(self) -> bool:
        """Whether the run ended by itself or as it was told, so that it need not be repeated."""
        return self.stopped in ("budget", "finished", "target", "gap", "patience")


@dataclass(frozen=True, slots=True)
class Run:
    """One instance, setup and seed. `folder` is relative to the output."""

    input: Input
    setup: Setup
    seed: int
    folder: str
    best_known: float | None = None

    @property
    def marks(self) -> dict[str, str]:
        """Digests of all that the result depends on, by what they stand for."""
        return self.setup.marks | {"input": digest([self.input.name, self.input.sha256, self.input.date])}

    @property
    def timeout(self) -> float:
        """The seconds after which it counts as hung. They are generous, since a machine may be busy."""
        if self.setup.timeout is not None:
            return self.setup.timeout
        if self.setup.seconds is None:
            return 3600
        patience = 20 if self.setup.early.get("clock") == "cpu" else 2
        return min(patience * self.setup.seconds + 5 * self.input.reading_seconds + 20, 1e6)

    def row(self, **outcome: Any) -> Row:
        """The run's row, with these outcomes."""
        outcome.update(instance=self.input.name, method=self.setup.name, seed=self.seed)
        outcome.update(folder=self.folder, best_known=self.best_known)
        return Row(**outcome)


@dataclass(frozen=True)
class Report:
    """What comes back from a run: its row, and the files of its folder."""

    row: Row
    files: dict[str, str | bytes] = field(default_factory=dict)


Keep = Callable[[Run, Report], None]
Executor = Callable[[Sequence[Run], Keep], None]
"""Performs runs, and hands each report to the second argument in the calling thread."""


def digest(data: Any) -> str:
    """A short hash of plain data. The order of a mapping's keys does not count."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]


def packages() -> dict[str, str]:
    """The versions that results depend on."""
    return {name: version for name, version in versions().items() if name != "python"}
