"""Merging each block's first tasks, and its last, so that there are fewer duties to list."""

from collections.abc import Collection, Sequence
from typing import cast

from runcut_vehicle_crew.duties.rules import DutyRules
from runcut_vehicle_crew.duties.tasks import cut_tasks
from runcut_vehicle_crew.instance import Instance

Run = list[int]
"""Tasks that follow each other on one bus and stay together. An unmerged task is a run of one."""


def merge_tasks(instance: Instance, rules: DutyRules, free: Collection[int], minutes: int) -> list[list[Run]]:
    """Each block's `free` tasks, as runs. A run at either end of a block grows until it lasts `minutes`."""
    blocks = instance.given_blocks()
    tasks = cut_tasks(instance, blocks)
    pause = min(instance.rules.break_length, instance.rules.split_gap)

    def run_from(line: Sequence[int]) -> Run:
        run = [task for task in line[:1] if task in free]
        for task in line[1:] if run and minutes else ():
            longer = sorted([*run, task])
            before, after = longer[-2:] if task > run[0] else longer[:2]
            if (
                tasks.end[run[-1]] - tasks.start[run[0]] >= minutes
                or task not in free
                or tasks.start[after] - tasks.end[before] >= pause
                or _breaks_a_rule(rules, longer)
            ):
                break
            run = longer
        return run

    merged = []
    for block in blocks:
        line = [trip for trip in block if tasks.head[trip] == trip]
        first = run_from(line)
        last = run_from(line[len(first) :][::-1])
        middle = [[task] for task in line[len(first) : len(line) - len(last)] if task in free]
        merged.append([run for run in (first, *middle, last) if run])
    return merged


def _breaks_a_rule(rules: DutyRules, duty: Run) -> bool:
    _, violations = cast(tuple[float, Sequence[float]], rules.cost(duty))
    return any(violations)
