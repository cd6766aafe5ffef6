"""Registers the problem `work-lines` and its parts."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_work_lines.problem import WorkLines

    return [WorkLines]


@hookimpl
def runcut_neighborhoods() -> list[Any]:
    """The neighbourhoods of this plugin."""
    from runcut_work_lines import parts

    return [parts.ExchangeDays, parts.Handovers]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_work_lines import parts

    return [
        parts.RelinkLines,
        parts.RelaxEvenness,
        parts.PoolLines,
        parts.CoverGroups,
        parts.Staff,
        parts.StaffByPatterns,
    ]
