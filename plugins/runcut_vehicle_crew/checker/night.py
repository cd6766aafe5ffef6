"""Whether each bus is back, and full, when its block of the next day leaves."""

from collections import Counter
from collections.abc import Iterator, Mapping

from runcut import Violation
from runcut.tables import clock
from runcut_transit import DAY
from runcut_vehicle_crew.checker.buses import CheckedBus


def night_faults(buses: Mapping[str, CheckedBus]) -> Iterator[Violation]:
    """For a day that repeats."""
    for name, count in Counter(bus.block.tomorrow or name for name, bus in buses.items()).items():
        if name not in buses or count > 1:
            fault = (
                f"is the tomorrow of {count} blocks"
                if name in buses
                else "is named as a tomorrow, and does not exist"
            )
            yield Violation("tomorrow", f"block {name}", 1, fault)
    for name, bus in buses.items():
        tomorrow = buses.get(bus.block.tomorrow, bus)
        leaves = tomorrow.moves[0].start + DAY
        back = bus.moves[-1].end
        if tomorrow.kind != bus.kind:
            fault = f"is not of the depot and bus type of its tomorrow, block {tomorrow.name}"
            yield Violation("tomorrow", f"block {name}", 1, fault)
        if not bus.refills_at_night:
            continue
        ready = max([back, *(charge.end for charge in bus.block.charges)])
        if ready > leaves:
            fault = f"is not free until {clock(ready)}, and block {tomorrow.name} leaves at {clock(leaves)}"
            yield Violation("overnight", f"block {name}", ready - leaves, fault, back)
        elif any(charge.start < bus.moves[0].start for charge in bus.block.charges):
            fault = (
                "charges before it leaves. Write the night's charges after its pull-in, with times past 24:00"
            )
            yield Violation("overnight", f"block {name}", 1, fault, bus.moves[0].start)
        elif (lack := bus.kind.battery_kwh - bus.battery.in_the_morning) > 1e-6:
            fault = (
                f"is {lack:.1f} kWh short of full when block {tomorrow.name} leaves at {clock(leaves - DAY)}"
            )
            yield Violation("overnight", f"block {name}", lack, fault, back)
