"""Declared rules of a grid, as the arrays that native code reads."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels.grids.automata import RunLimits, automaton
from runcut_kernels.grids.declaration import Count, Cover, RowRule, Runs, Succession, Weekends

MOST_VALUES = 255
MOST_COUNTERS = 64
MOST_CELLS = 20_000_000  # of people by days by values
NO_LIMIT = 1 << 29

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]


class GridTables(NamedTuple):
    """The arrays of `GridRules`.

    Attributes:
        prices: By person, day and value. It is infinite where the value is not allowed.
        cover: By day and value: the need, and the prices under and over it.
        edges: Those of all automata, one after another.
        automata: By person: where the automaton's edges begin, and its number of states.
        adds: By day of the week, the last value + 1, the value and the counter.
        limits: By person and counter: the least, the most and a typical step.
    """

    prices: Floats
    cover: Floats
    edges: Ints
    automata: Ints
    adds: Ints
    limits: Ints


def grid_tables(
    shape: tuple[int, int, int],
    rules: Sequence[RowRule],
    cover: Cover | None,
    prices: ArrayLike,
    allowed: ArrayLike,
) -> GridTables:
    """Check the declaration, and lay it out."""
    people, days, values = shape
    if min(shape) < 1 or values > MOST_VALUES or people * days * values > MOST_CELLS:
        raise ValueError(
            f"a grid has people, days and up to {MOST_VALUES} values, and their product is at most "
            f"{MOST_CELLS:,}"
        )
    if strange := [rule for rule in rules if not isinstance(rule, RowRule)]:
        raise TypeError(f"a rule is a Runs, Succession, Count or Weekends, and not {strange[0]!r}")
    cover = cover or Cover(0, 0)
    by_day = np.stack(
        [_spread(own, shape[1:], "the cover") for own in (cover.needs, cover.under, cover.over)], axis=-1
    )
    if (by_day < 0).any():
        raise ValueError("the needs and the prices of the cover are 0 or more")
    cells = np.where(_spread(allowed, shape, "allowed") != 0, _spread(prices, shape, "the prices"), np.inf)
    if len(bare := np.argwhere(np.isinf(cells).all(axis=2))):
        raise ValueError(f"person {bare[0, 0]} is allowed no value on day {bare[0, 1]}")
    adds, limits = _counters([rule for rule in rules if isinstance(rule, Count | Weekends)], shape)
    edges, automata = _automata(rules, shape, adds)
    return GridTables(cells, by_day, edges, automata, adds, limits)


def _spread(given: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
    try:
        return np.array(np.broadcast_to(np.asarray_chkfinite(given, dtype=np.float64), shape))
    except ValueError:
        raise ValueError(f"{what} must be finite, and of a shape that fits {shape}") from None


def _by_person(limit: ArrayLike | None, people: int, default: int) -> Ints:
    if limit is None:
        return np.full(people, default, dtype=np.int32)
    found = _spread(limit, (people,), "a limit")
    if (found < 0).any() or (found != np.rint(found)).any():
        raise ValueError("a limit is a whole number of 0 or more")
    return np.minimum(found, NO_LIMIT).astype(np.int32)


def _marked(of: Collection[int], values: int) -> NDArray[np.bool_]:
    if any(not 0 <= value < values for value in of):
        raise IndexError(f"values run from 0 to {values - 1}, and a rule names {list(of)}")
    return np.isin(range(values), list(of))


def _counters(rules: Sequence[Count | Weekends], shape: tuple[int, int, int]) -> tuple[Ints, Ints]:
    people, days, values = shape
    if len(rules) > MOST_COUNTERS:
        raise ValueError(f"there is room for {MOST_COUNTERS} rules on counts and weekends")
    adds = np.zeros((7, values + 1, values, len(rules)), dtype=np.int32)
    limits = np.zeros((people, len(rules), 3), dtype=np.int32)
    for counter, rule in enumerate(rules):
        marked = _marked(rule.of, values)
        if isinstance(rule, Weekends):
            adds[rule.saturday % 7, :, :, counter] = marked
            adds[(rule.saturday + 1) % 7, :, :, counter] = np.outer(np.r_[True, ~marked], marked)
        else:
            weights = _by_person(rule.weights, len(rule.of), 1)
            if weights.max(initial=0) > NO_LIMIT // days:
                raise ValueError("the weights of a count are too large. Choose a larger unit")
            adds[:, :, list(rule.of), counter] = weights
        limits[:, counter, 0] = _by_person(getattr(rule, "least", 0), people, 0)
        limits[:, counter, 1] = _by_person(rule.most, people, NO_LIMIT)
        limits[:, counter, 2] = max(adds[..., counter].max(), 1)
    return adds, limits


def _automata(rules: Sequence[RowRule], shape: tuple[int, int, int], adds: Ints) -> tuple[Ints, Ints]:
    people, days, values = shape
    banned = np.zeros((values, values), dtype=bool)
    for rule in (rule for rule in rules if isinstance(rule, Succession)):
        banned |= np.outer(_marked(rule.after, values), _marked(rule.never, values))
    bearings = [(banned[value].tobytes(), adds[:, value + 1].tobytes()) for value in range(values)]
    alike = [bearings.index(bearing) for bearing in bearings]
    by_rule = []
    for run in (rule for rule in rules if isinstance(rule, Runs)):
        of = frozenset(np.flatnonzero(_marked(run.of, values)).tolist())
        pairs = zip(
            _by_person(run.least, people, 1).tolist(),
            _by_person(run.most, people, days).tolist(),
            strict=True,
        )
        by_rule.append(
            [RunLimits(of, min(least, days), most if most < days else -1) for least, most in pairs]
        )
    edges: list[Ints] = []

    @cache
    def laid_out(runs: tuple[RunLimits, ...]) -> tuple[int, int]:
        edges.append(automaton(runs, banned, alike))
        return values * sum(map(len, edges[:-1])), len(edges[-1])

    automata = [laid_out(tuple(own[person] for own in by_rule)) for person in range(people)]
    return np.concatenate(edges), np.array(automata, dtype=np.int32)
