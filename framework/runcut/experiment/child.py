"""What a worker process does."""

import faulthandler
import os
import runpy
import signal
import sys
import threading
import time
from pathlib import Path

from runcut.experiment.performer import Performer
from runcut.experiment.runs import Report, Run
from runcut.registry import register_files

SCRIPT_NAME = "__runcut_worker__"
_LOOK_SECONDS = 0.05
_performer = Performer()


def start(parent: int, stop: Path, script: str | None, plugins: list[Path]) -> None:
    """Load the user's plugins. From now on the file `stop` stands for Ctrl-C."""
    threading.Thread(target=_watch, args=(parent, stop), daemon=True).start()
    if script:
        runpy.run_path(script, run_name=SCRIPT_NAME)
    register_files(plugins)


def perform(run: Run, path: Path, log: Path) -> Report:
    """Perform a run, and write whatever it prints to the log."""
    with log.open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    faulthandler.enable()
    # This watchdog needs no GIL, so it also ends a hang in native code, and shows where that is.
    faulthandler.dump_traceback_later(run.timeout, exit=True)
    try:
        return _performer.perform(run, path)
    finally:
        faulthandler.cancel_dump_traceback_later()
        sys.stdout.flush()


def _watch(parent: int, stop: Path) -> None:
    """Outside a search the signal is ignored, so it is repeated until one has taken it."""
    was_taken = False
    while os.getppid() == parent:
        if stop.exists() and not was_taken and signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.raise_signal(signal.SIGINT)
            was_taken = True
        time.sleep(_LOOK_SECONDS)
    os._exit(1)
