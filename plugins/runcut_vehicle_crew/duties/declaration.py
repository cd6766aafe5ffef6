"""The one definition of a duty's rules and cost: what happens from leg to leg, told to the meters."""

from collections.abc import Mapping, Sequence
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
from runcut_vehicle_crew.duties.breaks import Breaks
from runcut_vehicle_crew.duties.cars import ReliefCars
from runcut_vehicle_crew.duties.columns import COLUMN, COLUMNS
from runcut_vehicle_crew.duties.filter import DutyFilter
from runcut_vehicle_crew.duties.gaps import Gaps
from runcut_vehicle_crew.duties.labels import DutyLabelling
from runcut_vehicle_crew.duties.meters import COUNTED, NEVER, Pause
from runcut_vehicle_crew.duties.outline import OutlinedRules
from runcut_vehicle_crew.duties.outlining import OutlineSettings, heeds_pieces
from runcut_vehicle_crew.duties.whole import WholeDuty
from runcut_vehicle_crew.model import penalties
from runcut_vehicle_crew.model.delays import pooled_late_costs
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.measures import Span
from runcut_vehicle_crew.model.rules import Rules

STAY, GAP, SPLIT = range(3)
"""The ways from one leg to the next: in the same piece, with a paid gap, or with the unpaid one."""
_STAYS_ON = 1  # the kind of a duty that sits out a long stand of its own bus, and so spares a split
_WHOLE, _OWED, _SPLIT = range(3)  # owed: a gap long enough for a split was paid, so a longer one must come
_BEGAN_PIECE = 1
_BEGAN_DUTY = 2  # with the stand at hand
_FORBIDDEN = ("link", "stand", "split", "travel", "depot", "route_change", "duty_types")


class LegRules(Declaration, OutlinedRules):
    """The rules of duties whose items are legs.

    Args:
        instance: The timetable and its rules.
        table: A row for each leg, and behind those a row for each of their further moves.
        size: The number of legs.
        weight: Scales the costs and the penalties.
        changing: Whether the rows are an operation's slots, which change with its blocks.
        rules: Other rules than the instance's.
        optional: The price of leaving a leg out, by its number.
    """

    ways = 3
    checks_order = False  # A stand ranks by its end, and a slot may be empty.
    slots: NDArray[np.int32]
    """Each row's slot, unless the rows are the slots."""
    operation: Any = None
    """In `crews`, the buses whose legs these are."""
    earlier: Sequence[Any] = ()
    """The chains from which deviations are priced."""

    def __init__(
        self,
        instance: Instance,
        table: NDArray[np.float64],
        size: int,
        weight: float = 1,
        changing: bool = False,
        rules: Rules | None = None,
        optional: Mapping[int, float] | None = None,
    ) -> None:
        self.instance = instance
        self.rules = rules = rules or instance.rules
        self.weight = weight
        self.table = table
        self._legs = Rows(changing=changing, **dict(zip(COLUMNS, table.T, strict=True)))
        self._gaps = Gaps(instance, rules)
        self._split = Automaton("split", 3)
        self._stand = Automaton("stand", 3)
        self._route = Automaton("route", len(instance.route_ids) + 1)
        self._longest_gap = Resource("split", relaxed=True)
        self._idle = Resource("idle")
        self._whole = WholeDuty(instance, rules, weight, self.is_split)
        self._breaks = Breaks(instance, rules, self.is_split)
        self._meters = [*self._whole.gauges.values(), *self._breaks.meters]
        self._outline = OutlineSettings(instance, rules, weight)
        self._cars = None if rules.relief_cars is None else ReliefCars(instance, rules.relief_cars)
        self._late_costs = Table(pooled_late_costs(instance.timetable, rules)) if rules.late_price else None
        caps = self._whole.caps() + (self._cars.caps() if self._cars else [])
        sharing = dict.fromkeys([*self._whole.gauges, *self._breaks.names], penalties.EXCESS_TIME)
        sharing |= dict.fromkeys(_FORBIDDEN, penalties.FORBIDDEN)
        sharing |= {"change": penalties.CHANGE_TIME}
        sharing |= {str(cap.counter): penalties.QUOTAS for cap in caps}
        weights = penalties.penalties(rules)
        super().__init__(
            size,
            starts=table[:size, COLUMN["start"]],
            ends=table[:size, COLUMN["end"]],
            horizon=rules.max_spread,
            kinds=2 if caps and not rules.whole_tasks else 1,
            caps=caps,
            load=self._whole.worked.resource,
            unit=(weight or 1) * penalties.duty_unit(rules),
            penalties={name: (weight or 1) * weights[rule] for name, rule in sharing.items()},
            sharing=sharing,
            optional=optional,
        )
        self.least_cost = weight * min(wage.duty + wage.paid * wage.normal for wage in rules.wages().values())
        self.kinds_are_variants = True
        self.buses_may_follow = changing
        self.draw_outline(self._outline, table)
        if changing:
            self.use_arrays({self._legs.table: table})

    def on_table(self, table: NDArray[np.float64]) -> Self:
        """The same rules on another table of slots."""
        twin = self.twin({self._legs.table: table})
        twin.table = table
        twin.kinds_are_variants = True
        twin.buses_may_follow = True
        twin.draw_outline(self._outline, table)
        return twin

    def filter(self) -> DutyFilter | None:
        """A filter by the outline. A subclass may rate duties lower, so it has none."""
        return DutyFilter(self) if type(self) is LegRules else None

    def labelling(self) -> DutyLabelling | None:
        """The outline's labels, which are several times faster, if it has all the rules."""
        return DutyLabelling(self, proves=True) if self._outline.is_whole else None

    def relaxation(self) -> "LegRules | None":
        """The same, less the break rules that are judged only at a duty's end."""
        kept = tuple(rule for rule in self.rules.breaks if not (rule.has_totals or rule.any_of or rule.when))
        if kept == self.rules.breaks or self._outline.is_whole:
            return None
        looser = self.rules.model_copy(update={"breaks": kept})
        return LegRules(self.instance, self.table, self.size, self.weight, rules=looser)

    def least_gaps(self) -> tuple[Any, Any, Any, Any]:
        """A crew keeps to its depot, and must travel to its next leg unless it stays on its bus."""
        columns = [COLUMN[name] for name in ("origin", "destination", "follower", "depot")]
        origins, destinations, followers, depots = self.table[: self.size, columns].astype(int).T
        least = np.where(self.instance.crew_travel < 0, np.inf, self.instance.crew_travel)
        goes_on = (followers >= 0) & (followers < self.size)
        least[destinations[goes_on], origins[followers[goes_on]]] = -np.inf
        return origins, destinations, least, depots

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
        rules = self.rules
        move = self._legs[item]
        driving = Span("driving", move.move_start, move.move_end)
        standing = Span("standing", move.move_end, move.inner_start)
        self._tell("spend", step, [driving, standing])
        self._tell("drive", step, move)
        self._tell("driven", step, move.move_end)
        if not rules.whole_tasks:
            stands = move.move_end + self._gaps.overrun(move.overrun)
            self._tell("pause", step, self._gaps.pause(stands, move.inner_start, move.place, on_bus=True))
        busy = move.inner_start - move.move_start
        if rules.concave:
            step.add(self._idle, -busy)
        else:
            step.pay(-self.weight * rules.idle * busy)
        if rules.route_change != "any" or rules.duty_route_change:
            self._take_route(step, move.route)
        step.then(move.inner)

    def finish(self, chain: Ending) -> None:
        """Pay and judge the whole duty."""
        self._whole.finish(chain, -chain.value(self._idle))
        self._breaks.finish(chain, self._whole)
        if self._cars:
            self._cars.finish(chain)

    def _travel(self, step: Step, here: Any, there: Any, start: Any, end: Any) -> None:
        if self._cars:
            self._cars.travel(step, here, there, start, end)

    def _tell(self, event: str, step: Step, *details: Any) -> None:
        for meter in self._meters:
            getattr(meter, event)(step, *details)

    def _take_route(self, step: Step, route: Expression) -> None:
        last = step.state(self._route) - 1
        groups = Table(self.instance.route_classes(self.rules.route_change))
        changes = (route >= 0) & (last >= 0) & (route != last)
        step.pay(self.weight * self.rules.duty_route_change * changes)
        step.forbid("route_change", COUNTED * (changes & (groups[route] != groups[last])))
        step.go(self._route, route + 1, route >= 0)

    def _sign_on(self, step: Step, leg: Any) -> None:
        ready = leg.start - self._gaps.lead(step, leg.depot, leg.origin)
        time = ready - self._gaps.signing("sign_on", leg.origin, leg.depot)
        self._tell("sign_on", step, time)
        self._tell("spend", step, [Span("signing", time, ready), Span("travel", ready, leg.start)])
        self._travel(step, leg.depot, leg.origin, ready, leg.start)
        self._take_bus(step, leg, 0, _BEGAN_DUTY)

    def _sign_off(self, step: Step, leg: Any) -> None:
        back = leg.end + self._gaps.lead(step, leg.destination, leg.depot)
        time = back + self._gaps.signing("sign_off", leg.destination, leg.depot)
        stand = self._leave_bus(step, leg, goes_on=False)
        self._tell("spend", step, [*stand, Span("travel", leg.end, back), Span("signing", back, time)])
        self._tell("sign_off", step, time)
        self._travel(step, leg.destination, leg.depot, leg.end, back)
        step.forbid("split", COUNTED * (step.state(self._split) == _OWED))

    def _take_bus(self, step: Step, leg: Any, changes: Any, began: int) -> None:
        self._tell("take_bus", step, leg.start, changes)
        if self.rules.unattended is not None:
            step.go(self._stand, began * leg.is_stand)

    def _leave_bus(self, step: Step, leg: Any, goes_on: bool) -> list[Span]:
        """A stand takes no time until the link that leaves it. Returns its span."""
        self._tell("leave_bus", step, leg.end)
        if self.rules.unattended is None:
            return []
        step.forbid("stand", COUNTED * (step.state(self._stand) > 0))
        step.go(self._stand, 0)
        since = where(leg.is_stand, leg.move_end, leg.end)
        if goes_on:
            stands = since + self._gaps.overrun(leg.overrun)
            self._tell("pause", step, self._gaps.pause(stands, leg.end, leg.last_place, on_bus=True))
        return [Span("standing", since, leg.end)]

    def _stay(self, step: Step, one: Any, other: Any, other_item: Expression) -> None:
        gaps = self._gaps
        step.allow(one.follower == other_item)
        since = one.end
        until = other.start
        if self.rules.whole_tasks:
            step.allow(until - since < self.rules.split_gap)
            pause = gaps.pause_between(one, other, travel=0, changes=0)
        elif self.rules.unattended is None:
            pause = gaps.pause(since + gaps.overrun(one.last_overrun), until, one.last_place, on_bus=True)
        else:
            since = where(one.is_stand, where(step.state(self._stand) > 0, one.start, one.move_end), one.end)
            until = where(other.is_stand, one.end, other.start)
            stands = since
            if gaps.has_seconds:
                stands = where(
                    one.is_stand, maximum(since, one.move_end + one.overrun), since + one.last_overrun
                )
            pause = gaps.pause(stands, until, one.last_place, on_bus=True)
            pause = pause._replace(length=where(step.state(self._stand) == _BEGAN_DUTY, 0, pause.length))
            step.go(self._stand, 0)
        self._tell("pause", step, pause)
        self._tell("spend", step, [Span("standing", since, until)])

    def _change_over(self, step: Step, one: Any, other: Any, other_item: Expression) -> None:
        rules = self.rules
        changes = one.follower != other_item
        travel = maximum(self._gaps.travel[one.destination, other.origin], 0)
        start, end = self._gaps.unpaid(one, other)
        is_long = end - start >= rules.split_gap
        was_split = self.is_split(step)
        if step.way == SPLIT:
            step.allow(is_long & ~was_split & (changes | (step.kind != _STAYS_ON)))
        else:
            has_reason = ((other.start > one.end) & heeds_pieces(rules)) | (is_long & rules.whole_tasks)
            step.allow(changes | has_reason)
            step.allow(~is_long | was_split | (other.end - one.start + end - start <= rules.max_spread))
        self._pay_change(step, one, other, changes)
        stand = self._leave_bus(step, one, goes_on=True)
        pause = self._gaps.pause_between(one, other, travel, changes)
        if step.way == SPLIT:
            self._pass_split(step, one, other, stand, pause)
        else:
            step.check(self._longest_gap, start - end, is_long & was_split)
            step.wait(self._longest_gap, where(is_long & ~was_split, end - start, -NEVER))
            step.go(self._split, _OWED, is_long & ~was_split)
            self._tell("pause", step, pause)
            self._tell("spend", step, [*stand, *self._gaps.spans_between(one, other, travel)])
            sets_out = self._gaps.sets_out(one, other, travel, changes)
            self._travel(step, one.destination, other.origin, sets_out, sets_out + travel)
        self._take_bus(step, other, changes, _BEGAN_PIECE)

    def _pay_change(self, step: Step, one: Any, other: Any, changes: Expression) -> None:
        rules = self.rules
        gaps = self._gaps
        gap = other.start - one.end
        travel = gaps.travel[one.destination, other.origin]
        spare = gap - changes * gaps.change_time(other.start) - maximum(travel, 0)
        step.forbid("change", -spare)
        if self._late_costs is not None:
            step.pay(changes * self._late_costs[spare])
        step.forbid("travel", COUNTED * (travel < 0))
        if not rules.crew_travel:
            is_far = gaps.places[one.destination].group != gaps.places[other.origin].group
            step.forbid("travel", COUNTED * (is_far & (gap < rules.split_gap)))
        if len(self.instance.depot_places) > 1:
            step.forbid("depot", COUNTED * (one.depot != other.depot))
        moves = one.destination != other.origin
        step.pay(self.weight * (rules.vehicle_change * changes + rules.place_change * moves))

    def _pass_split(self, step: Step, one: Any, other: Any, stand: Sequence[Span], gap: Pause) -> None:
        gaps = self._gaps
        start, end = gaps.unpaid(one, other)
        direct_end = other.start - maximum(gaps.travel[one.destination, other.origin], 0)
        arrives = start
        leaves = end
        if self.rules.split_at_depot:
            arrives = start - gaps.signing("sign_off", one.destination, one.depot)
            leaves = end + gaps.signing("sign_on", other.origin, one.depot)
            place = gaps.split_place(one, other)
            self._travel(step, one.destination, place, one.end, arrives)
            self._travel(step, place, other.origin, leaves, other.start)
        else:
            sets_out = maximum(direct_end, start)
            self._travel(step, one.destination, other.origin, sets_out, other.start)
        step.check(self._longest_gap, end - start - 1)
        step.reset(self._longest_gap, start - end)
        step.pay(self.weight * self.rules.split)
        self._tell("spend", step, [*stand, Span("travel", one.end, arrives), Span("signing", arrives, start)])
        unpaid = Pause(start, end, end - start, on_bus=False, direct_end=direct_end)
        pause = gap if self.rules.whole_tasks else unpaid
        self._tell("pause", step, pause._replace(is_split=True))
        self._tell("split", step, start, end)
        step.go(self._split, _SPLIT)
        self._tell("spend", step, [Span("signing", end, leaves), Span("travel", leaves, other.start)])
