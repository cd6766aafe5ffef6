"""Shares one budget among a plan's searches."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import runcut
from runcut.workflows import Budget, Reserve, stop_on_interrupt

DEFAULT_SECONDS = 120.0
# The reserves are estimates, and must not starve a search. It may use some of the overrun that is allowed.
_LEAST_SECONDS = 0.8
_LEAST_SHARE = 0.02  # of the limit
_UNRESERVED_SHARE = 0.25  # of the time that is left
_OVERRUN_SECONDS = 2.0
_OVERRUN_SHARE = 0.05


@dataclass
class _Stage(runcut.Progress):
    """One search, with its own clock, which shows on the display of the whole."""

    whole: runcut.Progress = field(kw_only=True)
    searched: float = 0.0
    """Its seconds when the checking began."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name == "search" and value is not None:
            self.whole.search = value
        elif name == "stage" and value == "checking":
            self.searched = self.seconds


class Work(NamedTuple):
    """What cannot be cut short, in the cells of `workload`: in a stage, after it, and in its checking."""

    own: float
    later: float
    checking: float = 0.0


class Pace:
    """A plan's budget, clock and progress. `began` is a time of `time.monotonic`."""

    def __init__(
        self, began: float, seconds: float | None, evaluations: int | None, workers: int | None, seed: int
    ) -> None:
        if seconds is None and evaluations is None:
            seconds = DEFAULT_SECONDS
        self.budget = Budget.of(seconds, evaluations, workers, seed)
        self.progress = runcut.Progress(began, budget=self.budget)
        self.reserve = Reserve()
        self._stopped = False
        self._control: Any = None
        self.held_back = 0.0
        """Seconds to keep for the end, beyond the work that is counted in cells."""
        self._evaluations_left = evaluations

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C came, in a search or between two."""
        return self._stopped or bool(self._control and self._control.interrupted)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Within it, Ctrl-C sets `interrupted` and raises nothing."""
        with stop_on_interrupt() as self._control:
            yield

    def spare(self, reserve: float) -> float:
        """The seconds left for searching, if work of `reserve` must follow."""
        return (
            (self.budget.seconds or math.inf)
            - self.progress.seconds
            - self.reserve.seconds(reserve)
            - self.held_back
        )

    def overrun_notes(self, reserve: float) -> list[str]:
        """Says so if the work of `reserve` will end well after the time limit."""
        limit = self.budget.seconds
        over = -self.spare(reserve)
        if limit is None or over <= max(_OVERRUN_SECONDS, _OVERRUN_SHARE * limit):
            return []
        return [
            f"The time limit of {limit:g} s was too short for reading, first solutions and writing, which "
            f"are never cut short. The plan took about {limit + over:,.0f} s."
        ]

    def hurry(self) -> None:
        """End the present search now, and give the later ones the least time. Any thread may call it."""
        self.budget = replace(
            self.budget, seconds=min(self.progress.seconds, self.budget.seconds or math.inf)
        )
        if search := self.progress.search:
            search.control.end("budget")

    def announce(self, stage: str) -> None:
        """Show a new stage on the display."""
        self.progress.stage = stage
        self.progress.search = None

    def solve(
        self,
        instance: runcut.Instance,
        method: dict[str, str],
        share: float,
        work: Work,
        start: runcut.Tables | None = None,
    ) -> runcut.Result:
        """Searches for `share` of the time that `work` leaves. What a search spares goes to later ones."""
        seconds = self.budget.seconds
        evaluations = self._evaluations_left
        if seconds is not None:
            least = max(min(_LEAST_SECONDS, seconds / 4), _LEAST_SHARE * seconds) * share
            left = seconds - self.progress.seconds
            own = min(self.reserve.seconds(work.own), left / 2)
            spare = max(self.spare(work.own + work.later), _UNRESERVED_SHARE * left)
            seconds = max(own + spare * share, least)
        if evaluations is not None:
            evaluations = round(evaluations * share)
        stage = _Stage(whole=self.progress)
        try:
            result = runcut.solve(
                instance,
                set=method,
                seconds=seconds,
                evaluations=evaluations,
                seed=self.budget.seed,
                workers=self.budget.workers,
                start=start,
                progress=stage,
            )
        except runcut.Interrupted as stop:
            self._stopped = True
            result = stop.result
        if work.checking:
            self.reserve.observe(work.checking, stage.seconds - stage.searched)
        if self._evaluations_left is not None:
            self._evaluations_left = max(self._evaluations_left - result.search.evaluations, 0)
        return result
