from .api.budget import Progress
from .api.check import check
from .api.instance import InMemory, Instance, load
from .api.interrupts import Interrupted
from .api.result import Result
from .api.search import Outcome, improve
from .api.solve import solve
from .api.stopping import Status
from .discrepancies import find_discrepancies
from .errors import InputError
from .experiment import run_experiment
from .hooks import hookimpl
from .native import get_include
from .parts import (
    AcceptancePart,
    AlgorithmPart,
    Context,
    NeighborhoodPart,
    Part,
    PerturbationPart,
    SchemePart,
)
from .problem import Problem, Source, Verdict, Violation
from .registry import register
from .schemes import Scheme
from .settings import Settings
from .tables.rows import Row, Tables

__all__ = [
    # To solve and to check
    "solve",
    "check",
    "load",
    "improve",
    "run_experiment",
    # What those take and return
    "Instance",
    "InMemory",
    "Result",
    "Outcome",
    "Status",
    "Progress",
    "InputError",
    "Interrupted",
    # To state a problem
    "Problem",
    "Source",
    "Settings",
    "Tables",
    "Row",
    "Verdict",
    "Violation",
    "find_discrepancies",
    # To add a part to methods
    "NeighborhoodPart",
    "AlgorithmPart",
    "PerturbationPart",
    "AcceptancePart",
    "SchemePart",
    "Scheme",
    "Part",
    "Context",
    # To make a plugin of it
    "hookimpl",
    "register",
    "get_include",
]
