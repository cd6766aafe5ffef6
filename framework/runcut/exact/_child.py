"""Solving in a child process, the only way to stop SCIP in the midst of a long step.

The child sends each better solution and bound as it comes, so killing it loses nothing.
"""

import io
import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

import numpy as np

from runcut.exact._arrays import Arrays, Options
from runcut.exact._inputs import Watch
from runcut.exact.results import Floats, IntegerResult, Interrupted, Status
from runcut.io.processes import DETACHED, take_standard_input

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from runcut.exact._child import serve; serve()"


def solve_in_child(arrays: Arrays, options: Options, start: Floats | None, watch: Watch) -> IntegerResult:
    """Solve in a new process, which is killed when the watch says to stop."""
    command = [sys.executable, "-c", _PROGRAM, *sys.path]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **DETACHED)
    talk = _Conversation(child, {"options": options}, [*arrays] if start is None else [*arrays, start])
    stopped = None
    try:
        talk.start()
        while not stopped and not talk.over.wait(0.02):
            stopped = watch.reason_to_stop()
    except KeyboardInterrupt:
        raise Interrupted(replace(talk.result, status=Status.STOPPED)) from None
    finally:
        child.kill()
        child.wait()
    talk.join()
    return (
        replace(talk.result, status=stopped)
        if stopped and talk.result.status is Status.FAILED
        else talk.result
    )


class _Conversation(threading.Thread):
    """Sends the model and listens. `result` has the status `FAILED` until the child says otherwise."""

    def __init__(self, child: "subprocess.Popen[bytes]", header: dict[str, Any], arrays: list[Any]) -> None:
        super().__init__(daemon=True)
        self._child = child
        self._request = (header, arrays)
        self.result = IntegerResult(Status.FAILED)
        self.over = threading.Event()

    def run(self) -> None:
        assert self._child.stdin and self._child.stdout
        try:
            with suppress(OSError, EOFError), self._child.stdin as requests, self._child.stdout as replies:
                _send(requests, *self._request)
                news: dict[str, Any] = {}
                while "status" not in news:
                    news, arrays = _receive(replies)
                    self.result = IntegerResult(
                        Status[news.get("status", "FAILED")],
                        arrays[0] if arrays else self.result.values,
                        bound=news.get("bound", self.result.bound),
                    )
        finally:
            self.over.set()


def serve() -> None:
    """The child's whole life. It has no time limit: the parent kills it."""
    from runcut.exact._scip import Scip

    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever SCIP prints must not land among the replies
    requests = take_standard_input()
    try:
        header, arrays = _receive(requests)
    except EOFError:
        return
    threading.Thread(target=_exit_with_parent, args=(requests,), daemon=True).start()
    size = len(Arrays._fields)
    scip = Scip(Arrays(*arrays[:size]), Options(*header["options"]), *arrays[size:])
    scip.report_progress(
        solution=lambda values: _send(replies, {}, [values]),
        bound=lambda bound: _send(replies, {"bound": bound}, []),
    )
    result = scip.solve(Watch(None, None))
    found = [] if result.values is None else [result.values]
    _send(replies, {"status": result.status.name, "bound": result.bound}, found)
    os._exit(0)  # freeing a large model takes seconds


def _exit_with_parent(requests: IO[bytes]) -> None:
    os.read(requests.fileno(), 1)
    os._exit(1)


def _send(pipe: IO[bytes], header: dict[str, Any], arrays: list[Any]) -> None:
    body = io.BytesIO()
    for array in arrays:
        np.save(body, array, allow_pickle=False)
    pipe.write(json.dumps([header, len(arrays), body.tell()]).encode() + b"\n")
    pipe.write(body.getbuffer())
    pipe.flush()


def _receive(pipe: IO[bytes]) -> tuple[dict[str, Any], list[Any]]:
    if not (line := pipe.readline()).endswith(b"\n"):
        raise EOFError
    header, count, size = json.loads(line)
    if len(data := pipe.read(size)) < size:
        raise EOFError
    body = io.BytesIO(data)
    return header, [np.load(body, allow_pickle=False) for _ in range(count)]
