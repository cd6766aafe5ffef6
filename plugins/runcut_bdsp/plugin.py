"""Registers the problem `bdsp`."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_bdsp.problem import Bdsp

    return [Bdsp]
