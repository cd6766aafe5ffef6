"""Empty runs by the hour, shifted trips, lateness and the night, on cases that can be worked out on paper."""

from itertools import permutations, product
from random import Random

import pytest

from runcut import InputError
from runcut.tables import clock
from tests.runcut_vehicle_crew.pieces.shuttles import DEADHEADS, broken, solved, typed

TWO_MINUTES_SHORT = ["t1,7,8:00,9:00,A,B", "t2,7,8:58,10:00,B,A"]
IN_A_ROW = ["t1,7,8:00,9:00,A,B", "t2,7,9:04,10:00,B,A", "t3,7,10:02,11:00,A,B"]


@pytest.mark.parametrize(
    ("rows", "buses"),
    [
        ("B,A,30,9:00", 2),
        ("B,A,30,9:01", 1),
        ("B,A,30,7:00\nB,A,10,9:05", 1),
        ("B,A,30,7:00\nB,A,10,9:06", 2),
    ],
)
def test_an_empty_run_takes_the_time_of_its_hour_and_may_wait_for_a_faster_one(tmp_path, rows, buses):
    times = DEADHEADS.replace(",5", ",40").replace("minutes", "minutes,after")
    folder = typed(tmp_path, ["t1,7,8:00,9:00,A,B", "t2,7,9:15,10:00,A,B"], deadheads=f"{times}\n{rows}")
    result = solved("vehicles", folder)
    assert (result.legal, result.metrics["vehicles"]) == (True, buses)


@pytest.mark.parametrize(("shift", "buses", "moved"), [(0, 2, 0), (1, 1, 2), (5, 1, 2)])
def test_trips_shift_to_save_a_bus_and_no_further(tmp_path, shift, buses, moved):
    result = solved("vehicles", typed(tmp_path, TWO_MINUTES_SHORT), trip_shift=shift)
    assert (result.legal, result.metrics["vehicles"]) == (True, buses)
    assert sum(abs(row["minutes"]) for row in result.tables.get("shifts", ())) == moved
    assert bool(broken(result, trip_shift=0)) == bool(moved)


def test_a_trip_s_own_limits_replace_the_rule(tmp_path):
    trips = [TWO_MINUTES_SHORT[0] + ",0,9", TWO_MINUTES_SHORT[1] + ",9,1"]
    assert solved("vehicles", typed(tmp_path, trips, ",earlier,later"), trip_shift=5).metrics["vehicles"] == 2


@pytest.mark.parametrize(("change", "buses"), [(2, 2), (1, 3)])
def test_shifts_keep_the_headway(tmp_path, change, buses):
    trips = [TWO_MINUTES_SHORT[0] + ",0,0", TWO_MINUTES_SHORT[1] + ",,", "t3,7,8:30,9:30,B,A,0,0"]
    result = solved("vehicles", typed(tmp_path, trips, ",earlier,later"), trip_shift=3, headway_change=change)
    assert (result.legal, result.metrics["vehicles"]) == (True, buses)


@pytest.mark.parametrize("seed", range(8))
def test_no_shifts_need_fewer_buses_than_the_search_and_its_bound_holds(tmp_path, seed):
    draw = Random(seed)
    times = [(start := draw.randrange(480, 510), start + draw.randrange(6, 14)) for _ in range(6)]
    trips = [f"t{at},7,{clock(start)},{clock(end)},A,A" for at, (start, end) in enumerate(times)]

    def buses(shifts):
        spans = [(start + by, end + by) for (start, end), by in zip(times, shifts, strict=True)]
        return max(sum(start <= time < end for start, end in spans) for time, _ in spans)

    fewest = min(map(buses, product(range(-2, 3), repeat=len(times))))
    result = solved("vehicles", typed(tmp_path, trips), trip_shift=2, deadhead=0)
    assert result.legal
    assert (result.bound or 0) <= result.cost == 1000 * fewest


@pytest.mark.parametrize(
    "delays",
    [
        "day,trip,minutes\n1,t1,10\n2,t1,0",
        "day,trip,start,end\n1,t1,8:01,9:11\n2,t1,8:00,9:00",
        "day,route,hour,minutes\n1,7,8,10\n2,7,8,0",
    ],
)
def test_lateness_spreads_through_a_bus_less_its_layovers(tmp_path, delays):
    """On the first day t2 leaves 6 minutes late, and t3 4."""
    result = solved("vehicles", typed(tmp_path, IN_A_ROW, delays=delays))
    assert result.metrics["late_minutes"] == (6 + 4) / 2
    assert result.metrics["late_share"] == pytest.approx(1 / 6, abs=1e-6)
    assert [(row["after"], row["trip"], row["through"]) for row in result.tables["late"]] == [
        ("t1", "t2", "bus")
    ]


def test_lateness_spreads_through_a_driver_who_changes_bus(tmp_path):
    """The first bus is in at 9:05. With 5 minutes to change, its driver has 5 to spare before 9:15."""
    trips = ["t1,7,8:00,9:00,A,B,1", "t2,7,9:20,10:00,B,A,2"]
    result = solved("crews", typed(tmp_path, trips, ",block", delays="day,trip,minutes\n1,t1,12"), change=5)
    assert (result.metrics["duties"], result.metrics["late_minutes"]) == (1, 7)
    assert result.tables["late"][0]["through"] == "driver"


def test_a_price_on_lateness_gives_the_slack_to_the_trip_that_runs_long(tmp_path):
    trips = [
        "slow,7,8:00,9:00,A,B",
        "sure,8,8:00,9:00,A,B",
        "soon,7,9:01,10:00,B,A",
        "later,8,9:20,10:00,B,A",
    ]
    folder = typed(tmp_path, trips, delays="day,trip,minutes\n1,slow,10\n2,slow,14")
    cheapest, steered = (solved("vehicles", folder, block_route_change=4, late_price=own) for own in (0, 5))
    assert (cheapest.metrics["late_minutes"], steered.metrics["late_minutes"]) == (11, 0)
    assert steered.cost == cheapest.cost + 2 * 4


@pytest.mark.parametrize(("row", "words"), [("1,t9,3", "there is no trip t9"), ("1,t1,240", "not seconds")])
def test_delays_that_would_be_misread_are_refused(tmp_path, row, words):
    with pytest.raises(InputError, match=f"delays.csv, row 2.*{words}"):
        solved("vehicles", typed(tmp_path, IN_A_ROW, delays=f"day,trip,minutes\n{row}"))


def electric(folder, depot):
    """Two buses are out for 18 hours, and each comes back 200 kWh short of full."""
    return typed(
        folder,
        [f"t{at},7,5:05,22:55,A,A,190" for at in (1, 2)],
        ",km",
        places=f"place,depot,charger_kw,chargers,site_kw,overnight\nD,1,{depot}\nA,,,,,",
        deadheads="from,to,minutes,km\n" + "\n".join(f"{a},{b},5,5" for a, b in permutations("AD")),
        fleet="bus,depot,battery_kwh,kwh_per_km\ne,D,300,1",
    )


@pytest.mark.parametrize("depot", ["40,2,,", "70,1,,", "70,2,70,", "10,1,,0"])
def test_a_night_that_can_be_done_is_legal(tmp_path, depot):
    result = solved("vehicles", electric(tmp_path, depot))
    assert result.legal
    assert sum(row["kwh"] for row in result.tables.get("charges", ())) == (0 if depot.endswith(",0") else 400)


@pytest.mark.parametrize(
    ("depot", "remedy"),
    [("40,1,,", "1 more charger"), ("40,2,40,", "a site_kw of 80"), ("30,2,,", "37.5 kW")],
)
def test_a_night_that_cannot_be_done_is_a_violation_with_what_would_mend_it(tmp_path, depot, remedy):
    result = solved("vehicles", electric(tmp_path, depot))
    assert {fault.rule for fault in result.violations} == {"overnight"}
    assert remedy in " ".join(result.notes)
