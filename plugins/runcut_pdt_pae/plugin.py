"""Registers the problem `pdt-pae` and its algorithms."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_pdt_pae.problem import PdtPae

    return [PdtPae]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_pdt_pae import parts

    return [parts.GreedyPieces, parts.CompactModels, parts.PiecesThenPairs, parts.WholeDuties]
