"""Long work in a thread of its own, which the page watches and may stop."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from runcut import InputError, Progress


class Job:
    """A search or a new plan.

    Args:
        title: What the page calls it.
        progress: That of its search.
        hurry: Called when the user wants it to end.

    Attributes:
        is_stopped: Whether the user does.
    """

    def __init__(self, title: str, progress: Progress, hurry: Callable[[], None] = lambda: None) -> None:
        self._title = title
        self._hurry = hurry
        self.progress = progress
        self.is_stopped = False

    def start(self, work: Callable[[], Any], done: Callable[[Any, str], None]) -> None:
        """Begin the work. `done` gets its result and "", or None and why it failed."""

        def run() -> None:
            try:
                result = work()
            except Exception as error:
                done(None, f"{self._title} failed. {message_of(error)}")
            else:
                done(result, "")

        threading.Thread(target=run, daemon=True).start()

    def stop(self) -> None:
        """Ask it to end with what it has."""
        self.is_stopped = True
        self._hurry()

    def view(self) -> dict[str, Any]:
        """How far it has come."""
        progress = self.progress
        limit = progress.budget and progress.budget.seconds
        search = progress.search
        legal = (
            [cost for _, _, cost, violation in search.control.trace[-1:] if not violation] if search else []
        )
        return {
            "title": self._title,
            "stage": "finishing" if self.is_stopped else progress.stage,
            "share": min(progress.seconds / limit, 1) if limit else 0,
            "best": legal[0] if legal else None,
        }


def message_of(error: Exception) -> str:
    """An error as a sentence. One that is no fault of the input or the disk is also logged."""
    if isinstance(error, InputError):
        text = error.cause if str(error.file).startswith("--") else str(error)
    elif isinstance(error, OSError):
        text = f"the disk could not be used: {error.strerror or error}"
    elif isinstance(error, MemoryError):
        text = "memory ran out"
    else:
        logging.getLogger(__name__).error("The editor met an error of its own.", exc_info=error)
        text = f"runcut met an error of its own, which the terminal shows: {type(error).__name__}"
    is_word = text.partition(" ")[0].isalpha()
    return (text[0].upper() if is_word else text[:1]) + text[1:].removesuffix(".") + "." * (text[-1] != "?")
