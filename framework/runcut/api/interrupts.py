"""Turning Ctrl-C into an order to stop."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from runcut_kernels.search import Control

_ECHO_SECONDS = 1.0  # wrappers such as `timeout` pass one signal on twice


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is what the call would have returned, with the best so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


@contextmanager
def stop_on_interrupt(control: Control | None = None) -> Iterator[Control]:
    """Within it, the first Ctrl-C only sets `interrupted` on the object that it gives, and searches stop.

    A later one raises, for code that never looks.
    """
    control = control or Control()
    first: list[float] = []

    def handle(*_: object) -> None:
        control.interrupted = True
        if not first:
            first.append(time.monotonic())
        elif time.monotonic() - first[0] > _ECHO_SECONDS:
            raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield control
        return
    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield control
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL if previous is None else previous)
