"""Registers the problems `mdvsp` and `evsp`."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_fleet_benchmarks.problems import Evsp, Mdvsp

    return [Mdvsp, Evsp]
