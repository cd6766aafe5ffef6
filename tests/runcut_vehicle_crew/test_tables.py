from itertools import pairwise

import pytest

from runcut.tables import parse_clock
from runcut_kernels import Random
from runcut_transit import Trip
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.problems import VehicleCrew
from runcut_vehicle_crew.schedule.start import first_operation
from tests.runcut_vehicle_crew.towns import RULE_SETS, as_text, make_timetable, named_rules, random_timetable

TIMES = {"a": (360, 420), "b": (400, 460), "c": (460, 520), "d": (700, 760)}
INSTANCE = Instance(
    make_timetable([Trip(name, "r", *span, "A", "A") for name, span in TIMES.items()]), named_rules("tasks")
)


def table(name):
    """One crew drives each bus."""
    operation = first_operation(INSTANCE, [[1], [], [0, 2, 3]])
    legs = {operation.layout.trips[leg]: leg for duty in operation.duties for leg in duty}
    operation.duties.replace(operation.duties.ids, [[legs[trip] for trip in own] for own in operation.blocks])
    return VehicleCrew().tabulate(INSTANCE, operation)[name]


def cells(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_blocks_are_numbered_in_start_order_and_show_their_depot_runs():
    assert cells(table("blocks"), "block", "trip", "pull_out", "pull_in") == [
        ("1", "a", "5:50", ""),
        ("1", "c", "", "8:50"),
        ("1", "d", "11:30", "12:50"),
        ("2", "b", "6:30", "7:50"),
    ]


def test_duties_are_numbered_in_start_order():
    rows = table("duties")
    assert cells(rows, "duty", "block", "trip", "break_after", "sign_on", "sign_off", "unpaid_gap") == [
        ("1", "1", "a", 40, "5:40", "12:55", 160),
        ("1", "1", "c", "", "5:40", "12:55", 160),
        ("1", "1", "d", "", "5:40", "12:55", 160),
        ("2", "2", "b", "", "6:20", "7:55", 0),
    ]


def test_events_tell_a_duty_from_sign_on_to_sign_off():
    rows = table("events")
    assert cells([row for row in rows if row["duty"] == "1"], "block", "kind", "start", "end") == [
        ("", "sign-on", "5:40", "5:50"),
        ("1", "pull-out", "5:50", "6:00"),
        ("1", "trip", "6:00", "7:00"),
        ("", "break", "7:00", "7:40"),
        ("1", "trip", "7:40", "8:40"),
        ("1", "pull-in", "8:40", "8:50"),
        ("", "split", "8:50", "11:30"),
        ("1", "pull-out", "11:30", "11:40"),
        ("1", "trip", "11:40", "12:40"),
        ("1", "pull-in", "12:40", "12:50"),
        ("", "sign-off", "12:50", "12:55"),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_events_join_up_in_time_and_place_and_agree_with_the_checker(seed):
    rules = named_rules([*RULE_SETS, "standard"][seed % 4])
    instance, problem = Instance(random_timetable(seed, 30, awkward=False), rules), VehicleCrew()
    tables = problem.tabulate(instance, problem.construct(instance, Random(seed)))
    verdict, events = problem.check(instance, as_text(tables)), tables["events"]
    faulty = {violation.item for violation in verdict.violations}
    for column in ("block", "duty"):
        own = [row for row in events if row[column] and f"{column} {row[column]}" not in faulty]
        own.sort(key=lambda row: (row[column], parse_clock(row["start"]), parse_clock(row["end"])))
        for a, b in pairwise(own):
            if a[column] == b[column]:
                instant_runs = [row for row in (a, b) if column == "duty" and row["start"] == row["end"]]
                assert a["to"] == b["from"] or any(row["block"] for row in instant_runs)
                assert parse_clock(a["start"]) <= parse_clock(a["end"]) <= parse_clock(b["start"])
    empty = [row for row in events if row["block"] and row["kind"] != "trip"]
    assert sum(parse_clock(r["end"]) - parse_clock(r["start"]) for r in empty) == verdict.metrics["deadhead"]
    assert sum(row["kind"] == "split" for row in events) == verdict.metrics["split_duties"]
    assert sum(row["kind"] == "trip" for row in events) == 30
    parts = [amount for name, amount in verdict.metrics.items() if name.startswith("cost_")]
    assert sum(parts) == pytest.approx(verdict.cost)
