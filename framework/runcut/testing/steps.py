"""The checks of one move."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from numbers import Integral
from typing import Any

from runcut.plugin_files import described
from runcut.testing.faults import Fault, Move
from runcut.testing.states import (
    Score,
    as_score,
    changed,
    kept_score,
    malformed,
    mismatch,
    state_of,
    true_score,
)
from runcut_kernels import Neighborhood, Random, Solution

Audit = Callable[[Any], str | None]
"""Says what is wrong with a solution, if anything is."""

_ATTEMPTS = 20
_MOST_LISTED = 20_000


class Walker:
    """Makes checked moves on a clone of the first solution, and remembers them."""

    def __init__(self, neighborhood: Neighborhood, first: Solution, audit: Audit | None, exact: bool) -> None:
        self.neighborhood = neighborhood
        self.solution = first.clone()
        self.audit = audit
        self.exact = exact
        self.moves: list[Move] = []
        self.solution.rescore()
        self.state = state_of(self.solution)
        neighborhood.prepare(self.solution)

    def draw(self, seed: int, listed: bool) -> Move | None:
        """A sampled move, or with `listed` one of `moves`. Either stands in if the other is not defined."""
        ways = [self._listed, self._sampled] if listed else [self._sampled, self._listed]
        with self._guarded(f"drawing a move with Random({seed})"):
            try:
                move = ways[0](seed)
            except NotImplementedError:
                move = ways[1](seed)
        self._require_unchanged(f"drawing a move with Random({seed})")
        return move

    def step(self, move: Move, careful: bool = False) -> None:
        """Check a move and make it.

        With `careful`, a move that adds to the violation is checked and then taken back.
        """
        self.moves.append(move)
        self._require_shape(move)
        before = self.solution.clone()
        score = kept_score(self.solution)
        price = self._price(move)
        if price[0] == math.inf:
            self.moves.pop()
            return
        state = state_of(before)
        with self._guarded("`apply`"):
            returned: object = self.neighborhood.apply(self.solution, move)  # type: ignore[func-returns-value]
        if isinstance(returned, Solution) and returned is not self.solution:
            raise self.fault("form", "`apply` returned another solution. Change the one that it is given")
        if names := changed(state, before):
            raise self.fault("form", f"`apply` also changed a copy of the solution, which shares: {names}")
        self._require_form(before)
        self._require_price(price, score)
        self.solution.rescore()
        self.require_audit(self.audit)
        if careful and self.solution.violation > before.violation:
            self.solution = before
            self.moves.pop()
        self.state = state_of(self.solution)

    def require_audit(self, audit: Audit | None) -> None:
        """Raise `Fault` if the audit objects to the solution."""
        with self._guarded("judging the solution"):
            cause = audit and audit(self.solution)
        if cause:
            raise self.fault("form", cause)

    def fault(self, check: str, cause: str) -> Fault:
        """A fault with the moves so far."""
        return Fault(check, cause, self.moves)

    def _sampled(self, seed: int) -> Move | None:
        one, other = (self._first_found(Random(seed)) for _ in range(2))
        self._require_unchanged("`sample`")
        if one != other:
            cause = f"`sample` gave {one} and then {other} with Random({seed}). Draw only from its `random`"
            raise self.fault("repeat", cause)
        return one

    def _first_found(self, random: Random) -> Move | None:
        tries = (self.neighborhood.sample(self.solution, random) for _ in range(_ATTEMPTS))
        return next((move for move in tries if move is not None), None)

    def _listed(self, seed: int) -> Move | None:
        moves = list(islice(self.neighborhood.moves(self.solution), _MOST_LISTED))
        return Random(seed).choice(moves) if moves else None

    def _price(self, move: Move) -> Score:
        with self._guarded("`price`"):
            price = as_score(self.neighborhood.price(self.solution, move))
            self._require_unchanged("`price`")
            again = as_score(self.neighborhood.price(self.solution, move))
        if repr(price) != repr(again):
            raise self.fault("repeat", f"`price` gave {price} and then {again} for one move")
        return price

    def _require_shape(self, move: Any) -> None:
        fits = isinstance(move, tuple) and len(move) <= 8
        if not fits or not all(isinstance(field, Integral) and abs(int(field)) < 2**31 for field in move):
            raise self.fault("move", f"a move is a tuple of up to eight 32-bit integers, not {move!r}")
        if len(move) != len(self.moves[0]):
            raise self.fault("move", f"all moves must be equally long, unlike {self.moves[0]} and {move}")

    def _require_unchanged(self, doing: str) -> None:
        if names := changed(self.state, self.solution):
            raise self.fault("pure", f"{doing} changed the solution's {names}")

    def _require_form(self, before: Any) -> None:
        if cause := malformed(before, self.solution):
            raise self.fault("form", f"`apply` {cause}")

    def _require_price(self, price: Score, before: Score) -> None:
        with self._guarded("`evaluate`"):
            kept = kept_score(self.solution)
            true = true_score(self.solution)
        change = tuple(new - old for new, old in zip(true, before, strict=True))
        if self.exact and (wrong := mismatch(price, change, true)):
            cause = "`price` says that {} changes by {:.10g}, but it changes by {:.10g}"
            raise self.fault("price", cause.format(*wrong))
        if kept != before and (wrong := mismatch(kept, true, true)):
            cause = "after `apply` the solution keeps {} at {:.10g}, but from scratch it is {:.10g}"
            raise self.fault("form", cause.format(*wrong))

    @contextmanager
    def _guarded(self, doing: str) -> Iterator[None]:
        try:
            yield
        except Fault:
            raise
        except Exception as error:
            raise self.fault("raises", f"{doing} raised {described(error)}") from error
