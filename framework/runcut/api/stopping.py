"""Callbacks, and ending a run early: at a target, at a gap, or after a time without gain."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from runcut.errors import InputError
from runcut_kernels import Search, Solution
from runcut_kernels.search import Control

_LOOK_SECONDS = 0.01


@dataclass(frozen=True)
class Status:
    """What a callback is told. The callback may return True to end the run."""

    seconds: float
    evaluations: int
    cost: float
    violation: float
    bound: float | None
    solution: Any
    """A copy of the best whole solution so far."""


Callback = Callable[[Status], object]


@dataclass(frozen=True)
class Stopping:
    """The arguments of `solve` of the same names."""

    target: float | None = None
    gap: float | None = None
    patience: float | None = None
    on_best: Callback | None = None
    on_tick: Callback | None = None
    every: float = 1

    def __post_init__(self) -> None:
        if self.target is not None and not math.isfinite(self.target):
            raise InputError(f"the target must be a cost, not {self.target}")
        if self.gap is not None and not 0 <= self.gap < 1:
            raise InputError(f"the gap must be a share from 0 up to 1, such as 0.01 for 1%, not {self.gap:g}")
        for name, seconds in {"patience": self.patience, "every": self.every}.items():
            if seconds is not None and not 0 < seconds < math.inf:
                raise InputError(f"`{name}` must be a number of seconds above 0, not {seconds:g}")
        if not all(callback is None or callable(callback) for callback in (self.on_best, self.on_tick)):
            raise TypeError("on_best and on_tick are functions that take a Status")

    def control(self, elapsed: float = 0, counts_cpu: bool = False) -> Control:
        """A run's control, with a `Watch` if there is anything to watch for."""
        return Control(elapsed, None if self == Stopping(every=self.every) else Watch(self), counts_cpu)


class Watch:
    """Hears from every search of one run, calls the callbacks one at a time, and ends the run when told."""

    def __init__(self, stopping: Stopping) -> None:
        self._stopping = stopping
        self._lock = threading.RLock()
        self._root: Search | None = None

    def begin(self, root: Search, cost_of: Callable[[Solution], float] | None, trusts_bound: bool) -> None:
        """Start watching. `cost_of` is for a search whose costs are not the checker's."""
        self._root = root
        self._cost_of = cost_of
        self._trusts_bound = trusts_bound
        self._best = root.best.clone()
        control = root.control
        self._record = control.trace[-1]
        self._gained = control.seconds
        self._next_tick = self._gained + self._stopping.every
        control.due = 0
        if self._stopping.target is not None and cost_of is None:
            control.target = self._stopping.target
        self._call(self._stopping.on_best, root)
        self._judge(root)

    def improved(self, search: Search) -> None:
        """A search has a new best, of the whole solution or of a part."""
        if self._root is None:
            return
        with self._lock:
            if search.control.trace[-1] is not self._record:
                self._record = search.control.trace[-1]
                self._gained = search.control.seconds
            if type(search.best) is type(self._best) and self._root.prefers(search.best, self._best):
                try:
                    self._best.assign(search.best)
                except ValueError:  # a part, whose gain shows once the whole has it
                    pass
                else:
                    self._call(self._stopping.on_best, search)
            self._judge(search)

    def tick(self, search: Search) -> None:
        """Some time has passed."""
        with self._lock:
            seconds = search.control.seconds
            search.control.due = seconds + min(_LOOK_SECONDS, self._stopping.every)
            if seconds >= self._next_tick:
                self._next_tick += self._stopping.every * (
                    1 + (seconds - self._next_tick) // self._stopping.every
                )
                self._call(self._stopping.on_tick, search)
            if seconds - self._gained >= (self._stopping.patience or math.inf):
                search.control.end("patience")
            self._judge(search)

    def _judge(self, search: Search) -> None:
        *_, cost, violation = self._record
        if self._cost_of:
            cost = self._cost_of(self._best)
            violation = not self._best.legal
        target = self._stopping.target
        gap = self._stopping.gap
        bound = self._bound()
        if not violation and target is not None and cost <= target + 1e-9 * abs(target):
            search.control.end("target")
        elif not violation and gap is not None and bound is not None and 0 <= cost - bound <= gap * abs(cost):
            search.control.end("gap")

    def _bound(self) -> float | None:
        bound = self._root.bound if self._root and self._trusts_bound else math.inf
        return bound if math.isfinite(bound) else None

    def _call(self, callback: Callback | None, search: Search) -> None:
        if callback is None:
            return
        best = self._best.clone()
        count = max(self._record[1], search.evaluations)
        cost = self._cost_of(best) if self._cost_of else best.cost
        violation = best.violation * (not best.legal)
        if callback(Status(search.control.seconds, count, cost, violation, self._bound(), best)) is True:
            search.control.end("callback")
