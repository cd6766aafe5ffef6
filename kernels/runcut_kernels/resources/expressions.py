"""Arithmetic on numbers that are not known yet, such as the item of a step.

A declaration's methods run once on these. What they compute is recorded, and compiled for the kernels.
Equal expressions are one object, so whatever a declaration repeats is computed once.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from numbers import Real
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

HUGE = 1e15
"""Stands for infinity wherever it may be added or multiplied."""

Number: TypeAlias = "Expression | float"

_FOLDS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": lambda a, b: a / b if b else 0.0,
    "min": min,
    "max": max,
    "le": operator.le,
    "lt": operator.lt,
    "eq": operator.eq,
    "floor": math.floor,
    "ones": lambda bits: int(bits).bit_count(),
}
_known: "WeakValueDictionary[tuple[Any, ...], Expression]" = WeakValueDictionary()


class Expression:
    """A number that the kernel will compute. A condition is 1 or 0.

    It has + - * / // and the comparisons. Join conditions with & | ~, and choose with `where`, since Python's
    `if`, `and`, `min` and `max` would need the value now.
    """

    __slots__ = ("__weakref__", "arguments", "data", "high", "is_condition", "low", "operation")
    __array_ufunc__ = None

    def __init__(
        self, operation: str, arguments: "tuple[Expression, ...]", data: Any, low: float, high: float
    ) -> None:
        self.operation = operation
        self.arguments = arguments
        self.data = data
        self.low = float(low)
        self.high = float(high)
        self.is_condition = False

    def __add__(self, other: Number) -> "Expression":
        return apply("add", self, other)

    def __sub__(self, other: Number) -> "Expression":
        return apply("sub", self, other)

    def __rsub__(self, other: Number) -> "Expression":
        return apply("sub", other, self)

    def __mul__(self, other: Number) -> "Expression":
        return apply("mul", self, other)

    def __truediv__(self, other: Number) -> "Expression":
        return apply("div", self, other)

    def __rtruediv__(self, other: Number) -> "Expression":
        return apply("div", other, self)

    def __floordiv__(self, other: Number) -> "Expression":
        return apply("floor", self / other)

    def __neg__(self) -> "Expression":
        return apply("sub", 0, self)

    def __abs__(self) -> "Expression":
        return maximum(self, -self)

    def __le__(self, other: Number) -> "Expression":
        return apply("le", self, other)

    def __lt__(self, other: Number) -> "Expression":
        return apply("lt", self, other)

    def __ge__(self, other: Number) -> "Expression":
        return apply("le", other, self)

    def __gt__(self, other: Number) -> "Expression":
        return apply("lt", other, self)

    def __eq__(self, other: Number) -> "Expression":  # type: ignore[override]
        return apply("eq", self, other)

    def __ne__(self, other: Number) -> "Expression":  # type: ignore[override]
        return ~(self == other)

    def __and__(self, other: Number) -> "Expression":
        return apply("min", condition(self), condition(other))

    def __or__(self, other: Number) -> "Expression":
        return apply("max", condition(self), condition(other))

    def __invert__(self) -> "Expression":
        if self.operation in ("le", "lt"):
            return apply("lt" if self.operation == "le" else "le", *reversed(self.arguments))
        if not self.is_condition:
            return self == 0
        is_negation = self.operation == "sub" and self.arguments[0] is constant(1)
        return self.arguments[1] if is_negation else 1 - self

    __radd__ = __add__
    __rmul__ = __mul__
    __rand__ = __and__
    __ror__ = __or__
    __hash__ = object.__hash__

    def __float__(self) -> float:
        if self.operation != "constant":
            raise TypeError(
                "this value is not known while rules are declared. In place of if, and, or, not, min and "
                "max, use "
                "where, &, |, ~, minimum and maximum; and look arrays up through a Table"
            )
        return self.low

    def __bool__(self) -> bool:
        return bool(float(self))

    def __index__(self) -> int:
        return int(float(self))


def constant(value: Number) -> Expression:
    """A plain number as an expression. An expression stays as it is."""
    if isinstance(value, Expression):
        return value
    if not isinstance(value, Real | np.bool_) or math.isnan(value):
        raise TypeError(f"a declaration computes with numbers, and {value!r} is none")
    value = min(max(float(value), -HUGE), HUGE) + 0.0
    return _interned("constant", (), value, value, value, value in (0, 1))


def variable(name: Any, low: float = -HUGE, high: float = HUGE) -> Expression:
    """An input of the kernel's."""
    return constant(low) if low == high else _interned("variable", (), (name, low, high), low, high, False)


def condition(value: Number) -> Expression:
    """1 if the value is not 0."""
    value = constant(value)
    return value if value.is_condition else ~(value == 0)


def where(test: Number, then: Number, otherwise: Number = 0) -> Expression:
    """`then` if the condition holds, and else `otherwise`."""
    test = condition(test)
    a = constant(then)
    b = constant(otherwise)
    if test.low == test.high or a is b:
        return a if test.low else b
    return _interned(
        "where", (test, a, b), None, min(a.low, b.low), max(a.high, b.high), a.is_condition and b.is_condition
    )


def minimum(*values: Number) -> Expression:
    """The least of the values."""
    return reduce(lambda a, b: apply("min", a, b), map(constant, values))


def maximum(*values: Number) -> Expression:
    """The greatest of the values."""
    return reduce(lambda a, b: apply("max", a, b), map(constant, values))


def ones(bits: Number) -> Expression:
    """How many bits of a whole number are set."""
    return apply("ones", bits)


def apply(operation: str, *values: Number) -> Expression:
    """An operation on values, worked out at once as far as their ranges allow."""
    arguments = tuple(map(constant, values))
    if all(argument.operation == "constant" for argument in arguments):
        return constant(_FOLDS[operation](*(argument.low for argument in arguments)))
    a = arguments[0]
    b = arguments[-1]
    if (same := _simplified(operation, a, b)) is not None:
        return same
    low, high = _range(operation, a, b)
    if low == high:
        return constant(low)
    is_condition = operation in ("le", "lt", "eq") or (
        a.is_condition
        and b.is_condition
        and (operation in ("min", "max", "mul") or (operation, a.low) == ("sub", 1))
    )
    return _interned(operation, arguments, None, low, high, is_condition)


def value_now(expression: Expression) -> float:
    """The value of an expression that has no variables, by what changing tables hold now."""
    if expression.operation == "constant":
        return expression.low
    values = [value_now(argument) for argument in expression.arguments]
    if expression.operation == "look":
        array = expression.data.values
        return float(
            array[tuple(int(min(max(i, 0), n - 1)) for i, n in zip(values, array.shape, strict=True))]
        )
    if expression.operation == "where":
        return values[1] if values[0] else values[2]
    return float(_FOLDS[expression.operation](*values))


def _simplified(operation: str, a: Expression, b: Expression) -> Expression | None:
    neutral = {"add": 0, "sub": 0, "mul": 1, "div": 1}.get(operation)
    if b.low == b.high == neutral:
        return a
    if a.low == a.high == neutral and operation in ("add", "mul"):
        return b
    if operation in ("min", "max") and (a is b or a.high <= b.low or b.high <= a.low):
        return a if (a.high <= b.low) == (operation == "min") else b
    return constant(operation in ("le", "eq")) if a is b and operation in ("le", "lt", "eq", "sub") else None


def _range(operation: str, a: Expression, b: Expression) -> tuple[float, float]:
    if operation == "ones":
        return 0, 64
    if operation == "eq":
        return 0, a.low <= b.high and b.low <= a.high
    if operation == "div" and b.low <= 0 <= b.high:
        return -math.inf, math.inf
    corners = (
        [_FOLDS[operation](_finite(x), _finite(y)) for x in (a.low, a.high) for y in (b.low, b.high)]
        if operation != "floor"
        else [a.low - 1, a.high]
    )
    return min(corners), max(corners)


def _finite(value: float) -> float:
    return min(max(value, -1e150), 1e150)


def _interned(
    operation: str, arguments: tuple[Expression, ...], data: Any, low: float, high: float, is_condition: bool
) -> Expression:
    key = (operation, *map(id, arguments), id(data) if operation == "look" else data)
    if (found := _known.get(key)) is None:
        found = _known[key] = Expression(operation, arguments, data, low, high)
        found.is_condition = is_condition
    return found


class Table:
    """An array of one or two dimensions, for a declaration to look numbers up in: `table[before, after]`.

    An index beyond an end takes that end. A table that is `changing` shares the array's memory.
    """

    def __init__(self, values: ArrayLike, *, changing: bool = False) -> None:
        array = np.asarray(values, dtype=np.float64, order="C")
        if array.ndim not in (1, 2) or not array.size or np.isnan(array).any():
            raise ValueError("a table has one or two dimensions, at least one number, and no NaN")
        self.values = array if changing else np.clip(array, -HUGE, HUGE)
        self.changing = changing
        self._ranges: dict[int | None, tuple[float, float, bool]] = {}

    def __getitem__(self, index: "Number | tuple[Number, Number]") -> Expression:
        indices = tuple(map(constant, index if isinstance(index, tuple) else (index,)))
        if len(indices) != self.values.ndim:
            raise IndexError(f"this table takes {self.values.ndim} indices, not {len(indices)}")
        known = [int(min(max(i.low, 0), n - 1)) for i, n in zip(indices, self.values.shape, strict=True)]
        if all(i.operation == "constant" for i in indices) and not self.changing:
            return constant(self.values[tuple(known)])
        is_column = len(indices) == 2 and indices[1].operation == "constant"
        low, high, is_condition = self._range(known[1] if is_column else None)
        return constant(low) if low == high else _interned("look", indices, self, low, high, is_condition)

    def _range(self, column: int | None) -> tuple[float, float, bool]:
        if self.changing:
            return -HUGE, HUGE, False
        if column not in self._ranges:
            cells = self.values if column is None else self.values[:, column]
            low = cells.min()
            high = cells.max()
            self._ranges[column] = low, high, low >= 0 and high <= 1 and bool((cells == np.rint(cells)).all())
        return self._ranges[column]


class Rows:
    """Named columns of equal length, kept side by side for speed: `trips[item].start`."""

    def __init__(self, *, changing: bool = False, **columns: ArrayLike) -> None:
        self.names = list(columns)
        self.table = Table(
            np.column_stack([np.asarray(c, dtype=np.float64) for c in columns.values()]), changing=changing
        )

    def __getitem__(self, index: Number) -> Any:
        return _Row(self, index)


class _Row:
    def __init__(self, rows: Rows, index: Number) -> None:
        self._rows = rows
        self._index = index

    def __getattr__(self, name: str) -> Expression:
        if name not in self._rows.names:
            raise AttributeError(f"there is no column '{name}' among {', '.join(self._rows.names)}")
        return self._rows.table[self._index, self._rows.names.index(name)]
