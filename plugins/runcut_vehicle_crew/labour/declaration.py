"""What happens in a duty from leg to leg, told to the meters of its rules."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import (
    Automaton,
    Declaration,
    Ending,
    Expression,
    Resource,
    Rows,
    Step,
    Table,
    maximum,
    where,
)
from runcut_transit import DAY
from runcut_vehicle_crew.duties.lookups import route_groups
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.labour.breaks import Breaks
from runcut_vehicle_crew.labour.meters import COUNTED, NEVER, Pause
from runcut_vehicle_crew.labour.terms import Terms
from runcut_vehicle_crew.measures import Span
from runcut_vehicle_crew.operation.slots import COLUMNS
from runcut_vehicle_crew.penalties import duty_unit, penalties
from runcut_vehicle_crew.rules import Rules

STAY, GAP, SPLIT = range(3)
"""The ways from one leg to the next: in the same piece, with a paid gap, or with the unpaid one."""

_WHOLE, _OWED, _SPLIT = range(3)  # owed: a gap long enough for a split was paid, so a longer one must come
_BEGAN_PIECE, _BEGAN_DUTY = 1, 2  # with the stand at hand
_CHANGE, _TIME, _QUOTAS, _FORBIDDEN = range(2, 6)  # rules of a score, as in violations.pxd
_WITHOUT_PIECES = {
    "sign_on",
    "sign_off",
    "unpaid",
    "spread",
    "worked",
    "driving",
    "longest_part",
    "vehicle_changes",
}


class LegRules(Declaration):
    """Duties of the first `size` rows of a table of legs. `weight` scales the costs and the penalties.

    `slots` has each row's slot, unless the rows are the slots themselves, which are then `changing`.
    """

    ways = 3
    slots: NDArray[np.int32]
    operation: Any = None
    """In `crews`, the buses whose legs these are."""
    earlier: Sequence[Any] = ()
    """The chains from which departures are priced."""

    checks_order = False  # a stand ranks by its end, and a slot may be empty

    def __init__(
        self,
        instance: Instance,
        table: NDArray[np.float64],
        size: int,
        weight: float = 1,
        changing: bool = False,
        rules: Rules | None = None,
    ) -> None:
        self.instance, self.rules, self.weight, self.table = instance, rules or instance.rules, weight, table
        rules, places = self.rules, instance.timetable.places.values()
        self._legs = Rows(changing=changing, **dict(zip(COLUMNS, table.T, strict=True)))
        self._places = Rows(
            breaks=instance.breaks,
            relief=instance.relief,
            group=instance.place_group,
            loss=[p.break_loss for p in places],
        )
        self.travel = Table(instance.crew_travel)
        self._leads = Table(instance.travel) if instance.by_tasks else self.travel
        self._change = Table(np.array(rules.change)[instance.peak])
        self._split, self._stand = Automaton("split", 3), Automaton("stand", 3)
        self._route = Automaton("route", len(instance.route_ids) + 1)
        self._longest_gap, self._idle = Resource("split", relaxed=True), Resource("idle")
        self.terms = Terms(rules, weight, self.is_split)
        self._breaks = Breaks(rules, self.is_split, instance.by_tasks)
        self._meters = [*self.terms.gauges.values(), *self._breaks.meters]
        caps = self.terms.caps(instance.fleet)
        sharing = dict.fromkeys(
            [*self.terms.gauges, "max_stretch", *(f"break rule {n + 1}" for n in range(len(rules.breaks)))],
            _TIME,
        )
        sharing |= dict.fromkeys(
            ["link", "stand", "split", "travel", "depot", "route_change", "duty_types"], _FORBIDDEN
        )
        sharing |= {"change": _CHANGE} | {str(cap.counter): _QUOTAS for cap in caps}
        super().__init__(
            size,
            starts=table[:size, COLUMNS.index("start")],
            ends=table[:size, COLUMNS.index("end")],
            horizon=rules.max_spread,
            caps=caps,
            load=self.terms.worked.resource,  # type: ignore[attr-defined]
            unit=(weight or 1) * duty_unit(rules),
            penalties={name: (weight or 1) * penalties(rules)[rule] for name, rule in sharing.items()},
            sharing=sharing,
        )
        pays = [rules.model_dump() | own.model_dump(exclude_none=True) for own in rules.duty_types.values()]
        self.least_cost = weight * min(
            pay["duty"] + pay["paid"] * pay["normal"] for pay in [*pays, rules.model_dump()]
        )
        if changing:
            self.use_arrays({self._legs.table: table})

    def on_table(self, table: NDArray[np.float64]) -> Self:
        """The same rules on another table of slots."""
        twin = self.twin({self._legs.table: table})
        twin.table = table
        return twin

    def relaxation(self) -> "LegRules | None":
        """The same, less the break rules that are judged only at a duty's end."""
        kept = tuple(rule for rule in self.rules.breaks if not (rule.has_totals or rule.any_of or rule.when))
        if kept == self.rules.breaks:
            return None
        return LegRules(
            self.instance,
            self.table,
            self.size,
            self.weight,
            rules=self.rules.model_copy(update={"breaks": kept}),
        )

    def is_split(self, where: Step | Ending) -> Expression:
        """Whether the unpaid gap has passed."""
        return where.state(self._split) == _SPLIT

    def link(self, step: Step, before: Expression | None, after: Expression | None) -> None:
        """Sign on, go from one leg to the next, or sign off."""
        if before is None or after is None:
            step.allow(step.way == STAY)
            if step.way == STAY and after is not None:
                self._sign_on(step, self._legs[after])
            elif step.way == STAY and before is not None:
                self._sign_off(step, self._legs[before])
        elif step.way == STAY:
            self._stay(step, self._legs[before], self._legs[after], after)
        else:
            self._change_over(step, self._legs[before], self._legs[after], after)

    def visit(self, step: Step, item: Expression) -> None:
        """Drive a move, and sit out the stand after it unless the leg ends there."""
        move, rules = self._legs[item], self.rules
        self._tell(
            "spend",
            step,
            [
                Span("driving", move.move_start, move.move_end),
                Span("standing", move.move_end, move.inner_start),
            ],
        )
        self._tell("driven", step, move.move_end)
        if not self.instance.by_tasks:
            self._tell("pause", step, self._pause(move.move_end, move.inner_start, move.place, True))
        if rules.concave:
            step.add(self._idle, move.move_start - move.inner_start)
        else:
            step.pay(self.weight * rules.idle * (move.move_start - move.inner_start))
        if rules.route_change != "any" or rules.duty_route_change:
            last, groups = step.state(self._route) - 1, Table(route_groups(self.instance))
            changes = (move.route >= 0) & (last >= 0) & (move.route != last)
            step.pay(self.weight * rules.duty_route_change * changes)
            step.forbid("route_change", COUNTED * (changes & (groups[move.route] != groups[last])))
            step.go(self._route, move.route + 1, move.route >= 0)
        step.then(move.inner)

    def finish(self, chain: Ending) -> None:
        """Pay and judge the whole duty."""
        self.terms.finish(chain, -chain.value(self._idle))
        self._breaks.finish(chain, self.terms)

    def closeness(self, before: Expression, after: Expression) -> Any:
        """A change of bus, and more so of place, fits worse than staying."""
        a, b = self._legs[before], self._legs[after]
        away = 5 + 10 * (a.destination != b.origin) + maximum(self.travel[a.destination, b.origin], 0)
        return where(a.follower == after, 0, away)

    def least_gaps(self) -> tuple[Any, Any, Any, Any]:
        """A crew keeps to its depot, and must travel to its next leg unless it stays on its bus."""
        origins, destinations, followers, depots = (
            self.table[: self.size, COLUMNS.index(name)].astype(int)
            for name in ("origin", "destination", "follower", "depot")
        )
        least = np.where(self.instance.crew_travel < 0, np.inf, self.instance.crew_travel)
        goes_on = (followers >= 0) & (followers < self.size)
        least[destinations[goes_on], origins[followers[goes_on]]] = -np.inf
        return origins, destinations, least, depots

    def unpaid(self, a: Any, b: Any, travel: Any) -> tuple[Any, Any]:
        """When the gap between two legs would be unpaid if it were the split. `travel` has -1 for no way."""
        if not self.rules.split_at_depot:
            return a.end, b.start - self.rules.paid_travel * maximum(travel[a.destination, b.origin], 0)
        off, on = travel[a.destination, a.depot], travel[a.depot, b.origin]
        return a.end + off + self.rules.sign_off, b.start - on - self.rules.sign_on - NEVER * (
            (off < 0) | (on < 0)
        )

    def _tell(self, event: str, step: Step, *details: Any) -> None:
        for meter in self._meters:
            getattr(meter, event)(step, *details)

    def _lead(self, step: Step, here: Expression, there: Expression) -> Any:
        if not self.rules.report_at_depot:
            return 0
        step.forbid("travel", COUNTED * (self._leads[here, there] < 0))
        return maximum(self._leads[here, there], 0)

    def _sign_on(self, step: Step, b: Any) -> None:
        ready = b.start - self._lead(step, b.depot, b.origin)
        self._tell("sign_on", step, time := ready - self.rules.sign_on)
        self._tell("spend", step, [Span("signing", time, ready), Span("travel", ready, b.start)])
        self._take_bus(step, b, 0, _BEGAN_DUTY)

    def _sign_off(self, step: Step, a: Any) -> None:
        back = a.end + self._lead(step, a.destination, a.depot)
        spans = [Span("travel", a.end, back), Span("signing", back, back + self.rules.sign_off)]
        self._tell("spend", step, [*self._leave_bus(step, a, False), *spans])
        self._tell("sign_off", step, spans[-1].end)
        step.forbid("split", COUNTED * (step.state(self._split) == _OWED))

    def _take_bus(self, step: Step, b: Any, changes: Any, began: int) -> None:
        self._tell("take_bus", step, b.start, changes)
        if self.rules.unattended is not None:
            step.go(self._stand, began * b.is_stand)

    def _leave_bus(self, step: Step, a: Any, goes_on: bool) -> list[Span]:
        """A stand takes no time until the link that leaves it. Returns its span."""
        self._tell("leave_bus", step, a.end)
        if self.rules.unattended is None:
            return []
        step.forbid("stand", COUNTED * (step.state(self._stand) > 0))
        step.go(self._stand, 0)
        since = where(a.is_stand, a.move_end, a.end)
        if goes_on:
            self._tell("pause", step, self._pause(since, a.end, a.last_place, True))
        return [Span("standing", since, a.end)]

    def _stay(self, step: Step, a: Any, b: Any, after: Expression) -> None:
        step.allow(a.follower == after)
        since, until = a.end, b.start
        if self.rules.unattended is not None:
            since = where(a.is_stand, where(step.state(self._stand) > 0, a.start, a.move_end), a.end)
            until = where(b.is_stand, a.end, b.start)
        pause = self._pause(since, until, a.last_place, True)
        if self.instance.by_tasks:
            step.allow(until - since < self.rules.split_gap)
            pause = self._gap_pause(a, b, 0)
        elif self.rules.unattended is not None:
            pause = pause._replace(length=where(step.state(self._stand) == _BEGAN_DUTY, 0, pause.length))
            step.go(self._stand, 0)
        self._tell("pause", step, pause)
        self._tell("spend", step, [Span("standing", since, until)])

    def _change_over(self, step: Step, a: Any, b: Any, after: Expression) -> None:
        rules, changes, way = self.rules, a.follower != after, self.travel[a.destination, b.origin]
        gap, travel, (start, end) = b.start - a.end, maximum(way, 0), self.unpaid(a, b, self.travel)
        is_long, was_split = end - start >= rules.split_gap, self.is_split(step)
        if step.way == SPLIT:
            step.allow(is_long & ~was_split)
        else:
            step.allow(changes | ((gap > 0) & self._heeds_pieces()) | (is_long & self.instance.by_tasks))
            step.allow(~is_long | was_split | (b.end - a.start + end - start <= rules.max_spread))
        self._pay_change(step, a, b, changes, way)
        stand = self._leave_bus(step, a, True)
        if step.way == SPLIT:
            self._pass_split(step, a, b, stand, (start, end))
        else:
            step.check(self._longest_gap, start - end, is_long & was_split)
            step.wait(self._longest_gap, where(is_long & ~was_split, end - start, -NEVER))
            step.go(self._split, _OWED, is_long & ~was_split)
            self._tell("pause", step, self._gap_pause(a, b, travel))
            leaves = where(self._places[a.destination].breaks, b.start - travel, a.end)
            spans = [Span("waiting", a.end, leaves), Span("travel", leaves, leaves + travel)]
            self._tell("spend", step, [*stand, *spans, Span("waiting", leaves + travel, b.start)])
        self._take_bus(step, b, changes, _BEGAN_PIECE)

    def _pay_change(self, step: Step, a: Any, b: Any, changes: Expression, way: Expression) -> None:
        rules, gap, minute = self.rules, b.start - a.end, b.start - DAY * (b.start // DAY)
        step.forbid("change", changes * self._change[minute] + maximum(way, 0) - gap)
        step.forbid("travel", COUNTED * (way < 0))
        if not rules.crew_travel:
            is_far = self._places[a.destination].group != self._places[b.origin].group
            step.forbid("travel", COUNTED * (is_far & (gap < rules.split_gap)))
        if len(set(self.instance.depots)) > 1:
            step.forbid("depot", COUNTED * (a.depot != b.depot))
        step.pay(
            self.weight * (rules.vehicle_change * changes + rules.place_change * (a.destination != b.origin))
        )

    def _pass_split(self, step: Step, a: Any, b: Any, stand: Sequence[Span], unpaid: tuple[Any, Any]) -> None:
        (start, end), rules = unpaid, self.rules
        signing_off, signing_on = (rules.split_at_depot * time for time in (rules.sign_off, rules.sign_on))
        step.check(self._longest_gap, end - start - 1)
        step.reset(self._longest_gap, start - end)
        step.pay(self.weight * rules.split)
        before = [Span("travel", a.end, start - signing_off), Span("signing", start - signing_off, start)]
        self._tell("spend", step, [*stand, *before])
        pause = Pause(start, end, end - start, False, is_split=True)
        self._tell(
            "pause",
            step,
            self._gap_pause(a, b, self.travel[a.destination, b.origin]) if self.instance.by_tasks else pause,
        )
        self._tell("split", step, start, end)
        step.go(self._split, _SPLIT)
        self._tell(
            "spend", step, [Span("signing", end, end + signing_on), Span("travel", end + signing_on, b.start)]
        )

    def _pause(self, start: Any, end: Any, place: Expression, on_bus: bool) -> Pause:
        own = self._places[place]
        return Pause(
            start + own.loss,
            end,
            own.breaks * maximum(end - start - own.loss, 0),
            on_bus,
            own.relief if on_bus else True,
        )

    def _gap_pause(self, a: Any, b: Any, travel: Any) -> Pause:
        """It is taken before the travel if it can be. Between tasks, the whole gap counts as the break."""
        here, there = self._places[a.destination].breaks, self._places[b.origin].breaks
        if self.instance.by_tasks:
            rest = b.start - a.end - travel
            return Pause(
                a.end, b.start, where((here | there) & (rest >= self.rules.break_length), NEVER), False
            )
        start, end = where(here, a.end, a.end + travel), where(here, b.start - travel, b.start)
        return self._pause(start, end, where(here, a.destination, b.origin), False)

    def _heeds_pieces(self) -> bool:
        """Whether leaving a bus and taking it again differs from staying in it."""
        return bool(self.rules.measures() - _WITHOUT_PIECES) or not all(
            rule.on_bus for rule in self.rules.break_rules()
        )
