"""Where the public names are, for the manual's reference."""

import inspect
from pathlib import Path
from types import ModuleType
from typing import Any, get_args

from pydantic import BaseModel

import runcut

ROOT = Path(__file__).parents[1]

MODULES = {
    "Solving and stating a problem": ["runcut", "runcut_kernels"],
    "Files and messages": ["runcut.tables", "runcut.messages", "runcut.io", "runcut.config"],
    "Search": [
        f"runcut.{name}"
        for name in ("algorithms", "alns", "genetic", "colgen", "covering", "exact", "resuming")
    ]
    + ["runcut_kernels.genetic.operators"],
    "Commands, reports and tests": ["runcut.cli", "runcut.workflows", "runcut.report", "runcut.testing"],
    "Timetables": [
        "runcut_transit",
        *(f"runcut_transit.{name}" for name in ("readers", "charts", "exports")),
    ],
    "Schedules and plans": [
        f"runcut_{name}" for name in ("vehicle_crew", "rostering", "task_roster", "work_lines", "plan")
    ],
    "Editing": ["runcut_vehicle_crew.edits", "runcut_editor"],
}
"""The public modules, by task."""


def public_names(module: ModuleType) -> list[str]:
    """Its `__all__`, or else what it defines."""
    own = [name for name, it in vars(module).items() if getattr(it, "__module__", "") == module.__name__]
    return [name for name in getattr(module, "__all__", own) if name[0] != "_"]


def is_ours(thing: Any) -> bool:
    """Whether runcut defines it. An example or a stranger's plugin may be installed too."""
    package = thing.__module__.partition(".")[0]
    return any((ROOT / root / package).is_dir() for root in ("kernels", "framework", "plugins"))


def nested_models(annotation: object) -> list[type[BaseModel]]:
    """The settings within a type, but for parts, which are listed under their own names."""
    if arguments := get_args(annotation):
        return [model for argument in arguments for model in nested_models(argument)]
    is_model = inspect.isclass(annotation) and issubclass(annotation, BaseModel)
    return [annotation] if is_model and not issubclass(annotation, runcut.Part) else []
