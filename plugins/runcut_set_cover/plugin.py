"""Registers the problem `set-cover`. Its methods are made of the engine's parts."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_set_cover.problem import SetCover

    return [SetCover]
