"""What child processes need in order to behave alike on every system."""

import os
import subprocess
from typing import IO, Any

DETACHED: dict[str, Any] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}
"""Arguments of `Popen` with which a child does not get the terminal's Ctrl-C."""


def take_standard_input() -> IO[bytes]:
    """Standard input as a private stream, with the null device in its place.

    On Windows, loading SciPy looks at standard input, and would hang while a thread waits on it.
    """
    stream = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return stream
