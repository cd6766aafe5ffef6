"""Searching a part of a draft, while the rest stays as it is."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import runcut
from runcut import InputError, Row
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_editor.model.roster import Line, RosterDraft

# What it costs to change a crew's day, in minutes of balance.
_OTHER_DUTY = 10
_PINNED_DAY_OFF = 100_000


def optimise_day(
    draft: Draft, day: str, blocks: Collection[str] = (), duties: Collection[str] = (), **budget: Any
) -> Draft:
    """Search some rows of a day, or all that are not pinned. A legal day never comes back worse.

    The duties on the chosen blocks are searched too, and so is every row that breaks a rule and is not
    pinned.

    Args:
        draft: The draft.
        day: The service day.
        blocks: The blocks that may change.
        duties: The duties that may change. With neither, all may.
        budget: Arguments of `runcut.solve`, such as `seconds`, `progress` and `on_tick`.
    """
    old = draft.day(day)
    draft.pin(day, list(blocks), list(duties))  # This refuses unknown names.
    start = _with_the_rest_pinned(old, blocks, duties) if blocks or duties else old
    result = runcut.solve(old.instance, start=start.tables, **budget)
    found = DayDraft.of(old.instance, result.stored_tables, old.dates)
    return draft.with_day(day, old.with_schedule(found.checked))


def _with_the_rest_pinned(day: DayDraft, blocks: Collection[str], duties: Collection[str]) -> DayDraft:
    checked = day.checked
    free_blocks = {*blocks, *(name for name, bus in checked.buses.items() if bus.violations)}
    free_duties = {*duties, *(name for name, duty in checked.duties.items() if duty.violations)}
    free_duties.update(duty for name in free_blocks for _, duty in checked.pieces_on.get(name, ()))
    return replace(
        day,
        pinned_blocks=day.pinned_blocks | (checked.buses.keys() - free_blocks),
        pinned_duties=day.pinned_duties | (checked.duties.keys() - free_duties),
    )


def optimise_roster(draft: Draft, crews: Collection[str] = (), **budget: Any) -> Draft:
    """Search some crews' lines, or all that are not pinned, and find crews for the open duties.

    Args:
        draft: The draft.
        crews: The crews whose work may change. With none, that of all may.
        budget: Arguments of `runcut.solve`, such as `seconds`, `progress` and `on_tick`.
    """
    instance = draft.roster_input[0]
    roster = draft.roster
    assert roster
    held = {name: line for name, line in roster.lines.items() if line.pinned or (crews and name not in crews)}
    if roster.people is not None:
        instance = roster.loaded(draft.duties, *_wishes_and_pins(roster, instance.data.crews, held))[0]
    elif held:
        raise InputError("only a plan's roster can be searched in part. Use the table 'pins' of its input")
    result = runcut.solve(instance, start={"roster": roster.rows()}, **budget)
    found = RosterDraft.of(draft.roster_input[0], result.stored_tables["roster"], None).lines
    lines = {name: line._replace(pinned=name in held and held[name].pinned) for name, line in found.items()}
    return replace(draft, roster=replace(roster, lines=lines))


def _wishes_and_pins(roster: RosterDraft, named: Any, held: dict[str, Line]) -> tuple[list[Row], list[Row]]:
    """A slight wish for the duty that it has lets each crew keep its name and most of its week."""
    wishes: list[Row] = []
    pins: list[Row] = []
    for name, line in roster.lines.items():
        crew = named.get(name)
        for day, duty in enumerate(line.duties):
            cell = {"crew": name, "day": day + 1}
            if crew and (day in crew.away or day in crew.pins):
                continue
            if duty and name in held:
                pins.append(cell | {"duty": duty})
            if crew and day in crew.wishes:
                continue
            if duty:
                wishes.append(cell | {"wish": f"duty {duty}", "price": _OTHER_DUTY})
            elif name in held:
                wishes.append(cell | {"wish": "off", "price": _PINNED_DAY_OFF})
    return wishes, pins
