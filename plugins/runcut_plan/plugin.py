"""Registers the command `plan`."""

from collections.abc import Callable

from runcut import hookimpl
from runcut_plan.command import plan


@hookimpl
def runcut_commands() -> dict[str, Callable[..., None]]:
    """The command `plan`."""
    return {"plan": plan}
