"""Whether a bus has one driver whenever it needs one."""

from collections.abc import Sequence

from runcut import Violation
from runcut.tables import clock
from runcut_vehicle_crew.checker.buses import NEVER, CheckedBus


class Manning:
    """The times at which drivers have a bus, in order.

    Attributes:
        driverless: The minutes that it stands in the street with no driver.
        open_work: The times in which it moves with no driver, each from its first move to its last.
    """

    def __init__(self, bus: CheckedBus, times: Sequence[tuple[int, int]]) -> None:
        self.bus = bus
        self.times = times
        self.violations: list[Violation] = []
        self.driverless = 0
        self.open_work: list[tuple[int, int]] = []
        left = -NEVER
        for taken, end in (*times, (NEVER, NEVER)):
            if taken < left:
                self._broken("cover", min(left, end) - taken, f"has two drivers at {clock(taken)}", taken)
            elif taken > left:
                self._check_gap(left, taken)
            left = max(left, end)

    def _broken(self, rule: str, amount: float, message: str, time: int) -> None:
        self.violations.append(Violation(rule, f"block {self.bus.name}", amount, message, time))

    def _check_gap(self, left: int, taken: int) -> None:
        bus = self.bus
        if minutes := bus.driving(left, taken):
            moves = [bus.moves[at] for at in bus.block.moves_within(left, taken)]
            start = max(left, moves[0].start)
            self.open_work.append((start, min(taken, moves[-1].end)))
            self._broken("cover", minutes, f"moves with no driver from {clock(start)}", start)
            return
        place = bus.stands[bus.stands_within(taken - 1, taken - 1)[-1]].place
        if left == -NEVER or taken == NEVER or bus.may_park(place):
            return
        self.driverless += taken - left
        most = bus.rulebook.rules.unattended
        if most is not None and taken - left > most:
            fault = (
                f"stands at {bus.rulebook.name_of(place)} with no driver for {taken - left} min from "
                f"{clock(left)}"
            )
            self._broken("unattended", taken - left - most, fault, left)
