"""Cutting blocks into tasks."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from runcut_transit import DAY
from runcut_vehicle_crew.blocks.arrays import JOINT
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.duties.lookups import route_groups
from runcut_vehicle_crew.instance import Instance, Ints


class Tasks(NamedTuple):
    """The tasks of some blocks.

    Arrays by trip. A task's own figures stand at its first trip, its `head`.
    """

    head: Ints
    start: Ints
    end: Ints
    origin: Ints
    destination: Ints
    follower: Ints
    last_route: Ints
    route_changes: Ints
    forbidden_changes: Ints
    pulls_in: Ints


def cut_tasks(instance: Instance, blocks: Sequence[Sequence[int]]) -> Tasks:
    """Cut blocks into tasks at each relief opportunity.

    A trip that is in no block is a task of its own, at its own times.
    """
    count, rules, travel, depot = len(instance.start), instance.rules, instance.travel, instance.depot
    trips = np.fromiter(chain.from_iterable(blocks), dtype=np.int32)
    nexts = np.roll(trips, -1)
    ends_block = np.zeros(len(trips), dtype=bool)
    ends_block[np.cumsum([len(block) for block in blocks if len(block)], dtype=int) - 1] = True
    there = instance.origin[nexts]
    joints = (
        BlockRules(instance).joints(trips, np.where(ends_block, -1, nexts))
        if len(trips)
        else np.zeros(0, JOINT)
    )
    pulls_in, wait = joints["pulls_in"] > 0, instance.start[nexts] - instance.end[trips] - joints["there"]
    relief_wait = np.array(rules.relief)[instance.peak[instance.start[nexts] % DAY]]
    ends_task = pulls_in | ((instance.relief[there] > 0) & (wait >= relief_wait))
    lasts, firsts = np.flatnonzero(ends_task), np.flatnonzero(np.roll(ends_task, 1))
    heads, pulls_out = trips[firsts], np.roll(pulls_in, 1)[firsts]

    own = (instance.start, instance.end, instance.origin, instance.destination)
    columns: list[np.ndarray] = [
        np.arange(count),
        *own,
        np.full(count, -1),
        instance.route,
        *np.zeros((3, count)),
    ]
    tasks = Tasks(*(column.astype(np.int32) for column in columns))
    if not len(trips):
        return tasks
    tasks.head[trips] = np.repeat(heads, lasts - firsts + 1)
    tasks.start[heads] -= pulls_out * travel[depot, instance.origin[heads]]
    tasks.origin[heads[pulls_out]] = depot
    tasks.end[heads] = (instance.end[trips] + joints["there"])[lasts]
    tasks.destination[heads] = joints["via"][lasts]
    tasks.pulls_in[heads] = pulls_in[lasts]
    tasks.follower[heads] = np.where(ends_block, -1, nexts)[lasts]
    tasks.last_route[heads] = instance.route[trips[lasts]]
    route, next_route, groups = instance.route[trips], instance.route[nexts], route_groups(instance)
    tasks.route_changes[heads] = np.add.reduceat(~ends_task & (route != next_route), firsts, dtype=int)
    forbidden = ~ends_task & (groups[route] != groups[next_route])
    tasks.forbidden_changes[heads] = np.add.reduceat(forbidden, firsts, dtype=int)
    return tasks
