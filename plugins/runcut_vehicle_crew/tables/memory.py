"""What was last checked for an instance, so that writing, checking and explaining a day judge it once."""

from weakref import WeakKeyDictionary

from runcut_vehicle_crew.checker import CheckedDay, Rulebook
from runcut_vehicle_crew.checker.lateness import Lateness
from runcut_vehicle_crew.checker.rulebook import Task
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.stored import StoredDay

_rulebooks = WeakKeyDictionary[Instance, Rulebook]()
_last_simulated = WeakKeyDictionary[Rulebook, tuple[StoredDay, Lateness]]()
_days = WeakKeyDictionary[Instance, CheckedDay]()


def rulebook_of(instance: Instance, task: Task) -> Rulebook:
    """The instance's rulebook."""
    if (known := _rulebooks.get(instance)) is None or known.task != task:
        known = _rulebooks[instance] = Rulebook(instance.timetable, instance.rules, task)
    return known


def checked(instance: Instance, task: Task, day: StoredDay) -> CheckedDay:
    """The day under the instance's rules."""
    found = _days[instance] = CheckedDay(rulebook_of(instance, task), day, _days.get(instance))
    return found


def lateness_of(day: CheckedDay) -> Lateness:
    """The day's simulation."""
    if (known := _last_simulated.get(day.rulebook)) is None or known[0] != day.stored:
        known = _last_simulated[day.rulebook] = day.stored, Lateness(day)
    return known[1]
