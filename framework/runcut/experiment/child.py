"""The life of a worker process: runs come on standard input, and reports leave on standard output."""

import _thread
import faulthandler
import os
import pickle
import queue
import runpy
import signal
import sys
import threading
from typing import IO, Any

from runcut.experiment.performer import Performer
from runcut.io.processes import take_standard_input
from runcut.registry import register_files

SCRIPT_NAME = "__runcut_worker__"
INTERRUPT = "interrupt"
"""The request that stands for Ctrl-C. Windows has no signal that one process could send for it."""


def serve() -> None:
    """Perform runs until the parent closes the pipe."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a plugin prints must not land among the replies
    faulthandler.enable()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(take_standard_input(), requests), daemon=True).start()
    script, plugins = requests.get()
    if script:
        runpy.run_path(script, run_name=SCRIPT_NAME)
    register_files(plugins)
    performer, reply = Performer(), None
    while True:
        sys.stdout.flush()
        pickle.dump(reply, replies)
        replies.flush()
        run, path = requests.get()
        # This watchdog needs no GIL, so it also ends a hang in native code, and shows where that is.
        faulthandler.dump_traceback_later(run.timeout, exit=True)
        reply = performer.perform(run, path)
        faulthandler.cancel_dump_traceback_later()


def _listen(pipe: IO[bytes], requests: "queue.SimpleQueue[Any]") -> None:
    """The pipe closes when the parent dies, however it dies."""
    try:
        while True:
            if (request := pickle.load(pipe)) != INTERRUPT:
                requests.put(request)
            elif hasattr(signal, "pthread_kill"):  # unlike interrupt_main, it also ends a sleep
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            else:
                _thread.interrupt_main()
    finally:
        os._exit(1)
