"""Two schedules side by side, in the figures that a scheduler and a union ask for."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from runcut.messages import counted, some
from runcut_vehicle_crew.checker import CheckedDay, CheckedDuty
from runcut_vehicle_crew.tables.memory import lateness_of

_HOURS = {
    "platform": "platform",
    "worked": "worked",
    "paid": "paid",
    "overtime": "overtime",
    "deadhead": "empty",
    "driverless": "driverless",
    "unpaid_travel": "unpaid travel",
}
Groups = dict[str, tuple[tuple[str, int], ...]]


class Spread(NamedTuple):
    """The values of one measure over a schedule's pieces or duties. `step` is the width of a chart's bars."""

    values: Sequence[float]
    step: int
    is_time: bool = True


class Comparison(NamedTuple):
    """The `figures` and the `spreads` of each schedule by name, and sentences on what the second keeps."""

    figures: list[dict[str, float]]
    spreads: list[dict[str, Spread]]
    changes: list[str]


def compare_days(one: CheckedDay, other: CheckedDay) -> Comparison:
    """Set two schedules side by side."""
    days = one, other
    return Comparison([*map(_figures, days)], [*map(_spreads, days)], list(_changes(one, other)))


def _figures(day: CheckedDay) -> dict[str, float]:
    verdict = day.verdict()
    metrics = verdict.metrics
    duties = day.duties.values()
    found = {
        "violations": len(verdict.violations),
        "cost": verdict.cost,
        "buses at the peak": metrics.get("peak_vehicles"),
        "blocks": metrics.get("blocks"),
    }
    found |= {
        f"  {key.removeprefix('vehicles ')}": n for key, n in metrics.items() if key.startswith("vehicles ")
    }
    if duties:
        found["runs"] = len(duties)
        found["  not split"] = len(duties) - metrics["split_duties"]
        found["  split"] = metrics["split_duties"]
        found |= {
            f"  of type {key.removeprefix('duties ')}": n
            for key, n in metrics.items()
            if key.startswith("duties ")
        }
        found["  on one route"] = sum(_routes(duty) <= 1 for duty in duties)
        found["  on two routes"] = sum(_routes(duty) == 2 for duty in duties)
        found["  on three or more"] = sum(_routes(duty) > 2 for duty in duties)
        found["  with street starts"] = sum(duty.pieces[0].origin != duty.depot for duty in duties)
        found["pieces"] = metrics["pieces"]
    found |= {f"{label} hours": metrics[key] / 60 for key, label in _HOURS.items() if key in metrics}
    if metrics.get("platform"):
        found["paid to platform"] = metrics["paid"] / metrics["platform"]
    found |= {"km": metrics.get("km"), "relief cars": metrics.get("relief_cars")}
    if verdict.cost is not None:
        label = "late minutes" if day.rulebook.timetable.delays else "late minutes (assumed)"
        found[label] = lateness_of(day).figures["late_minutes"]
    return {name: value for name, value in found.items() if value is not None}


def _routes(duty: CheckedDuty) -> int:
    return len({trip.route for trip in duty.timeline.trips})


def _spreads(day: CheckedDay) -> dict[str, Spread]:
    duties = day.duties.values()
    if not duties:
        return {
            "block lengths": Spread(
                [bus.moves[-1].end - bus.moves[0].start for bus in day.buses.values()], 120
            )
        }
    return {
        "piece lengths": Spread([piece.end - piece.start for duty in duties for piece in duty.pieces], 60),
        "platform hours": Spread([duty.measures["platform"] for duty in duties], 60),
        "spreads": Spread([duty.measures["spread"] for duty in duties], 60),
        "start times": Spread([duty.measures["sign_on"] for duty in duties], 120),
        "routes in a duty": Spread([_routes(duty) for duty in duties], 1, is_time=False),
    }


def _blocks(day: CheckedDay) -> Groups:
    if day.rulebook.task == "crews":
        return {}
    return {name: tuple((trip, 0) for trip in block.trips) for name, block in day.stored.blocks.items()}


def _runs(day: CheckedDay) -> Groups:
    """Each duty's trips, with the minutes into each at which it takes over."""
    blocks = day.stored.blocks
    found = {}
    for name, pieces in day.stored.duties.items():
        moves = [
            (blocks[own.block].moves[at], own)
            for own in pieces
            for at in blocks[own.block].moves_within(*own[:2])
        ]
        found[name] = tuple(
            (move.trip, max(piece.start - move.start, 0)) for move, piece in moves if move.trip
        )
    return found


def _changes(one: CheckedDay, other: CheckedDay) -> Iterator[str]:
    for noun, who, held in (("block", "bus", _blocks), ("run", "driver", _runs)):
        old = held(one)
        new = held(other)
        if not (old and new):
            continue
        kept = set(new.values())
        changed = [name for name, own in old.items() if own not in kept]
        old_steps, new_steps = (
            {pair for own in side.values() for pair in pairwise(own)} for side in (old, new)
        )
        others = f", and not {some(changed, 8)}" if changed else ""
        yield (
            f"Of A's {counted(len(old), noun)}, B has {len(old) - len(changed):,} as they "
            f"are{others}. It keeps "
            f"{len(old_steps & new_steps):,} of the {len(old_steps):,} steps of a {who} from one trip "
            "to the next."
        )
