"""Two solutions side by side, in a scheduler's figures."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import runcut
from runcut import InputError, Row, Verdict
from runcut.messages import counted, some
from runcut_vehicle_crew.tables.importer import OUTPUTS, by_trip

_HOURS = {
    "platform": "platform",
    "worked": "worked",
    "paid": "paid",
    "overtime": "overtime",
    "deadhead": "empty",
}
_HOURS |= {"driverless": "driverless", "unpaid_travel": "unpaid travel"}
Groups = dict[str, tuple[Any, ...]]


class Side(NamedTuple):
    """One solution: its verdict, and what each block and each duty holds, in order of time."""

    name: str
    verdict: Verdict
    blocks: Groups
    duties: Groups


def compare(
    places: Sequence[Path],
    problem: str | None,
    input: Path | None,
    rules: str | None,
    changes: Mapping[str, str],
    date: str | None,
) -> list[str]:
    """The lines to print. What a solution does not record, such as its input, it takes from the other."""
    records = [runcut.read_record(place, problem or "vehicle-crew", date) for place in places]
    problem = problem or min(
        (own["problem"] for own in records if own.get("problem") in OUTPUTS),
        default=None,
        key=list(OUTPUTS).index,
    )
    if problem not in OUTPUTS:
        raise InputError(f"compare is for solutions of {', '.join(OUTPUTS)}. Name one with --problem")
    sides, notes = [], list[str]()
    for at, place in enumerate(places):
        source = at if records[at] else 1 - at
        record = records[source]
        settings = rules or (record.get("settings") or {}).get("rules")
        given = record.get("input") or {}
        if (planned := places[source] / "timetable").is_dir():
            given = {"path": planned}  # a plan's day, whose depot and routes its feed does not tell
        if (path := input or given.get("path")) is None:
            raise InputError("does not say which timetable it is for. Name that with --input", place)
        terms: dict[str, Any] = {
            "rules": settings,
            "set": changes,
            "date": date or record.get("date"),
            "options": given.get("options"),
        }
        verdict = runcut.check(problem, path, place, **terms)
        instance = runcut.load(problem, path, **terms)
        sides.append(_side(place, verdict, problem, instance))
    if not rules and all(records) and records[0]["settings"]["rules"] != records[1]["settings"]["rules"]:
        notes.append("Each is judged by its own rules, which differ. --rules judges both alike.")
    return [*_table(sides), "", *_changes(*sides), *notes]


def _side(place: Path, verdict: Verdict, problem: str, instance: runcut.Instance) -> Side:
    given = by_trip(runcut.read_tables(instance, place), OUTPUTS[problem])
    starts = {trip.id: trip.start for trip in instance.data.timetable.trips}
    held = [{"duty": duty, "trip": (trip, minute)} for trip, own in given.shares.items() for minute, duty in own]
    runs = [{"block": name, "trip": (trip, 0)} for name, own in given.blocks.items() for trip in own]
    runs *= problem != "crews"
    return Side(str(place), verdict, _grouped(runs, "block", starts), _grouped(held, "duty", starts))


def _grouped(rows: Sequence[Row], column: str, starts: Mapping[str, int]) -> Groups:
    groups: dict[str, list[Any]] = {}
    for row in sorted(rows, key=lambda row: (starts.get(row["trip"][0], 0) + row["trip"][1], row["trip"])):
        groups.setdefault(row[column], []).append(row["trip"])
    return {name: tuple(own) for name, own in groups.items()}


def _figures(verdict: Verdict) -> dict[str, float]:
    metrics = verdict.metrics
    found = {
        "violations": len(verdict.violations),
        "cost": verdict.cost,
        "buses at the peak": metrics.get("peak_vehicles"),
    }
    found |= {"blocks": metrics.get("blocks")} | {
        f"  {key[9:]}": n for key, n in metrics.items() if key.startswith("vehicles ")
    }
    if "duties" in metrics:
        found |= {
            "runs": metrics["duties"],
            "  not split": metrics["duties"] - metrics["split_duties"],
            "  split": metrics["split_duties"],
        }
        found |= {f"  of type {key[7:]}": n for key, n in metrics.items() if key.startswith("duties ")} | {
            "pieces": metrics["pieces"]
        }
    found |= {f"{label} hours": metrics[key] / 60 for key, label in _HOURS.items() if key in metrics}
    found |= {"paid to platform": metrics["paid"] / metrics["platform"]} if metrics.get("platform") else {}
    return {name: value for name, value in (found | {"km": metrics.get("km")}).items() if value is not None}


def _table(sides: Sequence[Side]) -> Iterator[str]:
    a, b = (_figures(side.verdict) for side in sides)
    rows: list[tuple[str, ...]] = [("", "A", "B", "change")]
    for name in a | b:
        digits = 3 if name == "paid to platform" else int(name.endswith("hours") or name in ("cost", "km"))
        cells = [f"{own[name]:,.{digits}f}" if name in own else "" for own in (a, b)]
        rows.append(
            (
                name,
                *cells,
                f"{b[name] - a[name]:+,.{digits}f}"
                if name in a and name in b and cells[0] != cells[1]
                else "",
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield from (f"{letter}: {side.name}" for letter, side in zip("AB", sides, strict=True))
    for name, *cells in rows:
        yield "  ".join(
            [
                name.ljust(widths[0]),
                *(cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True)),
            ]
        ).rstrip()


def _changes(a: Side, b: Side) -> Iterator[str]:
    for noun, plural, who, old, new in (
        ("block", "blocks", "bus", a.blocks, b.blocks),
        ("run", "runs", "driver", a.duties, b.duties),
    ):
        if old and new:
            kept, links = (
                set(new.values()),
                [{pair for own in side.values() for pair in pairwise(own)} for side in (old, new)],
            )
            changed = [name for name, own in old.items() if own not in kept]
            yield (
                f"Of A's {counted(len(old), noun, plural)}, B has {len(old) - len(changed):,} as they are"
                + (f", and not {some(changed, 8)}. " if changed else ". ")
                + f"It keeps {len(links[0] & links[1]):,} of the {len(links[0]):,} steps "
                + f"of a {who} from one trip to the next."
            )
