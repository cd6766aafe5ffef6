"""Phase 3 and the start of phase 4: Sundays off, and the weekend duties with the days off that they force."""

import numpy as np

from runcut_kernels import Search
from runcut_rostering.encoding import OFF, EncodedInstance
from runcut_rostering.native.placement import place, put
from runcut_rostering.native.roster import Roster
from runcut_rostering.search.construction import absent, drop_idle, hire, place_or_hire, unplaced

_MOST_RELIEFS = 2  # a whole weekend at work needs a day off before it and one after


class Weekends:
    """Gives the weekend duties to a roster that has only weekdays."""

    def __init__(self, instance: EncodedInstance, roster: Roster) -> None:
        self._coded = instance.encoding
        self._roster = roster
        self._reach = instance.rules.days_in_a_row or 0
        self._free_sunday = self._reserve(instance)

    def fill(self, search: Search) -> None:
        """Give out all weekend duties.

        Once the time is up, crews are added without trying to move weekday duties.
        """
        coded = self._coded
        roster = self._roster
        # Sundays have the most rules against them, so each goes before its Saturday.
        for day in sorted(np.flatnonzero(~coded.weekday).tolist(), key=lambda day: (coded.week[day], -day)):
            left = place(roster, day, unplaced(coded, roster, day), self._available(day))
            while left and not search.stopped():
                duty = left.pop()
                if not self._give(day, duty):
                    hire(roster, [*absent(coded, roster), coded.named][:1])
                    if not self._give(day, duty):
                        place_or_hire(coded, roster, day, [duty])
            place_or_hire(coded, roster, day, left)
        drop_idle(coded, roster)

    def _reserve(self, instance: EncodedInstance) -> dict[int, int]:
        """One Sunday for each crew, in turn. The rules themselves keep it free after split duties."""
        sundays = np.flatnonzero(self._coded.sunday).tolist()
        streak = instance.rules.sundays_in_a_row
        if not streak or len(sundays) <= streak:
            return {}
        return {crew: sundays[crew % (streak + 1)] for crew in range(self._roster.size)}

    def _available(self, day: int) -> list[int]:
        free = np.flatnonzero(self._roster.grid[:, day] == OFF).tolist()
        return [crew for crew in free if self._free_sunday.get(crew) != day]

    def _give(self, day: int, duty: int) -> bool:
        """To a crew that is then relieved of as few weekdays as can be, or else to one that needs none."""
        crews = self._available(day)[::-1]  # the added crews first
        if any(self._relieve(crew, day, duty, 1) for crew in crews):
            return True
        if not place(self._roster, day, [duty], crews):
            return True
        return any(self._relieve(crew, day, duty, _MOST_RELIEFS) for crew in crews)

    def _relieve(self, crew: int, day: int, duty: int, most: int) -> bool:
        roster = self._roster
        moved: list[tuple[int, int]] = []
        faults = put(roster, crew, day, duty)
        near = range(max(day - self._reach, 0), min(day + self._reach + 1, roster.grid.shape[1]))
        for other in near if faults else ():
            own = int(roster.grid[crew, other])
            if own == OFF or not self._coded.weekday[other] or len(moved) == most or not faults:
                continue
            fewer = put(roster, crew, other, OFF)
            takers = np.flatnonzero(roster.grid[:, other] == OFF)
            helps = fewer == 0 or (fewer < faults and len(moved) + 1 < most)
            if helps and not place(roster, other, [own], takers[takers != crew]):
                faults = fewer
                moved.append((other, own))
            else:
                put(roster, crew, other, own)
        if moved and not faults:
            return True
        for other, own in moved:
            put(roster, int((roster.grid[:, other] == own).argmax()), other, OFF)
            put(roster, crew, other, own)
        put(roster, crew, day, OFF)
        return False
