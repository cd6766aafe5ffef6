"""An operation's buses as rows for people: blocks, events, charges and the batteries' levels."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from runcut_vehicle_crew.events import Event, event
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.tables import Rows, clock_of, named, trip_cells


class Run(NamedTuple):
    """An empty run."""

    kind: str
    start: int
    end: int
    origin: str
    destination: str


class BusTables:
    """The tables of an operation's blocks, which are numbered in start order unless they have `names`."""

    def __init__(self, operation: Operation, names: Sequence[str] = ()) -> None:
        self.operation, self.instance, self.trips = (
            operation,
            operation.instance,
            operation.instance.timetable.trips,
        )
        self.blocks = dict(named(list(operation.blocks), names))
        self.block_of = {trip: name for name, trips in self.blocks.items() for trip in trips}
        self.sequels = operation.sequels
        self.runs_in: dict[int, Run] = {}
        self.runs_out: dict[int, Run] = {}
        """By trip: the empty run that leads to it, and the one that leaves it."""
        for trips in self.blocks.values():
            self._add_runs(trips)

    def _add_runs(self, trips: list[int]) -> None:
        timetable, places, vias = (
            self.instance.timetable,
            self.instance.place_ids,
            self.sequels["via"][trips].tolist(),
        )
        depot = here = self.instance.kinds[self.sequels["kind"][trips[0]]].depot
        for number, via in zip(trips, (places[at] for at in vias), strict=True):
            trip = self.trips[number]
            if here != trip.origin:
                start = trip.start - (timetable.deadhead(here, trip.origin) or 0)
                self.runs_in[number] = Run(
                    _kind(here, trip.origin, depot), start, trip.start, here, trip.origin
                )
            if trip.destination != via:
                end = trip.end + (timetable.deadhead(trip.destination, via) or 0)
                self.runs_out[number] = Run(
                    _kind(trip.destination, via, depot), trip.end, end, trip.destination, via
                )
            here = via

    def tables(self) -> dict[str, Rows]:
        """All but the events."""
        found = {
            "blocks": [self._block_row(name, trip) for name, trips in self.blocks.items() for trip in trips]
        }
        if self.instance.has_batteries:
            found["charges"], found["battery"] = self._energy()
        return found

    def events(self) -> Iterator[Event]:
        """Every move, block by block, with no driver."""
        for name, trips in self.blocks.items():
            for number in trips:
                trip = self.trips[number]
                yield from self.run_events(self.runs_in, number, "")
                yield event(
                    name, "", "trip", trip.start, trip.end, trip.origin, trip.destination, trip.id, trip.route
                )
                yield from self.run_events(self.runs_out, number, "")

    def run_events(self, runs: dict[int, Run], trip: int, duty: str) -> list[Event]:
        """The event of a trip's run, if it has one."""
        return [event(self.block_of[trip], duty, *runs[trip])] if trip in runs else []

    def charge_events(self) -> Iterator[Event]:
        """A charge needs no driver of its own."""
        for trip, start, end, place in self._charges(self.block_of):
            yield event(self.block_of[trip], "", "charge", start, end, place, place)

    def _charges(self, trips: Any) -> Iterator[tuple[int, int, int, str]]:
        numbers = list(trips)
        for trip, (start, end, via) in zip(
            numbers, self.sequels[["charge_start", "charge_end", "via"]][numbers].tolist(), strict=True
        ):
            if end > start:
                yield trip, start, end, self.instance.place_ids[via]

    def _block_row(self, name: str, trip: int) -> dict[str, Any]:
        kind, out, back = (
            self.instance.kinds[self.sequels["kind"][trip]],
            self.runs_in.get(trip),
            self.runs_out.get(trip),
        )
        row = {"block": name, **trip_cells(self.trips[trip])}
        row["pull_out"] = clock_of(out.start) if out and out.kind == "pull-out" else ""
        row["pull_in"] = clock_of(back.end) if back and back.kind == "pull-in" else ""
        return row | (
            {"depot": kind.depot, "bus": kind.bus} if kind.bus or len(self.instance.kinds) > 1 else {}
        )

    def _energy(self) -> tuple[Rows, Rows]:
        charges, battery = [], []
        for name, trips in self.blocks.items():
            if not (full := self.instance.kinds[self.sequels["kind"][trips[0]]].battery_kwh):
                continue
            own = dict(
                zip(
                    trips,
                    self.operation.levels(int(self.operation.blocks.chain_of(trips[0]) or 0)).tolist(),
                    strict=True,
                )
            )
            levels, leaves = dict[int, float](), full
            for trip, level in own.items():
                levels |= {self.runs_in[trip].start: leaves} if trip in self.runs_in else {}
                levels |= {self.trips[trip].start: level[0], self.trips[trip].end: level[1]}
                levels |= {self.runs_out[trip].end: level[2]} if trip in self.runs_out else {}
                leaves = level[5]
                for _, start, end, place in self._charges([trip]):
                    levels |= {start: level[3], end: level[4]}
                    times, kwh = {"start": clock_of(start), "end": clock_of(end)}, level[4] - level[3]
                    charges.append(
                        {
                            "block": name,
                            "place": place,
                            **times,
                            "kwh": round(kwh, 2),
                            "kw": round(60 * kwh / (end - start), 1),
                        }
                    )
            battery += [
                {
                    "block": name,
                    "time": clock_of(time),
                    "kwh": round(kwh, 2),
                    "percent": round(100 * kwh / full, 1),
                }
                for time, kwh in levels.items()
            ]
        return charges, battery


def _kind(origin: str, destination: str, depot: str) -> str:
    return "pull-out" if origin == depot else "pull-in" if destination == depot else "deadhead"
