"""The problem `task-roster`: tasks go to drivers over several weeks, by the two models of Nunes."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_task_roster.roster import Roster

__all__ = ["Roster"]
__getattr__ = lazy_exports(__name__)
