"""Worker processes, seen from outside. One that crashes or hangs costs one run, and is replaced."""

import multiprocessing
import os
import signal
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from pathlib import Path

from loky.backend import get_context
from pebble import ProcessExpired, ProcessPool

from runcut.experiment import child
from runcut.experiment.performer import LOG
from runcut.experiment.runs import Report, Run

_GRACE_SECONDS = 30.0  # The worker's own watchdog comes first.
_LONGEST_LOG = 1 << 20


class Workers:
    """`count` processes, each of which runs `script` and then loads `plugins`.

    loky starts them, since the standard library would run the user's main script again in each.
    """

    def __init__(self, count: int, plugins: Sequence[Path], script: str | None = None) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="runcut-", ignore_cleanup_errors=True)
        self._stop = Path(self._scratch.name, "stop")
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # A Dask worker is a daemon, which may have no children. Ours end by themselves when their parent
        # does.
        multiprocessing.current_process().daemon = False
        greeting = (os.getpid(), self._stop, script, list(plugins))
        self._pool = ProcessPool(
            count, initializer=child.start, initargs=greeting, context=get_context("loky")
        )

    def perform(self, run: Run, path: Path) -> Report | None:
        """Perform a run in a worker process. None if `interrupt` or `close` left it with no result."""
        if self._stop.exists():
            return None
        began = time.monotonic()
        with tempfile.TemporaryDirectory(dir=self._scratch.name, ignore_cleanup_errors=True) as folder:
            log = Path(folder, LOG)
            log.touch()
            try:
                task = self._pool.schedule(
                    child.perform, (run, path, log), timeout=run.timeout + _GRACE_SECONDS
                )
                report = task.result()
            except (ProcessExpired, TimeoutError, BrokenExecutor, CancelledError) as error:
                cause = _cause(error, run, log)
                report = Report(run.row(seconds=round(time.monotonic() - began, 3), error=cause))
            if printed := log.read_bytes()[-_LONGEST_LOG:]:
                report.files[LOG] = printed + bytes(report.files.get(LOG, b""))  # type: ignore[arg-type]
        return None if report.row.error and self._stop.exists() else report

    def interrupt(self) -> None:
        """The runs under way end with their best so far, and no others start."""
        self._stop.touch()

    def close(self) -> None:
        """End every process."""
        self._pool.stop()
        self._pool.join()
        self._scratch.cleanup()


def _cause(error: BaseException, run: Run, log: Path) -> str:
    if isinstance(error, TimeoutError) or b"Timeout (" in log.read_bytes():
        return f"Hung: stopped at the timeout of {run.timeout:.4g} s"
    if not isinstance(error, ProcessExpired):
        return "Crashed: the workers did not start"
    if error.exitcode >= 0:
        return f"Crashed: the process exited with status {error.exitcode}"
    number = -error.exitcode
    hint = ", as when memory runs out" if number == signal.SIGKILL else ""
    return f"Crashed: the process got signal {number} ({signal.strsignal(number)}){hint}"
