"""How long a run may take, and how far it has come."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from runcut.errors import InputError

if TYPE_CHECKING:
    from runcut_kernels import Search

DEFAULT_SECONDS = 30.0
MOST_DEFAULT_WORKERS = 8
MOST_WORKERS = 1024


@dataclass(frozen=True)
class Budget:
    """What a run may spend: wall `seconds`, `evaluations` or both, on so many threads, with a seed."""

    seconds: float | None
    evaluations: int | None
    workers: int
    seed: int

    @classmethod
    def of(cls, seconds: float | None, evaluations: int | None, workers: int | None, seed: int) -> "Budget":
        """Validated, with the defaults filled in."""
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"the time limit must be a number of seconds above 0, not {seconds:g}")
        if evaluations is not None and evaluations < 0:
            raise InputError(f"the number of evaluations must be 0 or more, not {evaluations}")
        if workers is not None and not 1 <= workers <= MOST_WORKERS:
            raise InputError(f"the number of workers must be from 1 to {MOST_WORKERS}, not {workers}")
        if not 0 <= seed < 2**63:
            raise InputError(f"the seed must be from 0 to 2^63 - 1, not {seed}")
        if evaluations is None:
            return cls(seconds or DEFAULT_SECONDS, None, workers or min(cores(), MOST_DEFAULT_WORKERS), seed)
        return cls(seconds, int(evaluations), workers or 1, seed)  # one worker repeats on any machine


@dataclass
class Progress:
    """A run as it goes, for a display in another thread. The time limit counts from `began`."""

    began: float = field(default_factory=time.monotonic)
    stage: str = "reading"
    budget: Budget | None = None
    search: "Search | None" = None
    clock: Callable[[], float] | None = None
    """That of `began`, if it is not `time.monotonic`."""

    @property
    def seconds(self) -> float:
        """The time since `began`."""
        return (self.clock or time.monotonic)() - self.began


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
