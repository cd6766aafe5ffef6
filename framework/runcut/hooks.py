"""Every hook that a plugin can implement.

A plugin is a module named in the `runcut` entry-point group, with functions of these names
marked `@hookimpl`. Hooks assemble a search; none is called while it runs. `runcut --help` imports
every plugin module, so import heavy things inside the hooks.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pluggy

hookimpl = pluggy.HookimplMarker("runcut")
"""The decorator that marks a function as a hook."""
_hookspec = pluggy.HookspecMarker("runcut")


@_hookspec
def runcut_problems() -> Sequence[type]:
    """`Problem` classes, for `runcut solve PROBLEM`."""
    return []


@_hookspec
def runcut_neighborhoods() -> Sequence[type]:
    """`NeighborhoodPart` classes, for the `neighborhoods` of an algorithm."""
    return []


@_hookspec
def runcut_perturbations() -> Sequence[type]:
    """`PerturbationPart` classes, for ILS and VNS."""
    return []


@_hookspec
def runcut_acceptances() -> Sequence[type]:
    """`AcceptancePart` classes."""
    return []


@_hookspec
def runcut_algorithms() -> Sequence[type]:
    """`AlgorithmPart` classes, which nest in each other."""
    return []


@_hookspec
def runcut_operators() -> Sequence[type]:
    """Parts of any other kind, such as the operators of the genetic algorithm."""
    return []


@_hookspec
def runcut_configs() -> Sequence[Path]:
    """Folders of presets: `methods/PROBLEM/NAME.yaml` and `rules/PROBLEM/NAME.yaml`."""
    return []


@_hookspec
def runcut_commands() -> Mapping[str, Callable[..., Any]]:
    """Subcommands of `runcut` by name, as functions that Typer can wrap."""
    return {}


@_hookspec
def runcut_options() -> Mapping[str, tuple[str, str]]:
    """Flags of `solve`, `check` and `verify` for problems' `options`: by name, a sample and the help.

    Their values reach a problem's `load` in `source.options`.
    """
    return {}


@_hookspec(firstresult=True)
def runcut_check(place: Path, notes: list[str]) -> Any:
    """For `runcut check FOLDER`: the `Verdict` on a plugin's own kind of folder, such as a plan, or None."""


@_hookspec
def runcut_migrate(stored: Any) -> None:
    """Nothing. It brings a `StoredSolution` of an earlier format up to date in memory, as that is opened."""


@_hookspec
def runcut_contract() -> int:
    """For a plugin in Cython: the `CONTRACT` of `interfaces.pxd`, as its compiled code saw it.

    If that is not runcut's own, the plugin is left out: a stale build would call the wrong methods.
    """
    return 0
