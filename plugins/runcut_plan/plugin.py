"""Registers the commands of plans, and their check."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from runcut import hookimpl
from runcut_plan.command import compare, new_plan, plan
from runcut_plan.lateness.command import lateness


@hookimpl
def runcut_commands() -> dict[str, Callable[..., None]]:
    """The commands of this plugin."""
    return {"plan": plan, "new-plan": new_plan, "compare": compare, "lateness": lateness}


@hookimpl
def runcut_check(place: Path, notes: list[str]) -> Any:
    """The verdict on a whole plan, or on its roster against its days' present duties."""
    is_roster = place.name == "roster" and (place.parent / "days").is_dir()
    if not (is_roster or ((place.parent if place.is_file() else place) / "days").is_dir()):
        return None
    from runcut_plan.checking import check_plan, check_roster
    from runcut_plan.stored import StoredPlan

    return check_roster(StoredPlan(place.parent), notes) if is_roster else check_plan(place, notes)
