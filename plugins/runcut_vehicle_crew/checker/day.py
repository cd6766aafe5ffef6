"""A whole day: every trip once, every bus driven, and the limits on all blocks and all duties."""

import math
from collections import Counter, defaultdict
from functools import cached_property

from runcut import Verdict, Violation
from runcut.tables import clock
from runcut_vehicle_crew.checker import fleet
from runcut_vehicle_crew.checker.buses import CheckedBus
from runcut_vehicle_crew.checker.drivers import Manning
from runcut_vehicle_crew.checker.duties import CheckedDuty
from runcut_vehicle_crew.checker.figures import most_at_once, totals
from runcut_vehicle_crew.checker.night import night_faults
from runcut_vehicle_crew.checker.rulebook import Rulebook, cap
from runcut_vehicle_crew.model.agreement import Quota
from runcut_vehicle_crew.model.stored import Block, Piece, StoredDay


class CheckedDay:
    """A stored day under the rules.

    Args:
        rulebook: The timetable, the rules and the problem.
        stored: The blocks and duties.
        earlier: Another day under the same rulebook. What is the same in both is not judged again.

    Attributes:
        remedies: The settings, as for --set, under which the day would keep its caps and quotas.
    """

    def __init__(self, rulebook: Rulebook, stored: StoredDay, earlier: "CheckedDay | None" = None) -> None:
        self.rulebook = rulebook
        self.stored = stored
        self._earlier = earlier if earlier and earlier.rulebook is rulebook else None
        self.violations: list[Violation] = []
        self.metrics: dict[str, float] = {}
        self.remedies: dict[str, float] = {}
        self.buses = {name: self._bus(name, block) for name, block in stored.blocks.items()}
        self.duties: dict[str, CheckedDuty] = {}
        self.manning: dict[str, Manning] = {}
        self.violations += fleet.cover_faults(rulebook, self.buses.values())
        self.covers_trips = not self.violations
        self._judge_buses()
        if rulebook.task != "vehicles":
            self.duties = {name: self._duty(name, pieces) for name, pieces in stored.duties.items()}
            self._judge_duties()
        self.cost = self._add_costs()
        self._earlier = None

    def verdict(self) -> Verdict:
        """There is no cost unless every trip is run once and driven."""
        is_whole = self.covers_trips and not any(own.open_work for own in self.manning.values())
        return Verdict(self.cost if is_whole else None, self.violations, self.metrics)

    @property
    def weights(self) -> tuple[float, float]:
        """Those of the buses' cost and of the crews' in the whole."""
        rules = self.rulebook.rules
        both = rules.vehicle_weight, rules.crew_weight
        return {"vehicles": (1, 0), "crews": (0, 1)}.get(self.rulebook.task, both)

    @cached_property
    def block_of(self) -> dict[str, str]:
        """The block of each trip."""
        return {trip: name for name, block in self.stored.blocks.items() for trip in block.trips}

    @cached_property
    def pieces_on(self) -> dict[str, list[tuple[Piece, str]]]:
        """Each block's pieces in order of time, each with its duty."""
        return dict(self.stored.pieces_by_block())

    def _bus(self, name: str, block: Block) -> CheckedBus:
        known = self._earlier.buses.get(name) if self._earlier else None
        return (
            known
            if known and (known.block is block or known.block == block)
            else CheckedBus(self.rulebook, name, block)
        )

    def _duty(self, name: str, pieces: tuple[Piece, ...]) -> CheckedDuty:
        known = self._earlier.duties.get(name) if self._earlier else None
        if (
            known
            and known.stored == pieces
            and all(own.bus is self.buses[own.bus.name] for own in known.pieces)
        ):
            return known
        return CheckedDuty(self.rulebook, name, pieces, self.buses)

    def _manning(self, bus: CheckedBus, times: list[tuple[int, int]]) -> Manning:
        known = self._earlier.manning.get(bus.name) if self._earlier else None
        return known if known and known.bus is bus and known.times == times else Manning(bus, times)

    def _judge_buses(self) -> None:
        rulebook = self.rulebook
        buses = self.buses.values()
        peak = most_at_once(tour for bus in buses for tour in bus.tours)[0]
        figures = defaultdict(float, totals(bus.figures for bus in buses))
        shown = ["depot_stays", "deadhead"]
        shown += ["km", "charged_kwh"] if rulebook.needs_km else []
        shown += ["shifted"] if figures["shifted"] else []
        self.metrics["vehicles"] = peak if rulebook.task == "crews" else len(buses)
        self.metrics |= {"blocks": len(buses), "peak_vehicles": peak} | {
            name: figures[name] for name in shown
        }
        self.violations += [fault for bus in buses for fault in bus.violations]
        self.violations += fleet.charger_faults(rulebook, buses)
        self.violations += night_faults(self.buses)
        if rulebook.task == "crews":
            self.violations += fleet.given_block_faults(rulebook, buses)
            return
        if len(rulebook.timetable.bus_types) > 1:
            self.metrics |= Counter(f"vehicles {bus.kind}" for bus in buses)
        self.violations += fleet.count_faults(buses)
        self.violations += fleet.headway_faults(rulebook, buses)
        self._cap("split_block_share", "depot_stays")

    def _judge_duties(self) -> None:
        rules = self.rulebook.rules
        duties = self.duties.values()
        times = defaultdict[str, list[tuple[int, int]]](list)
        for pieces in self.stored.duties.values():
            for start, end, block in pieces:
                times[block].append((start, end))
        self.manning = {name: self._manning(bus, sorted(times[name])) for name, bus in self.buses.items()}
        self.violations += [fault for own in self.manning.values() for fault in own.violations]
        self.violations += [fault for duty in duties for fault in duty.violations]
        self.metrics |= {"duties": len(duties), "split_duties": 0} | totals(duty.figures for duty in duties)
        self.metrics["driverless"] = sum(own.driverless for own in self.manning.values())
        if rules.whole_tasks:
            self.metrics["tasks"] = sum(sum(bus.reliefs) - 1 for bus in self.buses.values())
        self.metrics |= {
            f"duties {name}": sum(duty.type == name for duty in duties) for name in rules.duty_types
        }
        self._cap("split_duty_share", "split_duties")
        self._cap("split_duties_per_vehicle", "split_duties")
        self._count_cars()
        for number, quota in enumerate(rules.quotas if duties else ()):
            self._judge_quota(f"quotas.{number}", quota)

    def _count_cars(self) -> None:
        most = self.rulebook.rules.relief_cars
        cars_out = Counter(time for duty in self.duties.values() for time in duty.car_times)
        for time, cars in cars_out.most_common(1):
            self.metrics["relief_cars"] = cars
            if most is not None and cars > most:
                fault = f"has {cars} crews in cars at {clock(time)}, and relief_cars is {most}"
                self.violations.append(Violation("relief_cars", "the schedule", cars - most, fault, time))
                self.remedies["relief_cars"] = cars

    def _cap(self, rule: str, metric: str) -> None:
        share = getattr(self.rulebook.rules, rule)
        if share is None:
            return
        base = len(self.duties) if rule == "split_duty_share" else self.rulebook.fleet
        count = self.metrics[metric]
        if count > cap(share, base):
            fault = f"has {count} {metric.replace('_', ' ')} where the cap is {cap(share, base)}"
            self.violations.append(Violation(rule, "the schedule", count - cap(share, base), fault))
            self.remedies[rule] = math.ceil(1000 * count / max(base, 1)) / 1000

    def _judge_quota(self, rule: str, quota: Quota) -> None:
        duties = self.duties.values()
        if quota.mean:
            value = sum(duty.measures[quota.mean] for duty in duties) / len(duties)
            what = f"the mean of {quota.mean}"
        else:
            value = sum(quota.type in (None, duty.type) and duty.meets(quota.when) for duty in duties)
            what = f"the number of {quota.type or 'such'} duties"
        for key in ("least", "most", "least_share", "most_share"):
            limit = getattr(quota, key)
            side, _, is_share = key.partition("_")
            base = len(duties) if is_share else 1
            sign = 1 if side == "most" else -1
            if limit is not None and (over := sign * (value - limit * base)) > 1e-6:
                fault = f"{what} is {value:.5g}, and the {side} is {limit * base:.5g}"
                self.violations.append(Violation(rule, "the schedule", over, fault))
                steps = 1000 if is_share else 1
                self.remedies[f"{rule}.{key}"] = sign * math.ceil(sign * steps * value / base) / steps

    def _add_costs(self) -> float:
        """Note the parts of the cost that are not zero, as metrics that add up to it."""
        halves = {"vehicle_cost": totals(bus.costs for bus in self.buses.values())}
        if self.rulebook.task != "vehicles":
            halves["crew_cost"] = totals(duty.costs for duty in self.duties.values())
        cost = 0.0
        for (name, parts), weight in zip(halves.items(), self.weights, strict=False):
            self.metrics |= {
                f"cost_{part}": weight * total for part, total in parts.items() if weight * total
            }
            self.metrics[name] = math.fsum(parts.values())
            cost += weight * self.metrics[name]
        return cost
