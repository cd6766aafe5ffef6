"""From what a declaration recorded to programs for the kernel's machine."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut_kernels.resources.analysis import Trend, enclose, in_order, trends
from runcut_kernels.resources.expressions import HUGE, Expression, Table, constant, maximum, variable, where
from runcut_kernels.resources.steps import Automaton, Effect, Ending, Resource, Step, Word, decoded, encoded

CODES = (
    *("end", "look", "look_column", "look_both", "add", "sub", "mul", "div", "min", "max", "le", "lt", "eq"),
    *("where", "floor", "way", "pay", "forbid", "grow", "raise", "set", "check", "go", "then", "count"),
    *("branch", "answer", "mark", "ones"),
)
"""In the order of the codes in machine.pxd."""
RULES = 7
MOST_STATES = 2**31 - 1
MOST_SEEN_STATES = 5_000_000
TOLERANCE = 1e-9
"""A resource may exceed a limit by this much, which is rounding."""
NO_WAY = "link"


@dataclass(frozen=True)
class Compiled:
    """A declaration as the kernel takes it.

    `entries` has where each program of machine.pxd starts in `code`.
    """

    code: NDArray[np.int32]
    entries: list[int]
    registers: NDArray[np.float64]
    tables: list[Table]
    resources: list[Resource]
    automata: list[Automaton]
    states: int
    ways: int
    violations: list[str]
    rules: dict[str, int]
    """For each violation, the rule of a score that it adds to."""
    counters: list[str]
    trends: list[Trend]
    """For each resource's value and then each one's excess: how a chain may get worse as it rises."""
    seen_states: int
    """A state modulo this is all that costs, ways and the load depend on, and so all that a graph needs."""
    unseen: list[bool]
    """For each resource, whether it depends on the rest of the state."""
    words: int
    """How many of the resources are sets of bits. They come last."""
    load: Resource | None
    is_additive: bool
    """Whether a legal chain's cost is a sum over its links, whatever its kind."""


class Compiler:
    """Runs a declaration's methods on variables.

    `sides` says for each capped counter how more of it can harm.
    """

    def __init__(self, declaration: Any, kinds: int, sides: dict[str, Trend], load: Resource | None) -> None:
        self._declaration = declaration
        self._sides = sides
        self._before = variable("before", 0, HUGE)
        self._after = variable("after", 0, HUGE)
        self._kind = variable("kind", 0, kinds - 1)
        self._automata = list[Automaton]()
        self._state = constant(0)
        self._digits = dict[Automaton, Expression]()
        self._record()  # only to meet the automata, whose states are then one variable
        self._automata = list(dict.fromkeys(a for step in self._steps() for a in step.states))
        self._states = math.prod(automaton.states for automaton in self._automata)
        if self._states > MOST_STATES:
            raise ValueError(
                f"the automata have {self._states:,} states together, and the most is {MOST_STATES:,}"
            )
        self._state = variable("state", 0, self._states - 1)
        self._record_all()
        limited = [resource for resource in self._resources if resource.hard and (resource.limit or 0) > 0]
        if load is not None and load not in limited:
            raise ValueError(f"the load '{load.name}' needs a hard limit above 0, and a step that adds to it")
        self._load = load or next(iter(limited), None)
        self._seen, self._unseen = self._what_is_seen()
        if (seen_states := math.prod(automaton.states for automaton in self._seen)) > MOST_SEEN_STATES:
            raise ValueError(
                f"the automata that bear on costs and links have {seen_states:,} states together, and the "
                f"most is {MOST_SEEN_STATES:,}"
            )
        order = sorted(self._automata, key=lambda automaton: automaton not in self._seen)
        if self._automata != order:
            self._automata = order
            self._record_all()

    def _record_all(self) -> None:
        self._digits = decoded(self._state, self._automata)
        self._record()
        effects = [effect for step in self._steps() for effect in step.effects]
        resources = dict.fromkeys(e.target for e in effects if isinstance(e.target, Resource))
        self._resources = sorted(resources, key=lambda resource: isinstance(resource, Word))
        self._checked = {
            e.target for e in effects if e.action in ("grow", "check") and e.values[-1].low < HUGE
        }
        self._inputs = [variable((what, at)) for what in range(4) for at in range(len(self._resources))]
        self._ending = self._finished()

    def _what_is_seen(self) -> tuple[set[Automaton], set[Resource]]:
        """The automata that bear on more than resources other than the load, and the resources of the
        others.
        """

        def automata_in(expressions: Iterable[Expression]) -> set[Automaton]:
            parts = set(map(id, in_order(expressions)))
            return {automaton for automaton, digit in self._digits.items() if id(digit) in parts}

        effects = [
            effect
            for step in (*self._steps(), self._ending)
            for effect in step.effects
            if effect.action != "go"
        ]
        aside = [
            effect
            for effect in effects
            if isinstance(effect.target, Resource) and effect.target is not self._load
        ]
        rest = [
            value
            for effect in effects
            if not any(effect is other for other in aside)
            for value in effect.values
        ]
        seen = automata_in([*rest, *(step.allowed for step in self._steps())])
        while (
            more := automata_in(step.states[automaton] for step in self._steps() for automaton in seen) - seen
        ):
            seen |= more
        return seen, {effect.target for effect in aside if automata_in(effect.values) - seen}

    def compiled(self, sharing: Mapping[str, int]) -> Compiled:
        """The programs, and what the kernel must know about them. `sharing` fixes some violations' rules."""
        ending = self._ending.effects
        effects = [*(effect for step in self._steps() for effect in step.effects), *ending]
        broken = [e.target for e in effects if e.action == "forbid" and e.values[0].high > 0]
        violations = list(dict.fromkeys([*broken, *self._sides]))
        counters = list(dict.fromkeys(effect.target for effect in ending if effect.action == "count"))
        targets = {"forbid": {name: sharing.get(name, at) % RULES for at, name in enumerate(violations)}}
        targets["count"] = {name: at for at, name in enumerate(counters)}
        targets["count"] |= {(name, "high"): at + len(counters) for at, name in enumerate(counters)}
        writer = _Writer(
            [self._before, self._after, self._kind, self._state, *self._inputs], self._resources, targets
        )
        for ways in self._links:
            writer.ways(ways, sum(self._possibly(way.allowed) for way in ways) > 1)
        writer.program(self._visit.effects)
        writer.program(ending)
        writer.program(self._enclosed(ending))
        writer.program([Effect("answer", None, (self._follows(),))])
        writer.program([Effect("answer", None, (self._distance(),))])
        costs = [effect.values[0] for effect in effects if effect.action == "pay"]
        unknowns = [node for node in in_order(costs) if node.operation == "variable"]
        steady = all(node is self._before or node is self._after for node in unknowns)
        return Compiled(
            code=np.array(writer.code, dtype=np.int32),
            entries=writer.entries,
            registers=np.array(writer.registers, dtype=np.float64),
            tables=writer.tables,
            resources=self._resources,
            automata=self._automata,
            states=self._states,
            ways=max(map(len, self._links)),
            violations=violations,
            rules=targets["forbid"],
            seen_states=math.prod(automaton.states for automaton in self._seen),
            unseen=[own in self._unseen or isinstance(own, Word) for own in self._resources],
            words=sum(isinstance(own, Word) for own in self._resources),
            load=self._load,
            counters=counters,
            trends=self._trends(),
            is_additive=steady and all(len(ways) == 1 for ways in self._links),
        )

    def _record(self) -> None:
        ends = [(None, self._after), (self._before, self._after), (self._before, None)]
        self._as_declared: dict[Step, Expression] = {}  # where a way is allowed, before it is a last resort
        self._links = [self._ways(before, after) for before, after in ends]
        self._visit = self._new_step(None)
        self._declaration.visit(self._visit, self._after)
        self._settle(self._visit)

    def _steps(self) -> list[Step]:
        return [*(way for ways in self._links for way in ways), self._visit]

    def _new_step(self, way: int | None) -> Step:
        return Step(self._kind, self._digits, way)

    def _settle(self, step: Step) -> None:
        if (state := encoded(self._state, self._digits, step.states)) is not self._state:
            step.effects.append(Effect("go", None, (state,)))

    def _ways(self, before: Expression | None, after: Expression | None) -> list[Step]:
        """Where none is allowed the first is taken, with a violation, so that every chain has a rating."""
        ways = [self._new_step(way) for way in range(self._declaration.ways)]
        for step in ways:
            self._declaration.link(step, before, after)
            self._settle(step)
        self._as_declared |= {step: step.allowed for step in ways}
        first = ways[0]
        ways = [ways[0], *(step for step in ways[1:] if step.allowed.high)]
        stuck = ~maximum(*(step.allowed for step in ways))
        first.forbid(NO_WAY, stuck)
        first.allowed = first.allowed | stuck if len(ways) > 1 else constant(1)
        return ways

    def _finished(self) -> Ending:
        count = len(self._resources)
        own = {
            resource: (self._inputs[at], self._inputs[count + at])
            for at, resource in enumerate(self._resources)
        }
        ending = Ending(self._kind, self._digits, own)
        for resource in self._resources:
            if resource.hard and resource in self._checked:
                ending.forbid(
                    resource.name,
                    where(ending.excess(resource) > TOLERANCE, maximum(ending.excess(resource), 0)),
                )
        self._limits = len(ending.effects)
        self._declaration.finish(ending)
        return ending

    def _range(self, expression: Expression) -> tuple[Expression, Expression]:
        """Over all kinds and states."""
        free = [unknown for unknown in (self._kind, self._state) if unknown.operation == "variable"]
        return enclose(expression, {id(unknown): (constant(0), constant(unknown.high)) for unknown in free})

    def _possibly(self, test: Expression) -> Expression:
        return self._range(test)[1]

    def _follows(self) -> Expression:
        sound = []
        for step in self._links[1]:
            broken = sum((e.values[0] for e in step.effects if e.action == "forbid"), constant(0))
            sound.append(self._possibly(self._as_declared[step]) & (self._range(broken)[0] <= 0))
        return maximum(*sound)

    def _distance(self) -> Expression:
        if (given := self._declaration.closeness(self._before, self._after)) is not None:
            return constant(given)
        costs = [
            sum((e.values[0] for e in s.effects if e.action == "pay"), constant(0)) for s in self._links[1]
        ]
        return -maximum(
            *(-self._range(where(s.allowed, c, HUGE))[0] for s, c in zip(self._links[1], costs, strict=True))
        )

    def _enclosed(self, effects: Iterable[Effect]) -> list[Effect]:
        """The least cost and violations, and the counts' ranges, while each input lies between two
        registers.
        """
        half = len(self._inputs) // 2
        inputs = {
            id(low): (low, high) for low, high in zip(self._inputs[:half], self._inputs[half:], strict=True)
        }
        found = []
        for action, target, (value,) in effects:
            low, high = enclose(value, inputs)
            found.append(Effect(action, target, (low,)))
            found += [Effect(action, (target, "high"), (high,))] * (action == "count")
        return found

    def _trends(self) -> list[Trend]:
        """How more of each resource, and more of its excess, may harm a chain."""
        count = len(self._resources)
        found = [Trend.NONE] * (2 * count)
        after_limits = self._ending.effects[self._limits :]  # Labels are equally legal so far.
        for action, target, (value,) in after_limits:
            harm = self._sides.get(target, Trend.NONE) if action == "count" else Trend.RISES
            for at, trend in enumerate(trends(value, self._inputs[: 2 * count])):
                if trend:
                    found[at] |= trend.through(harm)
        for at, resource in enumerate(self._resources):
            if resource in self._checked:  # A higher value now can make a higher excess later.
                found[at] |= found[count + at] | (Trend.RISES if resource.hard else Trend.NONE)
        return found


class _Writer:
    """Writes rows of (code, to, a, b, c). Every distinct expression has a register of its own."""

    def __init__(
        self, inputs: Sequence[Expression], resources: Sequence[Resource], targets: dict[str, Any]
    ) -> None:
        self.code: list[list[int]] = []
        self.entries: list[int] = []
        self.tables: list[Table] = []
        self.registers = [0.0] * len(inputs)
        self._lanes = {resource: at for at, resource in enumerate(resources)}
        self._targets = targets
        self._places = {
            id(node): (at, node) for at, node in enumerate(inputs) if node.operation == "variable"
        }

    def program(self, effects: Iterable[Effect]) -> None:
        self.entries.append(len(self.code))
        self._effects(effects, set())
        self._write("end")

    def ways(self, ways: Sequence[Step], branches: Any) -> None:
        """A way that is not allowed is jumped over, so what it computes is not there for later ones."""
        self.entries.append(len(self.code))
        ready: set[int] = set()
        self._effects([Effect("branch", None, (constant(branches),))], ready)
        for step in ways:
            self._write("way", step.way or 0, self._value(step.allowed, ready))
            jump = len(self.code) - 1
            self._effects(step.effects, set(ready))
            self.code[jump][3] = len(self.code) - jump
        self._write("end")

    def _effects(self, effects: Iterable[Effect], ready: set[int]) -> None:
        for effect in effects:
            if not _is_void(effect):
                to = self._lanes.get(effect.target) or self._targets.get(effect.action, {}).get(
                    effect.target, 0
                )
                self._write(effect.action, to, *(self._value(value, ready) for value in effect.values))

    def _value(self, expression: Expression, ready: set[int]) -> int:
        for node in in_order([expression], ready):
            ready.add(id(node))
            if id(node) not in self._places:
                if node.operation == "variable":
                    raise ValueError("a declaration kept a value from one of its methods for another")
                self._places[id(node)] = len(self.registers), node
                self.registers.append(node.low if node.operation == "constant" else 0.0)
            if node.arguments:
                self._operation(node)
        return self._places[id(expression)][0]

    def _operation(self, node: Expression) -> None:
        to = self._places[id(node)][0]
        arguments = [self._places[id(a)][0] for a in node.arguments]
        if node.operation != "look":
            return self._write(node.operation, to, *arguments)
        if node.data not in self.tables:
            self.tables.append(node.data)
        table = self.tables.index(node.data)
        column = node.arguments[-1]
        if len(arguments) == 1:
            return self._write("look", to, arguments[0], 0, table)
        if column.operation == "constant":
            at = int(min(max(column.low, 0), node.data.values.shape[1] - 1))
            return self._write("look_column", to, arguments[0], at, table)
        return self._write("look_both", to, *arguments, table)

    def _write(self, code: str, *fields: int) -> None:
        self.code.append([CODES.index(code), *fields, 0, 0, 0, 0][:5])


def _is_void(effect: Effect) -> bool:
    action, _, values = effect
    is_zero = values[0].low == values[0].high == 0
    if action == "grow":
        return is_zero and values[1].low >= HUGE
    if action == "set":
        return not values[1].high
    return (
        values[0].low >= HUGE
        if action == "check"
        else is_zero and action in ("pay", "forbid", "count", "mark")
    )
