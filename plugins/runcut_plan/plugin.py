"""Registers the commands `plan` and `new-plan`."""

from collections.abc import Callable

from runcut import hookimpl
from runcut_plan.command import new_plan, plan


@hookimpl
def runcut_commands() -> dict[str, Callable[..., None]]:
    """The commands of this plugin."""
    return {"plan": plan, "new-plan": new_plan}
