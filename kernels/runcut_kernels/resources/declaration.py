"""Rules for chains as a declaration of what accumulates along them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut_kernels.chains.caps import Cap
from runcut_kernels.chains.options import Prices
from runcut_kernels.chains.solution import Summaries
from runcut_kernels.resources.analysis import Trend
from runcut_kernels.resources.compiler import NO_WAY, RULES, TOLERANCE, Compiler
from runcut_kernels.resources.expressions import HUGE, Expression, Number, Table, constant, value_now
from runcut_kernels.resources.rules import DeclaredRules
from runcut_kernels.resources.steps import Automaton, Effect, Ending, Resource, Step
from runcut_kernels.resources.summaries import DeclaredSummaries


@dataclass
class Account:
    """A chain's figures by name, from `Declaration.account`."""

    ways: list[int]
    cost: float = 0
    violations: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    counts: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    values: dict[Resource, float] = field(default_factory=lambda: defaultdict(float))
    excesses: dict[Resource, float] = field(default_factory=lambda: defaultdict(lambda: -HUGE))
    states: dict[Automaton, int] = field(default_factory=dict)


class Declaration(DeclaredRules):
    """Rules for chains, declared once. The engine derives native ratings, summaries, labels and dominance.

    A subclass makes its tables, resources and automata, calls `__init__` last, and defines any of `link`,
    `visit` and `finish`. Those run once, on expressions that stand for every item.

    Args:
        size: The number of items. They are numbered from 0.
        ordered: Whether a chain lists its items in rising order. Only then are there labels and a bound.
        starts: When each item begins, if they have times. It speeds up the lists of neighbours.
        ends: When each item ends.
        horizon: The longest gap between two items of a legal chain.
        kinds: How many kinds of chain there are. `step.kind` says which.
        caps: Limits on the counters, by their names.
        load: The resource that says most about how a chain can go on, for completion bounds. It needs a
            `limit`. By default it is the first that has one.
        unit: A typical cost of a chain, if the search should not find one itself.
        penalties: A search's first weight for some violations, by name.
        sharing: For some violations, which of a score's seven rules they add to, and so which weight they
            have.
        optional: The price of leaving an item out of all chains, by item. A tuple of items is a group, of
            which one is enough. With an infinite price, one of them is needed.
        pairs: Items (first, second) that are on one chain, in that order.
    """

    ways = 1
    """How many ways a link may have. `link` runs once for each, and a rating takes the best for the chain."""
    cost_step = 0
    """A number that divides every chain's cost, if there is one. Bounds are rounded up to it."""
    only_adds = False
    """Whether an overridden `cost` only adds costs and violations to the declared ones, so that bounds
    hold.
    """

    def __init__(
        self,
        size: int,
        *,
        ordered: bool = True,
        starts: ArrayLike | None = None,
        ends: ArrayLike | None = None,
        horizon: int | None = None,
        kinds: int = 1,
        caps: Sequence[Cap] = (),
        load: Resource | None = None,
        unit: float = 0,
        penalties: Mapping[str, float] = {},
        sharing: Mapping[str, int] = {},
        optional: Prices | None = None,
        pairs: Sequence[tuple[int, int]] = (),
    ) -> None:
        if not 0 < self.ways < 256:
            raise ValueError("a link has 1 to 255 ways")
        if hidden := [name for name in vars(self) if callable(getattr(Declaration, name, None))]:
            raise TypeError(
                f"{type(self).__name__}.{hidden[0]} hides a method of the rules. Give it another name"
            )
        harms = defaultdict[str, Trend](lambda: Trend.NONE)
        for cap in caps:
            for side in replace(cap, counter=0).sides():
                harms[str(cap.counter)] |= Trend.RISES if side.sign > 0 else Trend.FALLS
        compiled = Compiler(self, kinds, dict(harms), load).compiled(sharing)
        if uncounted := sorted(harms.keys() - compiled.counters):
            raise ValueError(f"a cap limits '{uncounted[0]}', which `finish` does not count")
        rule = compiled.rules
        numbered = [
            replace(cap, counter=compiled.counters.index(name), rule=rule[name])
            for cap in caps
            if (name := str(cap.counter)) in harms
        ]
        weights = [
            max([penalties.get(n, 0) for n in rule if rule[n] == at] or [0]) or 1000 for at in range(RULES)
        ]
        starts, ends = (np.zeros(size) if times is None else times for times in (starts, ends))
        if np.shape(starts) != (size,):
            raise ValueError("each item needs a start and an end, or else none")
        self._options: dict[str, Any] = {
            "caps": numbered,
            "horizon": horizon,
            "unit": unit,
            "penalties": weights,
        }
        self._options |= {"ordered": ordered, "kinds": kinds, "optional": optional, "pairs": pairs}
        super().__init__(compiled, starts, ends, **self._options)

    def twin(self, arrays: Mapping[Table, NDArray[np.float64]]) -> Self:
        """The same rules, which look their changing tables up in these arrays."""
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self))
        DeclaredRules.__init__(twin, self.compiled, self.starts, self.ends, **self._options)
        twin.least_cost = self.least_cost
        return twin.use_arrays(arrays)

    def ending(self, items: Sequence[int]) -> Ending:
        """What `finish` would get for a chain. `float` gives the number of any expression of it."""
        state, numbers = self.last_label(items)
        resources = self.compiled.resources
        states = {}
        for automaton in self.compiled.automata:
            state, digit = divmod(state, automaton.states)
            states[automaton] = constant(digit)
        own = {
            r: (constant(numbers[at]), constant(numbers[len(resources) + at]))
            for at, r in enumerate(resources)
        }
        return Ending(constant(self.kind_of(items)), states, own)

    def link(self, step: Step, before: Expression | None, after: Expression | None) -> None:
        """Say what happens between two items. None is the outside, where a chain opens and closes."""

    def visit(self, step: Step, item: Expression) -> None:
        """Say what happens at an item."""

    def finish(self, chain: Ending) -> None:
        """Say what a whole chain costs, breaks and counts, by its resources and states."""

    def closeness(self, before: Expression, after: Expression) -> "Number | None":
        """How ill two items fit as neighbours, beyond the gap between them. By default, their link's cost."""
        return None

    def summaries(self) -> Summaries | None:
        """New summaries, unless `cost` is overridden."""
        return None if self.is_mixed else DeclaredSummaries(self)

    @property
    def is_mixed(self) -> bool:
        """Whether a subclass overrides `cost`, to add rules by hand."""
        return type(self).cost is not DeclaredRules.cost

    def relaxation(self) -> "Declaration | None":
        """Simpler rules on the same items and caps, under which each legal chain is legal and no dearer.

        Column generation proves its bound on them if these rules need too many labels.
        """
        return None

    def account(self, items: Sequence[int], ways: Sequence[int] | None = None) -> Account:
        """A chain's figures by name, over the `ways` that its rating takes or over these.

        It runs the declaration in Python, on the chain's own numbers. That is slow, and for explaining.
        """
        account = Account(list(self.ways_of(items) if ways is None else ways))
        kind = constant(self.kind_of(items))
        states: dict[Automaton, Expression] = {}
        places = [None, *map(constant, items), None]
        for before, after, way in zip(places, places[1:], account.ways, strict=False):
            self.link(step := Step(kind, states, way), before, after)
            step.forbid(NO_WAY, ~step.allowed)
            _carry_out(step.effects, account)
            row = after
            states = step.states
            while row is not None:
                self.visit(step := Step(kind, states, None), row)
                further = _carry_out(step.effects, account)
                states = step.states
                row = constant(further) if further > value_now(row) else None
        own = {
            r: (constant(account.values[r]), constant(account.excesses[r])) for r in self.compiled.resources
        }
        ending = Ending(kind, states, own)
        for resource in own:
            if resource.hard and account.excesses[resource] > TOLERANCE:
                ending.forbid(resource.name, account.excesses[resource])
        self.finish(ending)
        _carry_out(ending.effects, account)
        account.states = {automaton: int(value_now(state)) for automaton, state in states.items()}
        account.violations = {name: amount for name, amount in account.violations.items() if amount}
        return account


def _carry_out(effects: Sequence[Effect], account: Account) -> float:
    """Returns the row that a visit goes on to, or -1."""
    further = -1.0
    for action, target, expressions in effects:
        amount = value_now(expressions[0])
        last = value_now(expressions[-1])
        match action:
            case "pay":
                account.cost += amount
            case "forbid":
                account.violations[target] += amount
            case "count":
                account.counts[target] += amount
            case "grow":
                account.values[target] += amount
            case "mark":
                account.values[target] = int(account.values[target]) | int(amount)
            case "raise":
                account.values[target] = max(account.values[target], amount)
            case "set" if last:
                account.values[target] = amount
            case "then":
                further = amount
        if action in ("grow", "check"):
            account.excesses[target] = max(account.excesses[target], account.values[target] - last)
    return further
