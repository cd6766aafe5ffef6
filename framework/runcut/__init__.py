"""A plugin-based metaheuristic framework. Each name is imported on first use, so that commands start fast."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut.api.budget import Budget, Progress
    from runcut.api.check import check
    from runcut.api.instance import InMemory, Instance, load
    from runcut.api.interrupts import Interrupted, stop_on_interrupt
    from runcut.api.reading import read_record, read_start, read_tables
    from runcut.api.reserve import Reserve
    from runcut.api.result import Result
    from runcut.api.search import Outcome, improve
    from runcut.api.solve import solve
    from runcut.api.stopping import Status
    from runcut.api.workbooks import WorkbookEntry, results_workbook
    from runcut.discrepancies import find_discrepancies
    from runcut.errors import InputError
    from runcut.experiment import run_experiment
    from runcut.hooks import hookimpl
    from runcut.native import get_include
    from runcut.parts import (
        AcceptancePart,
        AlgorithmPart,
        Context,
        NeighborhoodPart,
        Part,
        PerturbationPart,
        SchemePart,
    )
    from runcut.problem import EDITION, Problem, Source, Verdict, Violation
    from runcut.registry import register
    from runcut.schemes import Scheme
    from runcut.settings import Settings
    from runcut.tables import Row, Tables

__all__ = [
    "EDITION",
    "AcceptancePart",
    "AlgorithmPart",
    "Budget",
    "Context",
    "InMemory",
    "InputError",
    "Instance",
    "Interrupted",
    "NeighborhoodPart",
    "Outcome",
    "Part",
    "PerturbationPart",
    "Problem",
    "Progress",
    "Reserve",
    "Result",
    "Row",
    "Scheme",
    "SchemePart",
    "Settings",
    "Source",
    "Status",
    "Tables",
    "Verdict",
    "Violation",
    "WorkbookEntry",
    "check",
    "find_discrepancies",
    "get_include",
    "hookimpl",
    "improve",
    "load",
    "read_record",
    "read_start",
    "read_tables",
    "register",
    "results_workbook",
    "run_experiment",
    "solve",
    "stop_on_interrupt",
]


__getattr__ = lazy_exports(__name__)


def __dir__() -> list[str]:
    return list(__all__)
