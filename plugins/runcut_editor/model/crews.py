"""Edits of the roster. Its days count from 0."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from runcut import InputError
from runcut.messages import suggest
from runcut_editor.model.draft import Draft
from runcut_editor.model.roster import Line, People, RosterDraft
from runcut_rostering import check_lines
from runcut_vehicle_crew.edits import Exchange

NOBODY = ""
Cell = tuple[str, int, str]
"""A crew, a day and its duty. The crew is "" for an open duty, and the duty is "" for a day off."""


def move_days(draft: Draft, cells: Sequence[Cell], crew: str | None, how: Exchange = "swap") -> Draft:
    """Give some duties or days off to another crew.

    Args:
        draft: The draft.
        cells: Each as (crew, day, duty), all of one crew and on different days. Days count from 0. The crew
            is "" for an open duty, and the duty is "" for a day off.
        crew: The crew that gets them, None for a new one, or "" to leave them open.
        how: With "swap" the first crew gets what the other had on those days, and with "tails" on all days
            from the first of them. With "move" that is left open.
    """
    roster = _roster(draft)
    _require_cells(draft, cells)
    return replace(draft, roster=_with_lines(roster, _moved(roster, cells, crew, how)))


def places_for_days(
    draft: Draft, cells: Sequence[Cell], how: Exchange = "swap", among: Sequence[str | None] | None = None
) -> list[tuple[str | None, float]]:
    """The crews for which `move_days` breaks no further rule, with the rise in cost, the cheapest first.

    `among` are the crews to try, where None stands for a new one. By default all are.
    """
    roster = _roster(draft)
    _require_cells(draft, cells)
    data = draft.roster_input[0].data
    places = []
    for crew in (name for name in among or (*roster.lines, None) if name != cells[0][0]):
        old_line = roster.lines.get(crew or NOBODY)
        if old_line and (how == "move" or not cells[0][0]) and any(old_line.duties[own[1]] for own in cells):
            continue
        changed = _moved(roster, cells, crew, how)
        if all(roster.lines.get(name) == line for name, line in changed.items()):
            continue
        after = _with_lines(roster, changed)
        rotas = {line.rota for line in changed.values()} - {""}
        judged = {*changed, *(name for name, line in after.lines.items() if line.rota in rotas)}
        old, new = (check_lines(data, own.rows(judged)) for own in (roster, after))
        faults = [Counter((fault.item, fault.rule) for fault in own.violations) for own in (old, new)]
        if not faults[1] - faults[0]:
            places.append((crew, (new.cost or 0) - (old.cost or 0)))
    return sorted(places, key=lambda place: place[1])


def enter_leave(draft: Draft, crew: str, first: int, last: int) -> Draft:
    """Give a crew leave from one day to another. Its duties on those days are left open."""
    roster = _roster(draft)
    line = _line(roster, crew)
    if not 0 <= first <= last < len(line.duties):
        raise InputError("the leave must lie within the roster, and not end before it begins")
    people = dict(_people(roster))
    history = people.get("history", ())
    if not people.get("crews") and all(row["crew"] != crew for row in history):
        people["history"] = [*history, {"crew": crew}]  # Only a crew that some table names can have leave.
    people["leave"] = [*people.get("leave", ()), _leave_row(roster, crew, first, last)]
    duties = tuple("" if first <= day <= last else duty for day, duty in enumerate(line.duties))
    return _with_people(draft, _with_lines(roster, {crew: line._replace(duties=duties)}), people)


def remove_leave(draft: Draft, crew: str, first: int, last: int) -> Draft:
    """Take back a crew's leave from one day to another. Its other days of leave stay."""
    roster = _roster(draft)
    people = _people(roster)
    parse = roster.opened.data.horizon.parse
    rows = [row for row in people.get("leave", ()) if row["crew"] != crew]
    for row in (row for row in people.get("leave", ()) if row["crew"] == crew):
        begins = parse(row["from"])
        ends = parse(row.get("to") or row["from"])
        parts = (begins, min(ends, first - 1)), (max(begins, last + 1), ends)
        rows += [{**row, **_leave_row(roster, crew, *part)} for part in parts if part[0] <= part[1]]
    return _with_people(draft, roster, {**people, "leave": rows})


def pin_crews(draft: Draft, crews: Sequence[str], on: bool = True) -> Draft:
    """Pin some crews' lines, or free them. A search leaves a pinned line as it is."""
    roster = _roster(draft)
    lines = {name: _line(roster, name)._replace(pinned=on) for name in crews}
    return replace(draft, roster=_with_lines(roster, lines))


def _roster(draft: Draft) -> RosterDraft:
    if draft.roster is None:
        raise InputError("there is no roster")
    return draft.roster


def _line(roster: RosterDraft, crew: str) -> Line:
    if crew not in roster.lines:
        raise InputError(f"there is no crew '{crew}'. {suggest(crew, roster.lines)}")
    return roster.lines[crew]


def _people(roster: RosterDraft) -> People:
    if roster.people is None:
        raise InputError(
            "this roster's input is not in its folder. Enter leave in that input's table 'leave'"
        )
    return roster.people


def _leave_row(roster: RosterDraft, crew: str, first: int, last: int) -> dict[str, str]:
    date = roster.opened.data.horizon.date
    return {"crew": crew, "from": date(first), "to": date(last)}


def _with_people(draft: Draft, roster: RosterDraft, people: People) -> Draft:
    """Reading the new tables refuses leave that contradicts a pin."""
    roster = replace(roster, people=people)
    roster.loaded(draft.duties)
    return replace(draft, roster=roster)


def _with_lines(roster: RosterDraft, changed: Mapping[str, Line]) -> RosterDraft:
    return replace(roster, lines={**roster.lines, **changed})


def _require_cells(draft: Draft, cells: Sequence[Cell]) -> None:
    roster = _roster(draft)
    if len({crew for crew, _, _ in cells}) != 1 or len({day for _, day, _ in cells}) < len(cells):
        raise InputError("choose different days of one crew")
    duties = draft.roster_input[0].data.duties
    for crew, day, duty in cells:
        if not 0 <= day < len(duties):
            raise InputError(f"the roster has no day {day + 1}")
        if crew and _line(roster, crew).duties[day] != duty:
            raise InputError(f"crew {crew} does not have duty {duty} on day {day + 1}")
        if not crew and (
            duty not in duties[day] or any(own.duties[day] == duty for own in roster.lines.values())
        ):
            raise InputError(f"day {day + 1} has no open duty {duty}")


def _moved(roster: RosterDraft, cells: Sequence[Cell], crew: str | None, how: Exchange) -> dict[str, Line]:
    """The lines that change."""
    source = cells[0][0]
    if crew == source:
        raise InputError("choose another crew for them")
    length = roster.rules.days
    given = {day: duty for _, day, duty in cells}
    if source and how == "tails":
        given = {day: roster.lines[source].duties[day] for day in range(min(given), length)}
    target = _line(roster, crew) if crew else Line(("",) * length)
    changed = {}
    if source:
        back = {day: "" if how == "move" else target.duties[day] for day in given}
        changed[source] = _with_days(roster, roster.lines[source], back)
    if crew != NOBODY:
        changed[crew or _unused(roster.lines)] = _with_days(roster, target, given)
    return changed


def _with_days(roster: RosterDraft, line: Line, days: Mapping[int, str]) -> Line:
    """Where the roster rotates, a line that is in no rota yet gets one of its own."""
    rotas = {own.rota for own in roster.lines.values()} - {""}
    rota = line.rota or (_unused(rotas) if rotas else "")
    return line._replace(duties=tuple(days.get(day, duty) for day, duty in enumerate(line.duties)), rota=rota)


def _unused(names: Iterable[str]) -> str:
    taken = set(names)
    return next(name for name in map(str, count(1)) if name not in taken)
