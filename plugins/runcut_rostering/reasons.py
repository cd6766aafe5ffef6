"""The duties that force more crews than their number and hours would need."""

from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_rostering.encoding import EncodedInstance


def forced_crews(instance: EncodedInstance) -> list[str]:
    """A sentence for each set of duties, on two days in a row, of which no crew can work two."""
    notes = list[str]()
    duties = instance.encoding.duties
    rules = instance.rules
    for clash in instance.encoding.bounds.clashes:
        late, early = ([duties[number] for number in own] for own in (clash.late, clash.early))
        today, tomorrow = (instance.horizon.heading(day % rules.days) for day in (clash.day, clash.day + 1))
        late.sort(key=lambda duty: -duty.end)
        limits = f"{clock(rules.rest or 0)} of rest" + (
            "" if rules.start_drift is None else " and start_drift"
        )
        fact = (
            f"The duties force {counted(clash.more, 'more crew')}. With {limits}, none of {len(late):,} on "
            f"{today} that end from "
            f"{clock(late[-1].end)} ({some([duty.name for duty in late], 6)}) can be followed by any of "
            f"{len(early):,} on "
            f"{tomorrow} that start by {clock(early[-1].start)} ({some([duty.name for duty in early], 6)})."
        )
        notes.append(Note(fact, "Cut fewer such duties, or ease that rule.", kind="forced-crews", weight=1))
    return notes
