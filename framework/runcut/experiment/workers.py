"""Worker processes, seen from outside. One that crashes or hangs costs one run, and is replaced."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from runcut.experiment.child import INTERRUPT
from runcut.experiment.performer import LOG
from runcut.experiment.runs import Report, Run
from runcut.io.processes import DETACHED

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from runcut.experiment.child import serve; serve()"
_START_SECONDS = 300.0
_GRACE_SECONDS = 5.0  # the child's own watchdog comes first
_LONGEST_LOG = 1 << 20
_BROKEN = (OSError, EOFError, ValueError, pickle.UnpicklingError)


class Workers:
    """As many processes as threads call `perform` at once. Each runs `script`, then loads `plugins`."""

    def __init__(self, plugins: Sequence[Path], script: str | None = None) -> None:
        self._greeting = (script, list(plugins))
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._stopping = False

    def perform(self, run: Run, path: Path) -> Report | None:
        """Perform a run in a worker process.

        None if `interrupt` or `close` left the run with no result.
        """
        with self._lock:
            if self._stopping:
                return None
            worker = self._take()
        report = worker.perform(run, path, self._greeting)
        with self._lock:
            self._busy.remove(worker)
            if self._stopping:
                worker.close()
                return None if report.row.error else report
            self._idle.append(worker)
        return report

    def interrupt(self) -> None:
        """The runs under way end with their best so far, and no others start."""
        with self._lock:
            self._stopping = True
            for worker in self._busy:
                with suppress(*_BROKEN):
                    worker.tell(INTERRUPT)

    def close(self) -> None:
        """End every process."""
        with self._lock:
            self._stopping = True
            for worker in self._busy:
                worker.process.kill()
            while self._idle:
                self._idle.pop().close()

    def _take(self) -> "_Worker":
        while self._idle and self._idle[-1].process.poll() is not None:
            self._idle.pop().close()
        worker = self._idle.pop() if self._idle else _Worker()
        self._busy.add(worker)
        return worker


class _Worker:
    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._greeted, self._telling = False, threading.Lock()
        self.process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            **DETACHED,
        )

    def perform(self, run: Run, path: Path, greeting: Any) -> Report:
        began = time.monotonic()
        try:
            if not self._greeted:
                self._ask(greeting, _START_SECONDS)
                self._greeted, began = True, time.monotonic()
            report: Report = self._ask((run, path), run.timeout + _GRACE_SECONDS)
        except _BROKEN:
            seconds = round(time.monotonic() - began, 3)
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(_GRACE_SECONDS)
            self.process.kill()
            log = self._printed()
            row = run.row(seconds=seconds, error=self._cause(seconds, run.timeout, log))
            return Report(row, {LOG: log})
        if log := self._printed():
            report.files[LOG] = log + bytes(report.files.get(LOG, b""))  # type: ignore[arg-type]
        return report

    def close(self) -> None:
        self.process.kill()
        with suppress(OSError), self._log, self.process:
            pass

    def tell(self, request: Any) -> None:
        assert self.process.stdin
        with self._telling:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()

    def _ask(self, request: Any, seconds: float) -> Any:
        assert self.process.stdout
        alarm = threading.Timer(seconds, self.process.kill)
        alarm.daemon = True
        alarm.start()
        try:
            self.tell(request)
            return pickle.load(self.process.stdout)
        finally:
            alarm.cancel()

    def _printed(self) -> bytes:
        """The end of what it has printed since the last call."""
        if not (size := self._log.seek(0, os.SEEK_END)):
            return b""
        self._log.seek(max(size - _LONGEST_LOG, 0))
        text = self._log.read()
        self._log.truncate(0)
        return text

    def _cause(self, seconds: float, timeout: float, log: bytes) -> str:
        status = self.process.wait()
        if not self._greeted:
            lines = log.decode(errors="replace").strip().splitlines()
            return f"Crashed: the worker did not start: {lines[-1] if lines else f'status {status}'}"
        if seconds >= timeout:
            return f"Hung: stopped at the timeout of {timeout:.4g} s"
        if status >= 0:
            return f"Crashed: the process exited with status {status}"
        hint = ", as when memory runs out" if -status == signal.SIGKILL else ""
        return f"Crashed: the process got signal {-status} ({signal.strsignal(-status)}){hint}"
