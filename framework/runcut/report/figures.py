"""The figures of an experiment: a line for each instance and method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """The columns of summary.csv. Costs are of legal runs only, and gaps are percentages."""

    instance: str
    method: str
    runs: int
    legal: int
    illegal: int
    failed: int
    best: float | None
    mean: float | None
    stdev: float | None
    worst: float | None
    best_known: float | None
    best_known_given: bool
    """If not, `best_known` is the best legal cost in this experiment."""
    best_gap: float | None
    mean_gap: float | None
    on_target: int
    seconds_to_target: float | None
    """The median of all runs, or None if fewer than half of them reached the target."""
    seconds: float
    primal_integral: float | None = None
    """The mean of all runs, in seconds."""


@dataclass(frozen=True)
class Figures:
    """An experiment's lines and notes.

    `target` is the percentage above the best known cost that counts as reaching it.
    """

    lines: list[Line]
    target: float
    notes: list[str]
