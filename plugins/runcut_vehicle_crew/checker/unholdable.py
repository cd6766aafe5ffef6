"""Tasks that break a rule whichever duty takes them."""

from collections.abc import Container, Iterator, Sequence
from itertools import pairwise

from runcut.messages import Note
from runcut.tables import clock
from runcut_transit import Timetable, Trip, slips
from runcut_vehicle_crew.checker.blocks import Block, Task
from runcut_vehicle_crew.checker.terms import Terms
from runcut_vehicle_crew.rules import Rules


def unholdable_tasks(timetable: Timetable, rules: Rules, blocks: Sequence[Sequence[int]]) -> list[str]:
    """A sentence for each such task of the blocks, with the rule and a remedy.

    Any sentence proves that these blocks have no legal duties; the lack of one does not prove that they have.
    """
    terms, slipped = Terms(timetable, rules), slips(timetable)
    return [
        Note(f"No duty can hold {_describe(task)}: {reason}.", kind="unholdable")
        for block in blocks
        if block
        for task in Block(terms, "", block).tasks
        for reason in _reasons(terms, task, slipped)
    ]


def _describe(task: Task) -> str:
    first, last = task.trips[0], task.trips[-1]
    trips = f"trip {first.id}" if first is last else f"trips {first.id} to {last.id}"
    return f"the task of {trips} ({clock(task.start)}-{clock(task.end)})"


def _reasons(terms: Terms, task: Task, slipped: Container[Trip]) -> Iterator[str]:
    rules, length = terms.rules, task.end - task.start
    signed = rules.sign_on + length + rules.sign_off
    # Breaks on both sides would keep signing on and off out of the task's own stretch.
    needs = [
        ("max_stretch", rules.max_stretch, length, "runs"),
        ("max_worked", rules.max_worked, signed, "needs, with signing on and off,"),
        ("max_spread", rules.max_spread, signed, "needs, with signing on and off,"),
    ]
    if broken := [need for need in needs if need[1] is not None and need[2] > need[1]]:
        facts = "; ".join(f"it {verb} {need} min and {rule} is {limit}" for rule, limit, need, verb in broken)
        raises = " and ".join(f"{rule} to {need}" for rule, _, need, _ in broken)
        if slip := next((trip.id for trip in task.trips if trip in slipped), None):
            yield f"{facts}. Correct the slip in trip {slip}'s time, or give --without-trips {slip}"
        else:
            yield f"{facts}. Raise {raises}, or {_cut(terms, task)}"
    for a, b in pairwise(task.trips):
        if a.route != b.route and not terms.may_change_route(a.route, b.route):
            yield (
                f"its bus changes from route {a.route} to {b.route} with no chance of a relief, and "
                f"route_change is {rules.route_change}. Allow that change, or {_relieve(terms, b.origin)}"
            )
            return


def _cut(terms: Terms, task: Task) -> str:
    if len(task.trips) == 1:
        return "cut the trip in two where crews can change"
    return _relieve(terms, task.trips[len(task.trips) // 2].origin)


def _relieve(terms: Terms, place: str) -> str:
    if terms.places[place].relief:
        return f"shorten the setting `relief` so that crews can change at {place}"
    return f"allow reliefs at {place} in places.csv"
