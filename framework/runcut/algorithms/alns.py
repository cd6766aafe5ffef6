"""Adaptive large neighbourhood search (Ropke and Pisinger, 2006)."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from runcut.schemes import Scheme, Weights
from runcut_kernels import Acceptance, Algorithm, Chains, Permutation, Search, Solution


class Operator(NamedTuple):
    """A destroy or a repair function, with its name and its first weight."""

    name: str
    function: Callable[..., Any]
    weight: float


class Alns(Algorithm):
    """Destroys and repairs a copy of the current solution, and rewards both operators by the outcome.

    `rewards` are for a new best, a gain on the current solution, an accepted and a rejected candidate. With
    `numpy`, operators get a NumPy generator in place of a `Random`. Each round is one evaluation.
    """

    def __init__(
        self,
        destroys: Sequence[Operator],
        repairs: Sequence[Operator],
        schemes: tuple[Scheme, Scheme],
        acceptance: Acceptance,
        *,
        rewards: Sequence[float],
        patience: int,
        numpy: bool,
        log: list[Weights],
    ) -> None:
        self._destroys = destroys
        self._repairs = repairs
        self._schemes = schemes
        self._acceptance = acceptance
        self._patience = patience
        self._numpy = numpy
        self._log = log
        self._rewards = [reward / (max(rewards) or 1) for reward in rewards]
        self._takes_removed = [_takes_removed(repair.function) for repair in repairs]
        self._histories: list[Weights] = []

    def run(self, solution: Solution, search: Search) -> None:
        """Leave the solution as the best that it saw."""
        if not self._histories:
            self._start()
        random: Any = np.random.default_rng(search.random.below(2**31 - 1)) if self._numpy else search.random
        current = solution.clone()
        candidate = solution.clone()
        failures = 0
        began = search.progress
        cost = search.penalised(current)
        self._acceptance.start(cost, solution.unit or abs(cost) / 100)
        while failures < self._patience and not search.stopped():
            chosen = [scheme.choose(search.random) for scheme in self._schemes]
            candidate.assign(current)
            self._rebuild(candidate, *chosen, random=random)
            search.spend()
            outcome = self._judge(candidate, current, solution, search, began)
            failures = failures + 1 if outcome else 0
            if outcome == 0:
                solution.assign(candidate)
                search.offer(solution)
            if outcome < 3:
                current, candidate = candidate, current
            for scheme, operator, history in zip(self._schemes, chosen, self._histories, strict=True):
                scheme.reward(operator, self._rewards[outcome])
                history.note(search.control.seconds, scheme)

    def _start(self) -> None:
        lists = {"destroy": self._destroys, "repair": self._repairs}
        for scheme, (kind, operators) in zip(self._schemes, lists.items(), strict=True):
            scheme.start([operator.weight for operator in operators])
            self._histories.append(Weights(kind, [operator.name for operator in operators]))
        self._log += self._histories

    def _rebuild(self, solution: Solution, destroying: int, repairing: int, *, random: Any) -> None:
        destroy = self._destroys[destroying]
        repair = self._repairs[repairing]
        held = solution.owners >= 0 if isinstance(solution, Chains) else None
        removed = _adopt(solution, destroy.function(solution, random), destroy.name)
        if removed is None and self._takes_removed[repairing]:
            removed = _missing(solution, held)
        more = [removed] if self._takes_removed[repairing] else []
        _adopt(solution, repair.function(solution, random, *more), repair.name)
        if missing := _missing(solution, held):
            raise ValueError(
                f"'{repair.name}' did not put back {missing[:10]}, which '{destroy.name}' took out"
            )
        if held is None:  # chains keep their own score
            solution.rescore()

    def _judge(
        self, candidate: Solution, current: Solution, best: Solution, search: Search, began: float
    ) -> int:
        """The place of the candidate's reward."""
        if search.prefers(candidate, best):
            return 0
        if candidate.legal != current.legal:
            return 1 if candidate.legal else 3
        old = search.penalised(current)
        new = search.penalised(candidate)
        if not self._acceptance.accept(old, new, (search.progress - began) / (1 - began or 1), search.random):
            return 3
        return 1 if search.prefers(candidate, current) else 2


def _takes_removed(repair: Callable[..., Any]) -> bool:
    try:
        parameters = list(inspect.signature(repair).parameters.values())[2:]
    except ValueError:
        return False
    return any(own.kind == own.POSITIONAL_OR_KEYWORD and own.default is own.empty for own in parameters)


def _adopt(solution: Solution, returned: Any, operator: str) -> Any:
    """An operator may return a changed copy, as in the package `alns`. Anything else is what it removed."""
    if not isinstance(returned, Solution):
        return returned
    if returned is not solution:
        try:
            solution.assign(returned)
        except ValueError:
            if type(returned) is not type(solution) or not _is_plain(solution):
                raise TypeError(
                    f"'{operator}' returned a solution that is no clone of the one it was given. "
                    "Change that one in place"
                ) from None
            solution.__dict__ = returned.__dict__
    return None


def _is_plain(solution: Solution) -> bool:
    """Whether all its state is in Python."""
    return all(base is Solution or "__pyx_vtable__" not in vars(base) for base in type(solution).__mro__)


def _missing(solution: Solution, held: Any) -> list[int]:
    if isinstance(solution, Chains):
        return np.flatnonzero(held & (solution.owners < 0)).tolist()
    return solution.removed if isinstance(solution, Permutation) else []
