"""The agreement in plain Python, sharing no code with the kernel."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from runcut import Row, Verdict, Violation
from runcut_bdsp.instance import Instance, Leg


class Duty:
    """One duty's times, rests and cost, in minutes."""

    def __init__(self, instance: Instance, legs: Sequence[Leg]) -> None:
        self.legs = legs
        self.begin = legs[0].start - instance.extra[legs[0].origin].start_work
        self.finish = legs[-1].end + instance.extra[legs[-1].destination].end_work
        self.ride = self.changes = self.lateness = 0
        self.splits: list[int] = []
        self.rests: list[range] = []
        self.rests_in_time = False
        for a, b in pairwise(legs):
            distance = instance.distances[a.destination][b.origin]
            ride = distance if a.destination != b.origin else 0
            self.ride = self.ride + ride
            self.changes = self.changes + (a.tour != b.tour)
            self.lateness += max(a.end + (distance if a.tour != b.tour else ride) - b.start, 0)
            idle = range(a.end, b.start - ride)
            if len(idle) >= 180:
                self.splits.append(len(idle))
            elif len(idle) >= 15:
                self.rests.append(idle)
                self.rests_in_time |= a.end - self.begin - sum(self.splits) <= 360
        self.span = self.finish - self.begin
        self.rested = self.rests_in_time and any(len(rest) >= 30 for rest in self.rests)
        self.work = self.span - sum(self.splits) - self._unpaid()
        self.cost = (
            2 * max(self.work, 390) + self.span + self.ride + 30 * self.changes + 180 * len(self.splits)
        )

    def _rests_within(self, margin: int) -> list[int]:
        first = self.begin + margin
        last = self.finish - margin
        return [len(range(max(rest.start, first), min(rest.stop, last))) for rest in self.rests]

    def _unpaid(self) -> int:
        most = 90 if any(minutes >= 30 for minutes in self._rests_within(180)) else 60
        return self.rested * min(sum(minutes for minutes in self._rests_within(120) if minutes >= 15), most)

    def _spells_at_the_wheel(self) -> Iterator[int]:
        driven = 0
        gaps: list[int] = []
        for before, leg in pairwise([None, *self.legs]):
            assert leg
            gaps += [leg.start - before.end] if before else []
            if any(
                sum(gap >= least for gap in gaps) >= count for count, least in ((1, 30), (2, 20), (3, 15))
            ):
                yield driven
                driven = 0
                gaps = []
            driven += leg.end - leg.start
        yield driven

    def faults(self) -> list[tuple[str, int, str]]:
        """Each broken rule, its amount and what that measures."""
        driving = sum(leg.end - leg.start for leg in self.legs)
        amounts = [
            ("connection", self.lateness, "min too few to reach its legs"),
            ("span", self.span - 840, "min too long a span"),
            ("driving", driving - 540, "min too much driving"),
            ("driving_break", max(self._spells_at_the_wheel()) - 240, "min too much driving without a break"),
            ("splits", len(self.splits) - 2, "splits too many"),
            ("working_time", self.work - 600, "min too much work"),
            (
                "rest",
                (not self.rested) * (self.work - 359),
                "min too much work for a duty that is not rested",
            ),
            ("rest", (self.work > 540) * (45 - sum(map(len, self.rests))), "min too little rest"),
        ]
        return [fault for fault in amounts if fault[1] > 0]


def check(instance: Instance, rows: Sequence[Row]) -> Verdict:
    """Judge the rows of `duties`."""
    numbers = {str(number): number for number in range(len(instance.legs))}
    rows = [{**row, "leg": row["leg"].removesuffix(".0")} for row in rows]  # as data frames write numbers
    counts = Counter(row["leg"] for row in rows if row["duty"])
    faults = [(leg, "is not in the instance") for leg in counts if leg not in numbers]
    faults += [(leg, f"is in {counts[leg]} duties") for leg in numbers if counts[leg] != 1]
    if faults:
        return Verdict(None, [Violation("cover", f"leg {leg}", 1, fault) for leg, fault in faults])
    members = defaultdict(list)
    for row in rows:
        if row["duty"]:
            members[row["duty"]].append(numbers[row["leg"]])
    duties = {
        name: Duty(instance, [instance.legs[at] for at in sorted(own)]) for name, own in members.items()
    }
    violations = [
        Violation(rule, f"duty {name}", amount, f"has {amount} {measure}")
        for name, duty in duties.items()
        for rule, amount, measure in duty.faults()
    ]
    metrics = {"duties": len(duties), "splits": sum(len(duty.splits) for duty in duties.values())}
    return Verdict(sum(duty.cost for duty in duties.values()), violations, metrics)
