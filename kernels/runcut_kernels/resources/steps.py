"""What a declaration speaks of: resources, automata, steps and endings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from runcut_kernels.resources.expressions import (
    HUGE,
    Expression,
    Number,
    Table,
    condition,
    constant,
    maximum,
    minimum,
    ones,
    where,
)


@dataclass(frozen=True, eq=False)
class Resource:
    """Something that accumulates along a chain, from 0, and of which less is never worse for a limit.

    For what must reach a minimum, accumulate its negative; for a battery, the energy that is used.

    Attributes:
        name: Names the violation of its limits.
        limit: The most that it may ever be. `Step.check` sets limits on single steps.
        floor: The least that it can be, such as 0 for what a refill brings back to full.
        hard: Whether exceeding a limit is a violation. Otherwise only `Ending.excess` sees it.
        relaxed: Whether labels ignore it. It still holds on every column, and bounds stay valid. That is for
            a rule that seldom binds, and would keep labels from dominating each other.
    """

    name: str
    limit: float | None = None
    floor: float | None = None
    hard: bool = True
    relaxed: bool = False


MEMBERS_PER_WORD = 48
_MOST_TABULATED = 20_000  # states, up to which looking a digit up is faster than dividing


class Word(Resource):
    """Some members of a `Distinct`, as the bits of one number."""


class Distinct:
    """Which of the members 0 to `members` - 1 a chain has met, such as its routes or its colours.

    `Step.mark` notes a member, and `Ending.distinct` says how many different ones were noted.
    """

    def __init__(self, name: str, members: int) -> None:
        self.words: dict[Word, Table] = {}
        """For each word, the bit of each member, between two zeros for numbers that are no members."""
        for first in range(0, members, MEMBERS_PER_WORD):
            count = min(MEMBERS_PER_WORD, members - first)
            bits = np.zeros(members + 2)
            bits[first + 1 : first + 1 + count] = 2.0 ** np.arange(count)
            self.words[Word(name, hard=False)] = Table(bits)


class Automaton:
    """A state from 0 up to `states`, which steps change and read. It starts at 0.

    `transitions[state][symbol]` is the state after `Step.read`, or None where that symbol is a violation.
    """

    def __init__(self, name: str, states: int | Sequence[Sequence[int | None]]) -> None:
        self.name = name
        self.states = states if isinstance(states, int) else len(states)
        self.transitions = None
        if not isinstance(states, int):
            self.transitions = Table([[-1 if to is None else to for to in row] for row in states])
            if not -1 <= self.transitions.values.min() <= self.transitions.values.max() < self.states:
                raise ValueError(f"the automaton '{name}' has a transition to a state that it lacks")
        if self.states < 1:
            raise ValueError(f"the automaton '{name}' has no state")


class Effect(NamedTuple):
    """One thing that a step or an ending does. `target` is a resource or a name, if it needs one."""

    action: str
    target: Any
    values: tuple[Expression, ...]


class _Recorder:
    def __init__(self, kind: Expression, states: Mapping[Automaton, Expression]) -> None:
        self.kind = kind
        """The chain's kind."""
        self.effects: list[Effect] = []
        self.states = dict(states)

    def state(self, automaton: Automaton) -> Expression:
        """The automaton's state at this point."""
        return self.states.setdefault(automaton, constant(0))

    def pay(self, amount: Number) -> None:
        """Add to the chain's cost."""
        self._note("pay", None, amount)

    def forbid(self, name: str, amount: Number) -> None:
        """Break the rule of this name: by `amount` if that is above 0, or by 1 if it is a condition that
        holds.
        """
        self._note("forbid", name, maximum(amount, 0))

    def _note(self, action: str, target: Any, *values: Number) -> None:
        self.effects.append(Effect(action, target, tuple(map(constant, values))))


class Step(_Recorder):
    """What `link` and `visit` describe. Its effects take place in the order of the calls."""

    def __init__(self, kind: Expression, states: Mapping[Automaton, Expression], way: int | None) -> None:
        super().__init__(kind, states)
        self.way = way
        """Which of a link's `ways` is being described. None in a visit."""
        self.allowed = constant(1)

    def allow(self, test: Number) -> None:
        """This way exists only where the condition holds. A link that has no way is the violation `link`."""
        if self.way is None:
            raise TypeError("only a link has ways. In `visit`, use `forbid`")
        self.allowed = self.allowed & test

    def add(self, resource: Resource, amount: Number) -> None:
        """Add to a resource. A negative amount refills it, down to its `floor`."""
        self._note("grow", resource, amount, HUGE if resource.limit is None else resource.limit)
        if resource.floor is not None and constant(amount).low < 0:
            self._note("raise", resource, resource.floor)

    def wait(self, resource: Resource, until: Number) -> None:
        """Raise a resource to a value if it is below, as a time to the opening of its window."""
        self._note("raise", resource, until)
        self._keep_limit(resource)

    def reset(self, resource: Resource, to: Number = 0, when: Number = True) -> None:
        """Set a resource to a value."""
        self._note("set", resource, to, condition(when))
        if resource.limit is not None and constant(to).high > resource.limit:
            self._keep_limit(resource)

    def check(self, resource: Resource, limit: Number = 0, when: Number = True) -> None:
        """A limit on the resource at this point, as the close of a window."""
        self._note("check", resource, where(when, limit, HUGE))

    def mark(self, distinct: Distinct, member: Number) -> None:
        """Note that the chain has met a member. Any other number, such as -1, is passed over."""
        for word, bits in distinct.words.items():
            self._note("mark", word, bits[member + 1])

    def go(self, automaton: Automaton, to: Number, when: Number = True) -> None:
        """Put an automaton into a state."""
        bounded = minimum(maximum(to, 0), automaton.states - 1)
        self.states[automaton] = where(when, bounded, self.state(automaton))

    def read(self, automaton: Automaton, symbol: Number) -> None:
        """Follow one of an automaton's transitions."""
        if automaton.transitions is None:
            raise TypeError(f"the automaton '{automaton.name}' has no transitions. Use `go`")
        to = automaton.transitions[self.state(automaton), symbol]
        self.forbid(automaton.name, to < 0)
        self.go(automaton, to, to >= 0)

    def then(self, row: Number) -> None:
        """In `visit`: visit this number too, if it is higher.

        An item can so have stages in rows beyond its own.
        """
        if self.way is not None:
            raise TypeError("only a visit has further stages")
        self._note("then", None, row)

    def _keep_limit(self, resource: Resource) -> None:
        if resource.limit is not None:
            self._note("check", resource, resource.limit)


class Ending(_Recorder):
    """What `finish` gets: a whole chain's resources and states. It adds costs, violations and counts."""

    def __init__(
        self,
        kind: Expression,
        states: Mapping[Automaton, Expression],
        resources: Mapping[Resource, tuple[Expression, Expression]],
    ) -> None:
        super().__init__(kind, states)
        self._resources = resources

    def value(self, resource: Resource) -> Expression:
        """The resource's last value."""
        return self._resources[resource][0] if resource in self._resources else constant(0)

    def excess(self, resource: Resource) -> Expression:
        """The most by which the resource ever exceeded a limit. It is negative if it stayed below all."""
        return self._resources[resource][1] if resource in self._resources else constant(-HUGE)

    def distinct(self, distinct: Distinct) -> Expression:
        """How many different members were marked."""
        return sum((ones(self.value(word)) for word in distinct.words), constant(0))

    def count(self, name: str, amount: Number = 1) -> None:
        """Add to the counter of this name, which a `Cap` can limit."""
        self._note("count", name, amount)


def decoded(state: Expression, automata: Sequence[Automaton]) -> dict[Automaton, Expression]:
    """Each automaton's state, from the one number that stands for all of them."""
    if len(automata) == 1:
        return {automata[0]: state}
    states = math.prod(automaton.states for automaton in automata)
    digits = {}
    radix = 1
    for automaton in automata:
        if states <= _MOST_TABULATED:
            digits[automaton] = Table(np.arange(states) // radix % automaton.states)[state]
        else:
            digit = state // radix - automaton.states * (state // (radix * automaton.states))
            digits[automaton] = minimum(maximum(digit, 0), automaton.states - 1)
        radix *= automaton.states
    return digits


def encoded(
    state: Expression, before: Mapping[Automaton, Expression], after: Mapping[Automaton, Expression]
) -> Expression:
    """The one number for `after`, as a change to `state`, so that automata that stay cost nothing."""
    radix = 1
    for automaton, digit in before.items():
        state = after[automaton] if len(before) == 1 else state + radix * (after[automaton] - digit)
        radix *= automaton.states
    return state
