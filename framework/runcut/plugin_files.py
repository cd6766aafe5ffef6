"""Importing a user's own Python file, which belongs to no package."""

import hashlib
import sys
import traceback
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from runcut.errors import InputError


def import_file(file: Path) -> ModuleType:
    """The module's name comes from the path: it hides no other, and is the same in every process."""
    if not file.is_file():
        raise InputError("there is no such file", file)
    path = file.resolve()
    name = f"runcut_file_{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    spec = spec_from_file_location(name, path) if file.suffix == ".py" else None
    if spec is None or spec.loader is None:
        raise InputError("a plugin's file must be Python, and end in .py", file)
    module = sys.modules[name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise InputError(f"failed to import: {described(error)}", file, _line_of(error, path)) from error
    return module


def described(error: BaseException) -> str:
    """An exception's class and message."""
    return f"{type(error).__name__}: {error}"


def _line_of(error: BaseException, path: Path) -> int | None:
    if isinstance(error, SyntaxError) and error.filename == str(path):
        return error.lineno
    frames = traceback.extract_tb(error.__traceback__)
    return next((frame.lineno for frame in reversed(frames) if frame.filename == str(path)), None)
