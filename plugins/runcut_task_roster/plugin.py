"""Registers `task-roster` and its parts."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_task_roster.problem import TaskRoster

    return [TaskRoster]


@hookimpl
def runcut_neighborhoods() -> list[Any]:
    """The neighbourhoods of this plugin."""
    from runcut_task_roster.parts import TaskExchange

    return [TaskExchange]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_task_roster.parts import FewerDrivers, NunesModels

    return [FewerDrivers, NunesModels]
