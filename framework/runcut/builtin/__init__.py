"""The engine's own parts. They register as any plugin's do, and import their kernels when built."""

from pathlib import Path
from typing import TYPE_CHECKING

from runcut.hooks import hookimpl

if TYPE_CHECKING:
    from runcut.parts import Part


@hookimpl
def runcut_algorithms() -> "list[type[Part]]":
    """The algorithms of this plugin."""
    from runcut.builtin import (
        alns,
        colgen,
        covers,
        descents,
        genetic,
        grids,
        iterated,
        parallel,
        recut,
        sequences,
        stages,
        strings,
        walks,
    )

    return [
        descents.FirstDescent,
        descents.BestDescent,
        descents.RandomDescent,
        stages.Vnd,
        stages.Sequence,
        stages.Repeat,
        stages.BySize,
        stages.ByBudget,
        stages.Portfolio,
        walks.Annealing,
        walks.AdaptiveAnnealing,
        strings.Strings,
        stages.BySolution,
        walks.Walk,
        walks.Tabu,
        iterated.Ils,
        iterated.Vns,
        alns.Alns,
        sequences.PlaceEach,
        parallel.Parallel,
        parallel.Divide,
        stages.Race,
        recut.Recut,
        colgen.ColumnGeneration,
        colgen.BranchAndPrice,
        colgen.Lns,
        grids.ResolveRows,
        grids.RowGeneration,
        genetic.Genetic,
        covers.Greedy,
        covers.Mip,
        covers.LagrangianBound,
        covers.LagrangianDives,
        covers.Core,
        covers.RowWeighting,
        parallel.Team,
    ]


@hookimpl
def runcut_neighborhoods() -> "list[type[Part]]":
    """The neighbourhoods of this plugin."""
    from runcut.builtin import grids, neighborhoods, sequences

    return [
        neighborhoods.Relocate,
        neighborhoods.Swap,
        neighborhoods.Tails,
        neighborhoods.Segments,
        neighborhoods.Shift,
        neighborhoods.Reverse,
        neighborhoods.Rekind,
        neighborhoods.TakeOrLeave,
        neighborhoods.MovePair,
        neighborhoods.Flip,
        *grids.NEIGHBORHOODS,
        *sequences.NEIGHBORHOODS,
    ]


@hookimpl
def runcut_perturbations() -> "list[type[Part]]":
    """The perturbations of this plugin."""
    from runcut.builtin import perturbations, sequences

    return [perturbations.RandomMoves, perturbations.RuinRecreate, sequences.Rebuild]


@hookimpl
def runcut_acceptances() -> "list[type[Part]]":
    """The acceptance criteria of this plugin."""
    from runcut.builtin import acceptances

    return [acceptances.Better, acceptances.Metropolis, acceptances.Late, acceptances.Threshold]


@hookimpl
def runcut_operators() -> "list[type[Part]]":
    """The operators of the genetic algorithm and of ALNS."""
    from runcut.builtin import alns, beasley_chu, genetic, sequences

    crossovers = [sequences.OrderCrossover, sequences.UniformCrossover]
    return [*genetic.OPERATORS, *beasley_chu.OPERATORS, *crossovers, *alns.OPERATORS]


@hookimpl
def runcut_configs() -> list[Path]:
    """The folder of the shipped methods and rule sets."""
    from runcut_configs import FOLDER

    return [FOLDER]
