"""The runs and successions of a row as an automaton, which reads one value a day."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_STATES = 20_000


class RunLimits(NamedTuple):
    """One person's limits on the runs of some values. A `most` of 0 or more limits them."""

    of: frozenset[int]
    least: int
    most: int


def automaton(
    runs: Sequence[RunLimits], banned: NDArray[np.bool_], alike: Sequence[int]
) -> NDArray[np.int32]:
    """By state and value: the next state, the violation on the way, and the state's last value.

    State 0 is the start.

    Args:
        runs: The limits on runs.
        banned: By a day's value and the next day's, whether that succession is forbidden.
        alike: For each value, the first that has the same bearing on the next day.
    """
    # A state is the last value, and each run's length with whether it began with the grid.
    start = -1, tuple((0, True) for _ in runs)
    numbers = {start: 0}
    states = [start]
    rows = []
    for last, lengths in states:
        row = []
        for value in range(len(banned)):
            steps = [_step(limits, *length, value) for limits, length in zip(runs, lengths, strict=True)]
            state = alike[value], tuple(length for length, _ in steps)
            if state not in numbers:
                numbers[state] = len(states)
                states.append(state)
            broken = sum(amount for _, amount in steps) + (last >= 0 and int(banned[last, value]))
            row.append((numbers[state], broken, last))
        rows.append(row)
        if len(states) > MOST_STATES:
            raise ValueError(
                f"the rules on runs need over {MOST_STATES:,} states. Give fewer or shorter ones"
            )
    return np.array(rows, dtype=np.int32)


def _step(limits: RunLimits, length: int, is_first: bool, value: int) -> tuple[tuple[int, bool], int]:
    """A run after one more day, and by how much that breaks its limits."""
    if value not in limits.of:
        return (0, False), 0 if is_first or not length else max(limits.least - length, 0)
    is_too_long = 0 <= limits.most <= length
    length = min(length + 1, limits.least if limits.most < 0 else limits.most)
    return (length, is_first and length < limits.least), int(is_too_long)
