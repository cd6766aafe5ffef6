"""What a solve ends with."""

from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Status(Enum):
    """Why a solve ended."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    NOTHING_BETTER = "no solution is below the cutoff"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"
    GAP_LIMIT = "gap limit"
    NODE_LIMIT = "node limit"
    TIME_LIMIT = "time limit"
    STOPPED = "stopped"
    FAILED = "the solver failed"


@dataclass(frozen=True)
class LinearResult:
    """The outcome of a linear program.

    Unless the status is `OPTIMAL`, the objective is NaN and the arrays are empty.
    """

    status: Status
    objective: float
    values: Floats
    duals: Floats
    """One for each row: a column's reduced cost is its cost less `duals @ column`."""
    iterations: int


@dataclass(frozen=True)
class IntegerResult:
    """The best solution found, if any, and a proved lower bound, if any. A limit may leave neither."""

    status: Status
    values: Floats | None = None
    objective: float | None = None
    bound: float | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during an integer solve. It ends outer loops as usual, and carries the best so far."""

    def __init__(self, result: IntegerResult) -> None:
        super().__init__()
        self.result = result
