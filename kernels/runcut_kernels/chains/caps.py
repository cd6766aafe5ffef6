"""Kinds of chain, and limits on what all chains count together."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

TALLY = -1
"""Stands for the tally where a counter's number is asked for. Arrays of counts have it last."""


class KindedChain(list[int]):
    """A chain's items, with its `kind`.

    Where a plain list is given instead, it takes the kind that suits it best.
    """

    def __init__(self, items: Iterable[int], kind: int) -> None:
        super().__init__(items)
        self.kind = kind

    def __eq__(self, other: object) -> bool:
        return list.__eq__(self, other) is True and getattr(other, "kind", self.kind) == self.kind

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return f"KindedChain({list(self)}, kind={self.kind})"

    def __reduce__(self) -> tuple[Any, ...]:
        return KindedChain, (list(self), self.kind)


def with_kind_of(chain: Iterable[int], items: list[int]) -> list[int]:
    """The items as a chain of another chain's kind, if that has one."""
    return KindedChain(items, chain.kind) if isinstance(chain, KindedChain) else items


class Side(NamedTuple):
    """One side of a cap: `sign` x the counter's total is at most `limit` + `per_chain` x the chains.

    If the counter is `whole`, that is rounded down. Each `scale` of excess is one unit of violation of
    `rule`.
    """

    counter: int
    sign: float
    limit: float
    per_chain: float
    whole: bool
    scale: float
    rule: int

    def room(self, chains: ArrayLike) -> NDArray[np.float64]:
        """The most that `sign` x the total may be, for these numbers of chains."""
        most = self.limit + self.per_chain * np.asarray(chains, dtype=np.float64)
        return np.floor(most) if self.whole else most


@dataclass(frozen=True)
class Cap:
    """Limits on a counter's total over all chains.

    Attributes:
        counter: The counter's number, or its name in a `Declaration`.
        least: The lowest total.
        most: The highest total.
        least_share: The lowest total for each chain. For a counter of 0 or 1 that is a share, and else a
            mean.
        most_share: The highest total for each chain.
        round_up: Whether the total that `most_share` allows is rounded up.
        whole: Whether every count is a whole number. That makes bounds tighter.
        scale: The excess that makes one unit of violation, such as 60 for minutes.
        rule: The violation that an excess adds to. A `Declaration` chooses it.
    """

    counter: int | str
    least: float | None = None
    most: float | None = None
    least_share: float | None = None
    most_share: float | None = None
    round_up: bool = False
    whole: bool = True
    scale: float = 1
    rule: int = 0

    def sides(self) -> Iterator[Side]:
        """A side for each limit that is set."""
        if not isinstance(self.counter, int) or not self.scale > 0:
            raise ValueError(f"{self} needs a counter's number, and a scale above 0")
        limits = [(-1, self.least, 0), (1, self.most, 0), (-1, 0, self.least_share), (1, 0, self.most_share)]
        for at, (sign, limit, share) in enumerate(limits):
            if limit is None or share is None:
                continue
            if not math.isfinite(limit + share):
                raise ValueError(f"{self} has a limit that is no number")
            slack = 1 - 1e-9 if self.round_up and at == 3 else 1e-9  # 0.1 x 30 is a shade off 3
            yield Side(
                self.counter, sign, sign * limit + slack, sign * share, self.whole, self.scale, self.rule
            )


def sides_of(caps: Iterable[Cap | Sequence[Any]], counters: int, rules: int) -> Iterator[Side]:
    """The sides of all caps.

    Args:
        caps: Each a `Cap`, or (limit, per_chain, rule) for a cap on the tally that is rounded up.
        counters: How many counters there are.
        rules: How many rules a score has.
    """
    for cap in caps:
        if isinstance(cap, Cap):
            sides = list(cap.sides())
        else:
            limit, per_chain, rule = cap
            if min(limit, per_chain) < 0:
                raise ValueError("a cap is not negative")
            sides = [Side(TALLY, 1, limit + (1 - 1e-9), per_chain, True, 1, rule)]
        for side in sides:
            if not 0 <= side.rule < rules or not TALLY <= side.counter < counters:
                raise ValueError(f"a cap's rule is below {rules}, and its counter below {counters}")
            yield side
