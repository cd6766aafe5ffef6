"""Rosters: whole duties to the fewest crews, with fair hours."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_rostering.instance import RosterInput, check_crews, named_crews
    from runcut_rostering.native.roster import Roster
    from runcut_rostering.problem import Rostering
    from runcut_rostering.readers.duties import DayDuty
    from runcut_rostering.rules import Rules

__all__ = ["DayDuty", "Roster", "RosterInput", "Rostering", "Rules", "check_crews", "named_crews"]
__getattr__ = lazy_exports(__name__)
