"""The kinds of part that adaptive large neighbourhood search is made of. Each may be a plain function."""

from collections.abc import Callable
from typing import Any

from pydantic import PositiveFloat

from runcut.parts import Context, Part
from runcut.settings import Settings

Operator = Callable[..., Any]


class _Operator(Settings):
    weight: PositiveFloat = 1
    """Its first weight, relative to the others in its list."""

    @classmethod
    def of(cls, function: Operator, name: str | None = None) -> type[Part]:
        """A part class for a plain function, which `runcut_operators` can offer."""
        if isinstance(function, type):
            raise ValueError(f"give an object of the class {function.__name__}, or its name")
        body = {
            "name": name or function.__name__,
            "build": lambda self, context: function,
            "__doc__": function.__doc__ or "A function.",
            "__module__": getattr(function, "__module__", None) or __name__,
        }
        return type(str(body["name"]), (cls,), body)

    @classmethod
    def _of_function(cls, function: Operator, name: str) -> type[Part]:
        return cls.of(function, name)


class DestroyOperatorPart(_Operator, Part):
    """Takes a solution partly apart."""

    def build(self, context: Context) -> Operator:
        """A function `destroy(solution, random)`. It may return what it took out, for the repair."""
        raise NotImplementedError


class RepairOperatorPart(_Operator, Part):
    """Makes a solution whole again."""

    def build(self, context: Context) -> Operator:
        """A function `repair(solution, random)`, or `repair(solution, random, removed)`."""
        raise NotImplementedError
