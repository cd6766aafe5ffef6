"""A whole schedule from its events and pieces: every trip once, every bus driven, and the limits on all."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from runcut import Row, Tables, Verdict, Violation
from runcut.messages import suggest
from runcut.tables import Record, clock
from runcut_transit import BusType, Timetable
from runcut_vehicle_crew.audit.battery import Charge
from runcut_vehicle_crew.audit.buses import Bus, Move
from runcut_vehicle_crew.audit.derived import wrong_cells
from runcut_vehicle_crew.audit.duties import Duty, Piece
from runcut_vehicle_crew.audit.figures import most_at_once
from runcut_vehicle_crew.checker.terms import Terms, cap
from runcut_vehicle_crew.rules import Rules

MOVES = ("trip", "pull-out", "pull-in", "deadhead")


class Audit:
    """Judges the tables of one of the three problems.

    `remedies` has the settings that would mend its faults.
    """

    def __init__(self, problem: str, timetable: Timetable, rules: Rules, tables: Tables) -> None:
        self.terms, self.rules, self._problem, self._tables = Terms(timetable, rules), rules, problem, tables
        self._trips = {trip.id: trip for trip in timetable.trips}
        self.violations: list[Violation] = []
        self.metrics: dict[str, float] = {}
        self.remedies: dict[str, Any] = {}
        self.buses: dict[str, Bus] = {}
        self.duties: list[Duty] = []

    def verdict(self) -> Verdict:
        """The cost and the violations."""
        if not self._read_buses():
            return Verdict(None, self.violations)
        self._judge_fleet()
        if self._problem != "vehicles":
            if (pieces := self._read_pieces()) is None:
                return Verdict(None, self.violations, self.metrics)
            self.duties = [Duty(self.terms, name, own) for name, own in pieces.items()]
            self._judge_crews()
        weights = {"vehicles": (1, 0), "crews": (0, 1)}.get(
            self._problem, (self.rules.vehicle_weight, self.rules.crew_weight)
        )
        cost = self._itemised(self.buses.values(), "vehicle_cost", weights[0])
        cost += self._itemised(self.duties, "crew_cost", weights[1]) if self.duties else 0
        faults = [fault for own in (*self.buses.values(), *self.duties) for fault in own.violations]  # type: ignore[attr-defined]
        return Verdict(
            cost, faults + self.violations, self.metrics, wrong_cells(self._tables, self.buses, self.duties)
        )

    def _broken(self, rule: str, item: str, amount: float, message: str) -> None:
        self.violations.append(Violation(rule, item, amount, message))

    def _itemised(self, priced: Iterable[Any], name: str, weight: float) -> float:
        totals = Counter[str]()
        for own in priced:
            totals.update(own.costs)
        self.metrics |= {f"cost_{part}": weight * total for part, total in totals.items() if weight * total}
        self.metrics[name] = math.fsum(totals.values())
        return weight * self.metrics[name]

    def _read_buses(self) -> bool:
        """Whether every trip is run once."""
        moves, charges = defaultdict[str, list[Move]](list), defaultdict[str, list[Charge]](list)
        for row in (Record.of(row, "events.csv") for row in self._tables["events"] if row["block"]):
            if (kind := row["kind"].lower()) == "charge":
                charges[row["block"]].append(
                    Charge(row.clock("start"), row.clock("end"), self._place(row, "from"))
                )
            elif kind == "trip" and row.text("trip") not in self._trips:
                self._broken("cover", f"trip {row['trip']}", 1, "is in a block but not in the timetable")
            elif kind in MOVES:
                trip = self._trips[row["trip"]] if kind == "trip" else None
                moves[row["block"]].append(
                    Move(
                        row.clock("start"),
                        row.clock("end"),
                        self._place(row, "from"),
                        self._place(row, "to"),
                        trip,
                    )
                )
            else:
                raise row.error(f"a bus's event is a {', '.join(MOVES)} or charge, and not '{row['kind']}'")
        joined = {name: _joined(own) for name, own in moves.items()}
        runs = Counter(move.trip.id for own in joined.values() for move in own if move.trip)
        for trip_id in (trip for trip in self._trips if runs[trip] != 1):
            fault = f"is given a block {runs[trip_id]} times" if runs[trip_id] else "is in no block"
            self._broken("cover", f"trip {trip_id}", abs(runs[trip_id] - 1), fault)
        listed = listed_buses(self._tables.get("blocks", ()))
        detours = self.rules.detours and self._problem != "crews"
        for name, own in joined.items():
            if own and not self.violations:
                kind_of_bus = bus_type(self.terms.timetable, name, listed.get(name, {}), own[0].origin)
                self.buses[name] = Bus(self.terms, name, kind_of_bus, own, sorted(charges[name]), detours)
        return not self.violations

    def _place(self, row: Record, column: str) -> str:
        if row[column] not in self.terms.places:
            raise row.error(f"there is no place '{row[column]}'. {suggest(row[column], self.terms.places)}")
        return row[column]

    def _judge_fleet(self) -> None:
        buses, places = list(self.buses.values()), self.terms.places
        at_depot = [
            (stand.start, stand.end) for bus in buses for stand in bus.stands if stand.place == bus.depot
        ]
        out = [(a[1], b[0]) for a, b in pairwise(at_depot) if math.isfinite(a[1] + b[0])]
        self.metrics |= {
            "vehicles": most_at_once(out)[0] if self._problem == "crews" else len(buses),
            "blocks": len(buses),
        }
        self.metrics |= {
            "peak_vehicles": most_at_once(out)[0],
            "depot_stays": sum(bus.depot_stays for bus in buses),
        }
        self.metrics["deadhead"] = sum(
            move.end - move.start for bus in buses for move in bus.moves if not move.trip
        )
        if self.terms.timetable.needs_km:
            self.metrics["km"] = sum(bus.km(move) for bus in buses for move in bus.moves)
            self.metrics["charged_kwh"] = sum(sum(bus.battery.energies.values()) for bus in buses)
        for at in {charge.place for bus in buses for charge in bus.charges}:
            used, when = most_at_once(
                charge[:2] for bus in buses for charge in bus.charges if charge.place == at
            )
            if used > (has := places[at].chargers or used):
                self._broken(
                    "chargers",
                    f"place {at}",
                    used - has,
                    f"{used} buses charge at {clock(int(when))}, and it has {has} chargers",
                )
        if self._problem == "crews":
            given = {own[0].block: own for own in self.terms.timetable.blocks()}
            for bus in (bus for bus in buses if bus.trips != given.get(bus.name)):
                bus.broken("blocks", 1, "does not have the trips that the timetable gives it")
            return
        for kind, used in Counter(bus.kind for bus in buses).items():
            self.metrics |= {f"vehicles {kind}": used} if len(self.terms.timetable.bus_types) > 1 else {}
            if kind.count is not None and used > kind.count:
                self._broken(
                    "count",
                    f"the fleet of {kind}",
                    used - kind.count,
                    f"needs {used} buses, and has {kind.count}",
                )
        if (share := self.rules.split_block_share) is not None:
            self._cap("split_block_share", "depot_stays", cap(share, self.terms.fleet))

    def _cap(self, rule: str, metric: str, allowed: int) -> None:
        if (count := self.metrics[metric]) > allowed:
            self._broken(
                rule,
                "the schedule",
                count - allowed,
                f"has {count} {metric.replace('_', ' ')} where the cap is {allowed}",
            )
            base = len(self.duties) if rule == "split_duty_share" else self.terms.fleet
            self.remedies[rule] = math.ceil(1000 * count / base) / 1000

    def _read_pieces(self) -> dict[str, list[Piece]] | None:
        """By duty. Rows that meet on one bus are one piece. None if any is impossible."""
        spans, rows = (
            defaultdict[str, list[Any]](list),
            [Record.of(row, "pieces.csv") for row in self._tables["pieces"]],
        )
        for row in sorted(rows, key=lambda row: row.clock("start")):
            if row.text("block") not in self.buses:
                raise row.error(f"events.csv has no block {row['block']}")
            own, bus, start, end = (
                spans[row.text("duty")],
                self.buses[row["block"]],
                row.clock("start"),
                row.clock("end"),
            )
            if end < start:
                raise row.error("the piece ends before it starts")
            own.append((own.pop()[0] if own and own[-1][1:] == (start, bus) else start, end, bus))
        pieces, before = defaultdict[str, list[Piece]](list), len(self.violations)
        for duty, own in spans.items():
            for start, end, bus in own:
                places, what = (
                    [bus.relief_place(start), bus.relief_place(end)],
                    f"its piece on block {bus.name}",
                )
                parked = [
                    s
                    for time in (start, end)
                    for s in bus.stands_at(time)
                    if bus.may_park(s.place) and min(s.end, end) > max(s.start, start)
                ]
                if None in places:
                    self._broken(
                        "relief",
                        f"duty {duty}",
                        1,
                        f"{what} has no relief point at {clock(end if places[0] else start)}",
                    )
                elif parked or not bus.driving(start, end):
                    self._broken(
                        "padded",
                        f"duty {duty}",
                        1,
                        f"{what} from {clock(start)} drives nothing, or begins or ends in a parked bus",
                    )
                pieces[duty].append(Piece(start, end, places[0], places[1], bus))
        return None if any(fault.rule == "relief" for fault in self.violations[before:]) else pieces

    def _judge_crews(self) -> None:
        duties, rules, held = self.duties, self.rules, defaultdict[str, list[Piece]](list)
        for piece in (piece for duty in duties for piece in duty.pieces):
            held[piece.bus.name].append(piece)
        self.metrics |= {
            "duties": len(duties),
            "pieces": sum(len(duty.pieces) for duty in duties),
            "split_duties": sum(bool(duty.split) for duty in duties),
            "platform": sum(piece.end - piece.start for own in held.values() for piece in own),
            "worked": sum(duty.measures["worked"] for duty in duties),
            "paid": sum(duty.paid for duty in duties),
            "overtime": sum(duty.overtime for duty in duties),
            "driverless": sum(self._driverless(bus, held[name]) for name, bus in self.buses.items()),
            "unpaid_travel": sum(duty.unpaid_travel for duty in duties),
        }
        self.metrics |= {
            f"duties {name}": sum(duty.type == name for duty in duties) for name in rules.duty_types
        }
        if rules.split_duty_share is not None:
            self._cap("split_duty_share", "split_duties", cap(rules.split_duty_share, len(duties)))
        if rules.split_duties_per_vehicle is not None:
            self._cap(
                "split_duties_per_vehicle",
                "split_duties",
                cap(rules.split_duties_per_vehicle, self.terms.fleet),
            )
        for number in range(len(rules.quotas) if duties else 0):
            self._judge_quota(number)

    def _driverless(self, bus: Bus, pieces: Sequence[Piece]) -> float:
        """The minutes that it stands in the street with no driver. It must have one whenever it moves."""
        total, times = 0.0, sorted(piece[:2] for piece in pieces)
        for left, taken in zip(
            [-math.inf, *(end for _, end in times)], [*(start for start, _ in times), math.inf], strict=True
        ):
            if taken < left:
                bus.broken("cover", left - taken, f"has two drivers at {clock(int(taken))}")
            elif minutes := bus.driving(left, taken):
                bus.broken(
                    "cover", minutes, f"moves with no driver from {clock(int(max(left, bus.moves[0].start)))}"
                )
            elif 0 < taken - left < math.inf and not bus.may_park(
                place := bus.stands_at(int(taken) - 1)[-1].place
            ):
                total += taken - left
                if self.rules.unattended is not None and (over := taken - left - self.rules.unattended) > 0:
                    bus.broken(
                        "unattended",
                        over,
                        f"stands at {place} with no driver for {taken - left:g} min from {clock(int(left))}",
                    )
        return total

    def _judge_quota(self, number: int) -> None:
        quota, count = self.rules.quotas[number], len(self.duties)
        if quota.mean:
            value, what = (
                sum(duty.measures[quota.mean] for duty in self.duties) / count,
                f"the mean of {quota.mean}",
            )
        else:
            value = sum(quota.type in (None, duty.type) and duty.meets(quota.when) for duty in self.duties)
            what = f"the number of {quota.type or 'such'} duties"
        for key in ("least", "most", "least_share", "most_share"):
            limit, base, sign = (
                getattr(quota, key),
                count if "share" in key else 1,
                1 if "most" in key else -1,
            )
            if limit is not None and (over := sign * (value - limit * base)) > 1e-6:
                self._broken(
                    f"quotas.{number}",
                    "the schedule",
                    over,
                    f"{what} is {value:.5g}, and the {key.split('_')[0]} is {limit * base:.5g}",
                )
                digits = 1000 if "share" in key else 1
                self.remedies[f"quotas.{number}.{key}"] = (
                    sign * math.ceil(sign * digits * value / base) / digits
                )


def listed_buses(rows: Iterable[Row]) -> dict[str, Row]:
    """For each block, a row with the depot and bus that most of its rows have.

    A moved trip may keep its old ones.
    """
    own = defaultdict[str, list[Row]](list)
    for row in rows:
        own[row["block"]].append(row)
    found = {}
    for block, listed in own.items():
        counts = Counter(
            (row.get("depot"), row.get("bus")) for row in listed if row.get("depot") or row.get("bus")
        )
        found[block] = max(listed, key=lambda row: counts[row.get("depot"), row.get("bus")])
    return found


def bus_type(timetable: Timetable, block: str, row: Row, depot: str | None = None) -> BusType:
    """The row of the fleet that a block's row names. Where it leaves that open, `depot` may settle it."""
    kinds = timetable.bus_types
    named = [
        kind
        for kind in kinds
        if row.get("bus", "") in ("", kind.bus) and row.get("depot", "") in ("", kind.depot)
    ]
    named = named if len(named) < 2 else [kind for kind in named if kind.depot == depot] or named
    if len(named) != 1 and len(kinds) > 1:
        choices = ", ".join(map(str, kinds))
        raise Record.of(row, "blocks.csv").error(
            f"block {block} needs its depot and bus, as one of: {choices}"
        )
    return (named or kinds)[0]


def _joined(moves: Iterable[Move]) -> list[Move]:
    """In order of time, with a trip's rows as one move, and without runs that go nowhere."""
    found: list[Move] = []
    for move in sorted(moves, key=lambda move: (move.start, move.end)):
        if move.trip and found and found[-1].trip is move.trip and found[-1].end == move.start:
            found[-1].end, found[-1].destination = move.end, move.destination
        elif move.trip or move.origin != move.destination or move.start != move.end:
            found.append(move)
    return found
