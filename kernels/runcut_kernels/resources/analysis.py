"""What can be said of an expression without its inputs: which way it moves with one, and between what it
lies.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntFlag

import numpy as np

from runcut_kernels.resources.expressions import HUGE, Expression, apply, constant, maximum, minimum, where

Interval = tuple[Expression, Expression]


class Trend(IntFlag):
    """What may happen to one number as another rises."""

    NONE = 0
    RISES = 1
    FALLS = 2
    EITHER = 3

    def flipped(self) -> "Trend":
        """The trend of the number's negative."""
        return Trend((self & 1) << 1 | self >> 1)

    def through(self, outer: "Trend") -> "Trend":
        """The trend of a number that has the `outer` trend with one that has this."""
        return (self if outer & Trend.RISES else Trend.NONE) | (
            self.flipped() if outer & Trend.FALLS else Trend.NONE
        )


def in_order(roots: Iterable[Expression], known: Iterable[int] = ()) -> Iterator[Expression]:
    """Each part of the roots once, after its own parts. It does not enter those whose `id` is `known`."""
    seen = set(known)
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack += [(node, True), *((argument, False) for argument in reversed(node.arguments))]


def trends(expression: Expression, variables: Sequence[Expression]) -> list[Trend]:
    """How the expression may move as each of the variables rises."""
    bits = {id(own): 1 << at for at, own in enumerate(variables)}
    # By part, the variables with which it may rise and those with which it may fall, as sets of bits.
    found: dict[int, tuple[int, int]] = {}
    for node in in_order([expression]):
        rises = bits.get(id(node), 0)
        falls = 0
        parts = [found[id(argument)] for argument in node.arguments]
        for (up, down), slope in zip(parts, _slopes(node) if any(map(any, parts)) else (), strict=False):
            if Trend.RISES in slope:
                rises |= up
                falls |= down
            if Trend.FALLS in slope:
                rises |= down
                falls |= up
        found[id(node)] = rises, falls
    rises, falls = found[id(expression)]
    return [Trend((rises >> at & 1) + 2 * (falls >> at & 1)) for at in range(len(variables))]


def _sign(low: float, high: float) -> Trend:
    return (Trend.RISES if high > 0 else Trend.NONE) | (Trend.FALLS if low < 0 else Trend.NONE)


def _slopes(node: Expression) -> list[Trend]:
    """How an operation moves with each of its arguments."""
    arguments = node.arguments
    match node.operation:
        case "add" | "min" | "max" | "floor" | "ones":  # Sets of bits rise by gaining some.
            return [Trend.RISES, Trend.RISES]
        case "sub":
            return [Trend.RISES, Trend.FALLS]
        case "le" | "lt":
            return [Trend.FALLS, Trend.RISES]
        case "mul":
            return [_sign(other.low, other.high) for other in reversed(arguments)]
        case "div":
            return [_sign(arguments[1].low, arguments[1].high), Trend.EITHER]
        case "where":
            _, a, b = arguments
            return [_sign(a.low - b.high, a.high - b.low), Trend.RISES, Trend.RISES]
        case "look" if not node.data.changing:
            steps = (np.diff(node.data.values, axis=axis) for axis in range(len(arguments)))
            return [_sign(step.min(initial=0), step.max(initial=0)) for step in steps]
    return [Trend.EITHER] * len(arguments)


def enclose(expression: Expression, inputs: Mapping[int, Interval]) -> Interval:
    """Expressions for its least and greatest value, while the variables of these `id` lie in their
    intervals.
    """
    found: dict[int, Interval] = {}
    for node in in_order([expression]):
        parts = [found[id(argument)] for argument in node.arguments]
        if all(low is high is argument for (low, high), argument in zip(parts, node.arguments, strict=True)):
            found[id(node)] = inputs.get(id(node), (node, node))
        else:
            found[id(node)] = _enclosed(node, parts)
    return found[id(expression)]


def _enclosed(node: Expression, parts: list[Interval]) -> Interval:
    def at(*values: Expression) -> Expression:
        if node.operation == "look":
            return node.data[values]
        return where(*values) if node.operation == "where" else apply(node.operation, *values)

    if all(low is high for low, high in parts):
        return (exact := at(*(low for low, _ in parts))), exact
    (a_low, a_high) = parts[0]
    (b_low, b_high) = parts[-1]
    if node.operation == "where":
        then_low, then_high = parts[1]
        low = where(a_low, then_low, where(a_high, minimum(then_low, b_low), b_low))
        return low, where(a_low, then_high, where(a_high, maximum(then_high, b_high), b_high))
    if node.operation == "ones":
        return constant(node.low), constant(node.high)
    if node.operation == "eq":
        return (a_high <= b_low) & (b_high <= a_low), (a_low <= b_high) & (b_low <= a_high)
    slopes = [Trend.NONE if low is high else s for s, (low, high) in zip(_slopes(node), parts, strict=False)]
    is_product = node.operation == "mul" and Trend.NONE not in slopes
    if Trend.EITHER not in slopes and not is_product:
        ends = [
            part[::-1] if slope == Trend.FALLS else part for slope, part in zip(slopes, parts, strict=True)
        ]
        return at(*(low for low, _ in ends)), at(*(high for _, high in ends))
    if node.operation == "mul" or (node.operation == "div" and b_low is b_high):
        corners = [at(a, b) for a in parts[0] for b in parts[1]]
        return minimum(*corners), maximum(*corners)
    is_known = minimum(*(low == high for low, high in parts))
    exact = at(*(low for low, _ in parts))
    return where(is_known, exact, constant(max(node.low, -HUGE))), where(
        is_known, exact, min(node.high, HUGE)
    )
