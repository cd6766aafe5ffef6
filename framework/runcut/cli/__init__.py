"""The `runcut` command, and what a plugin's own commands may use."""

import gc
import os
import sys
import time
from collections.abc import Sequence

from runcut.cli.options import Assignments, Encoding, Out, Plugins, overrides
from runcut.cli.progress import showing
from runcut.cli.terminal import Status, complain, say
from runcut.errors import InputError

__all__ = ["Assignments", "Encoding", "Out", "Plugins", "Status", "main", "overrides", "say", "showing"]

_LONGEST_START = 1.0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. With no `arguments`, it is the process's own."""
    if arguments is not None:
        return _run(arguments, time.monotonic())
    # The processor time so far is the interpreter's start, which counts against a time limit.
    began = time.monotonic() - min(time.process_time(), _LONGEST_START)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on the search's cores
    gc.set_threshold(50_000)  # imports and tables make many objects, and hardly any cycles
    sys.unraisablehook = _unraisable
    status = _run(sys.argv[1:], began)
    gc.freeze()  # spares the exit a last collection
    return status


def _run(arguments: Sequence[str], began: float) -> int:
    try:
        from runcut.cli.app import build_app

        build_app()(args=list(arguments), prog_name="runcut", obj=began)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except (InputError, OSError) as error:
        complain(f"Error: {_cause(error)}", *getattr(error, "__notes__", ()))
        return Status.BAD_INPUT
    except Exception as error:
        if not _is_out_of_memory(error):
            import traceback

            traceback.print_exc()
            return Status.CRASHED
        notes = getattr(error, "__notes__", ())
    else:
        return Status.LEGAL
    gc.collect()  # only now is the error gone, whose frames held the memory
    complain("Error: memory ran out. Work on a part of the input, or with fewer --workers.", *notes)
    return Status.BAD_INPUT


def _unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
    """Closing a generator fails too while memory is short, and would print a traceback before the message."""
    if unraisable.exc_type is not MemoryError:
        sys.__unraisablehook__(unraisable)


def _is_out_of_memory(error: Exception) -> bool:
    """Starting a thread and loading a library each need memory too, and have errors of their own."""
    signs = ("can't start new thread", "failed to map segment", "allocate memory", "insufficient memory")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
