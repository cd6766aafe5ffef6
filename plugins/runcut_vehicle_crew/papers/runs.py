"""Merging each block's first tasks, and its last, so that there are fewer duties to list."""

from collections.abc import Collection, Sequence
from typing import cast

from runcut_vehicle_crew.duties.columns import COLUMN
from runcut_vehicle_crew.duties.declaration import LegRules

Run = list[int]
"""Tasks that follow each other on one bus and stay together. An unmerged task is a run of one."""


def merge_tasks(rules: LegRules, free: Collection[int], minutes: int) -> list[list[Run]]:
    """Each block's `free` tasks, as runs. A run at either end of a block grows until it lasts `minutes`."""
    starts = rules.starts
    ends = rules.ends
    pause = min(rules.rules.break_length, rules.rules.split_gap)

    def run_from(line: Sequence[int]) -> Run:
        run = [task for task in line[:1] if task in free]
        for task in line[1:] if run and minutes else ():
            longer = sorted([*run, task])
            before, after = longer[-2:] if task > run[0] else longer[:2]
            if (
                ends[run[-1]] - starts[run[0]] >= minutes
                or task not in free
                or starts[after] - ends[before] >= pause
                or _breaks_a_rule(rules, longer)
            ):
                break
            run = longer
        return run

    merged = []
    for line in _lines(rules):
        first = run_from(line)
        last = run_from(line[len(first) :][::-1])
        middle = [[task] for task in line[len(first) : len(line) - len(last)] if task in free]
        merged.append([run for run in (first, *middle, last) if run])
    return merged


def _lines(rules: LegRules) -> list[list[int]]:
    """The tasks of each block."""
    followers = rules.table[: rules.size, COLUMN["follower"]].astype(int).tolist()
    lines = [[task] for task in sorted(set(range(rules.size)).difference(followers))]
    for line in lines:
        while followers[line[-1]] >= 0:
            line.append(followers[line[-1]])
    return lines


def _breaks_a_rule(rules: LegRules, duty: Run) -> bool:
    _, violations = cast(tuple[float, Sequence[float]], rules.cost(duty))
    return any(violations)
