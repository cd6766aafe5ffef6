"""What `result.json` says about the software that made it."""

import platform
from contextlib import suppress
from functools import cache
from importlib import metadata

_LIBRARIES = ("runcut", "numpy", "scipy", "PySCIPOpt")


@cache
def versions() -> dict[str, str]:
    """The versions of Python, the numerical libraries and each plugin's package."""
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    plugins = {entry.dist for entry in metadata.entry_points(group="runcut") if entry.dist}
    return found | dict(sorted((plugin.name, plugin.version) for plugin in plugins))
