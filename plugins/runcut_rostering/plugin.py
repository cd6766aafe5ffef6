"""Registers the problem `rostering` and its parts."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_rostering.problem import Rostering

    return [Rostering]


@hookimpl
def runcut_neighborhoods() -> list[Any]:
    """The neighbourhoods of this plugin."""
    from runcut_rostering import parts
    from runcut_rostering.paper.parts import SwapWeekendDay, SwapWeekends

    return [parts.SwapStretches, parts.RelinkRotas, SwapWeekendDay, SwapWeekends]


@hookimpl
def runcut_perturbations() -> list[Any]:
    """The perturbations of this plugin."""
    from runcut_rostering.paper.parts import AllPairsDay, AllPairsWeekend

    return [AllPairsDay, AllPairsWeekend]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_rostering import parts
    from runcut_rostering.paper.parts import WeekdaysFirst

    return [parts.FewerCrews, parts.MoveSpares, parts.EvenHours, parts.Redeal, WeekdaysFirst]
