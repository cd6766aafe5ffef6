"""What buses can know of their crews before there are any duties."""

import math

import numpy as np
from numpy.typing import NDArray

from runcut_vehicle_crew.model.agreement import ends
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.rules import Rules


def crew_minute(rules: Rules) -> float:
    """What a worked minute costs in a duty of normal length, in the buses' money."""
    minute = rules.paid + rules.duty / max(rules.normal, 0.8 * rules.max_worked)
    return max(minute * rules.crew_weight / max(rules.vehicle_weight, 0.01), 1e-6)


def leg_limits(rules: Rules) -> tuple[int, int, int]:
    """The minutes of a leg that fits duties easily, the most that one could hold, and those of the shortest
    piece.
    """
    signing = rules.least_signing
    parts = [
        rules.max_worked,
        rules.max_spread,
        *(ends(rules.require, name)[1] for name in ("worked", "longest_part")),
    ]
    longest = min(
        min(parts) - signing, ends(rules.require, "longest_piece")[1], rules.max_stretch or math.inf
    )
    clocks = [rule.every for rule in rules.break_rules() if rule.every]
    return (
        int(min([longest, *clocks])) // 3,
        int(longest),
        int(max(ends(rules.require, "shortest_piece")[0], 0)),
    )


def longest_part(rules: Rules) -> int:
    """The most minutes on a bus and on the way to and from it that surely need no break."""
    clocks = [rule.every for rule in rules.break_rules() if rule.every and rule.of == "time"]
    return min([leg_limits(rules)[1], *(every - rules.least_signing for every in clocks)])


def relief_tables(instance: Instance) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Each trip's first and last relief in mid-trip, or -1; and the relief places that crews can travel
    to.
    """
    times = [
        (trip.reliefs[0].time, trip.reliefs[-1].time) if trip.reliefs else (-1, -1)
        for trip in instance.timetable.trips
    ]
    reached = (instance.crew_travel[instance.depots] >= 0).any(axis=0) | (not instance.rules.report_at_depot)
    return np.array(times, dtype=np.int32).reshape(-1, 2), (instance.relief * reached).astype(np.int32)
