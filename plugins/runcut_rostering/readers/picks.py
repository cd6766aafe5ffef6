"""A row of the table `picks`: the lines that a crew would like."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from runcut.tables import Record, fold
from runcut_rostering.readers.duties import Duty


class Pick(NamedTuple):
    """A `line` by its name, or any line that mostly works a `duty` or some `shifts`, or has `days_off`."""

    text: str
    line: str = ""
    duty: str = ""
    shifts: frozenset[int] = frozenset()
    days_off: frozenset[int] = frozenset()

    def is_met_by(self, name: str, work: Mapping[int, Duty]) -> bool:
        """Whether a line, with its duties by day, is such a one."""
        if self.line:
            return self.line == name
        if self.days_off:
            return self.days_off.isdisjoint(work)
        return 2 * sum(duty.name == self.duty or duty.shift in self.shifts for duty in work.values()) > len(
            work
        )


def read_pick(
    row: Record,
    duties: Sequence[Mapping[str, Duty]],
    days: Callable[[str], set[int]],
    shifts: Callable[[str], frozenset[int]],
) -> Pick:
    """The row's pick. `days` and `shifts` read lists of those."""
    text = row.text("pick")
    word, _, rest = (part.strip() for part in text.partition(" "))
    if fold(word) == "line" and rest:
        return Pick(text, line=rest)
    if fold(word) == "duty" and rest:
        if any(duties) and not any(rest in own for own in duties):
            raise row.error(f"there is no duty '{rest}'")
        return Pick(text, duty=rest)
    if fold(word) == "shift" and rest:
        return Pick(text, shifts=row.parse("pick", lambda _: shifts(rest)))
    if fold(word) == "off" and rest:
        return Pick(text, days_off=frozenset(row.parse("pick", lambda _: days(rest))))
    raise row.error(f"a pick is as 'line 3', 'duty 14', 'shift 1' or 'off Sat Sun', and not '{text}'")
