"""Costs that are written in Python, and that Numba turns into native code."""

import warnings
from collections.abc import Callable
from functools import cached_property, update_wrapper
from importlib.util import find_spec
from typing import Any

import numpy as np


class Compiled:
    """What `compiled` returns. It can be called as the function itself can."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        self.is_native = find_spec("numba") is not None
        if not self.is_native:
            message = f"{function.__name__} runs slowly, in Python. `pip install runcut[numba]` compiles it."
            warnings.warn(message, RuntimeWarning, stacklevel=3)

    def __call__(self, entries: Any, *move: Any) -> Any:
        """Run it in Python, on an array that it cannot change."""
        array = np.array(entries, dtype=np.int32)
        array.flags.writeable = False
        return self.function(array, *move)

    @cached_property
    def callback(self) -> Any:
        """A C function of the shape `Callback` in costs.pxd."""
        import numba
        from numba import types

        entries = types.Array(types.int32, 1, "C", readonly=True)
        number = types.int64
        move = types.Tuple([types.unicode_type, number, number])
        arguments = {1: (entries,), 2: (entries, move), 3: (entries, number, number)}[
            self.function.__code__.co_argcount
        ]
        function = numba.njit(boundscheck=True, forceinline=True)(self.function)
        try:
            function.compile(arguments)
        except numba.NumbaError as error:
            raise TypeError(f"Numba cannot compile {self.function.__name__}: {error}") from None
        function.disable_compile()
        result = function.nopython_signatures[0].return_type
        signature = types.int32(
            types.CPointer(types.int32), *[types.int32] * 4, types.CPointer(types.float64)
        )
        return numba.cfunc(signature)(
            _caller(function, len(arguments), _writer(result, self.function.__name__))
        )


def compiled(function: Callable[..., Any]) -> Compiled:
    """Decorate a cost or a delta, so that the engine runs it at native speed and on all workers.

    The function gets an array in place of a list. It may use numbers, loops, NumPy and the arrays around it,
    whose values are fixed when it is compiled. Without the extra `numba` it runs in Python, with a warning.
    """
    return Compiled(function)


def address_of(function: Any, parameters: int) -> int:
    """That of the native code of a function that is called with so many parameters, or 0 if it has none."""
    if type(function) is not Compiled or not function.is_native:
        return 0
    if function.function.__code__.co_argcount != parameters:
        raise TypeError(
            f"{function.function.__name__} must take {parameters} parameter{'s' * (parameters > 1)}"
        )
    return function.callback.address


def _writer(result: Any, name: str) -> Any:
    """A function that writes a cost, or (cost, violation, ...), into a score. For None it returns 2."""
    import numba
    from numba import types

    def write_cost(value: Any, score: Any) -> int:
        if value is None:
            return 2
        score[0] = value
        return 1

    def write_pair(value: Any, score: Any) -> int:
        score[0] = value[0]
        score[1] = value[1]
        return 1

    is_pair = isinstance(result, types.BaseTuple) and len(result) == 2
    parts = list(result) if is_pair else [getattr(result, "type", result)]
    if not all(isinstance(part, types.Number | types.Boolean) for part in parts):
        raise TypeError(f"{name} must return a cost or (cost, violation), and not {result}")
    return numba.njit(forceinline=True)(write_pair if is_pair else write_cost)


def _caller(function: Any, arity: int, write: Any) -> Callable[..., int]:
    import numba

    def of_cost(entries: Any, length: int, move: int, i: int, j: int, score: Any) -> int:
        try:
            return write(function(numba.carray(entries, length)), score)
        except Exception:
            return 0

    def of_reordering(entries: Any, length: int, move: int, i: int, j: int, score: Any) -> int:
        order = numba.carray(entries, length)
        one = np.int64(i)
        other = np.int64(j)
        try:
            # With a call for each name, the function's comparisons of names are settled as it is compiled.
            if move == 0:
                return write(function(order, ("insert", one, other)), score)
            if move == 1:
                return write(function(order, ("swap", one, other)), score)
            return write(function(order, ("reverse", one, other)), score)
        except Exception:
            return 0

    def of_reassignment(entries: Any, length: int, move: int, i: int, j: int, score: Any) -> int:
        try:
            return write(function(numba.carray(entries, length), np.int64(i), np.int64(j)), score)
        except Exception:
            return 0

    return (of_cost, of_reordering, of_reassignment)[arity - 1]
