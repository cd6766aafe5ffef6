"""Plans under a whole agreement: several depots, several weeks, an earlier plan, plan.yaml and paperwork."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from contextlib import redirect_stdout
from importlib.resources import files
from pathlib import Path

import openpyxl
import pytest

from runcut.cli import main
from runcut.tables import parse_clock
from tests.runcut_transit.feeds import DATES

SAMPLES = Path(str(files("runcut_transit") / "samples"))


def rows(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def save(file, table):
    with file.open("w", encoding="utf-8", newline="") as text:
        writer = csv.DictWriter(text, list(dict.fromkeys(key for row in table for key in row)))
        writer.writeheader()
        writer.writerows(table)


def run(*arguments):
    with redirect_stdout(io.StringIO()) as printed:
        return main(list(map(str, arguments))), printed.getvalue()


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """The town with two depots, and headsigns.

    Gives the folder that has the feed and `out`, and the summary.
    """
    home = tmp_path_factory.mktemp("city")
    shutil.copytree(SAMPLES / "town", home / "feed")
    shutil.copytree(SAMPLES / "electric-town.network", home / "feed.network")
    trips = rows(home / "feed" / "trips.txt")
    signed = [trip | {"trip_headsign": f"{trip['route_id']} <b>Over the hill"} for trip in trips]
    save(home / "feed" / "trips.txt", signed)
    status, text = run(
        "plan", home / "feed", "--rules", "city", "--out", home / "out", "--evaluations", 900_000
    )
    assert status == 0, text
    return home, text


def test_one_rule_set_gives_five_day_weeks_at_each_depot(city):
    home, text = city
    roster = rows(home / "out" / "roster" / "roster.csv")
    assert max(Counter(row["crew"] for row in roster).values()) == 5
    assert len({(row["crew"], row["depot"]) for row in roster}) == len({row["crew"] for row in roster})
    assert re.search(r"crews \(\d+ at north, \d+ at south\)", text)
    assert "with no driver" not in text
    for problem, input, solution in [
        ("vehicle-crew", "days/weekday/timetable", "days/weekday"),
        ("rostering", "roster/input", "roster"),
    ]:
        assert run("check", problem, home / "out" / input, home / "out" / solution)[0] == 0


def test_the_workbook_has_a_row_for_each_duty_and_places_by_name(city):
    out = city[0] / "out"
    heading, *runs = openpyxl.load_workbook(out / "plan.xlsx")["weekday runs"].values
    assert len(runs) == len({row["duty"] for row in rows(out / "days" / "weekday" / "pieces.csv")})
    assert {run[heading.index("depot_name")] for run in runs} == {"North Depot", "South Depot"}


def test_tods_has_the_depots_the_buses_and_every_run(city):
    tods = city[0] / "out" / "tods"
    assert sum(row["TODS_location_type"] == "garage" for row in rows(tods / "stops_supplement.txt")) == 2
    assert {row["vehicle_id"] for row in rows(tods / "vehicle_assignments.txt")} == {
        row["vehicle_id"] for row in rows(tods / "vehicles.txt")
    }
    services = {row["service_id"] for row in rows(tods / "vehicle_assignments.txt")}
    assert {"weekday", "runcut-weekday"} <= services
    assert "" not in services
    runs = {(row["service_id"], row["run_id"]) for row in rows(tods / "run_events.txt")}
    assert runs == {(row["service_id"], row["run_id"]) for row in rows(tods / "employee_run_dates.txt")}


def test_the_validator_accepts_that(city):
    pytest.importorskip("tods_validate", reason="tods-validate is not installed. It needs Python 3.12")
    command = [sys.executable, "-c", "from tods_validate.cli import main; main()", city[0] / "out" / "tods"]
    done = subprocess.run([*command, "--gtfs", city[0] / "feed"], capture_output=True, text=True, check=False)
    assert "No problems found" in done.stdout, done.stdout + done.stderr


@pytest.fixture
def paperwork(city, open_page):
    def sheets(name):
        page = open_page(city[0] / "out" / "report.html")
        page.goto(f"{page.url}#{name}")
        page.reload()
        page.wait_for_selector("#sheets .card", state="attached")
        page.emulate_media(media="print")
        return page, page.locator("#sheets .card").all()

    return sheets


def test_a_duty_card_adds_up_and_says_who_relieves_whom(paperwork):
    page, cards = paperwork("cards")
    for card in cards[:12]:
        minutes = " ".join(card.locator("tr[data-kind] td:nth-child(3)").all_inner_texts())
        facts = dict(zip(*(card.locator(tag).all_inner_texts() for tag in ("dt", "dd")), strict=True))
        assert sum(map(int, minutes.split())) == parse_clock(facts["Spread"])
        parts = ["In service", "Empty running", "Breaks", "Travel", "Signing", "Standing"]
        assert sum(parse_clock(facts.get(part, "0:00")) for part in parts) == parse_clock(facts["Worked"])
    text = page.inner_text("#sheets")
    for words in [
        r"Route \w+ · <b>Over the hill",
        r"\d Old Mill",
        r"Take block \d+ from duty \d",
        r"Leave it to duty \d",
        "by car",
    ]:
        assert re.search(words, text)
    lines = page.eval_on_selector_all("#sheets .unbroken", "ids => ids.map(id => id.getClientRects().length)")
    assert set(lines) == {1}


@pytest.mark.parametrize(
    ("name", "paper"), [("cards", "Letter"), ("boards", "Letter"), ("sign-on", "A4"), ("roster", "A4")]
)
def test_each_sheet_fits_a_page(city, paperwork, name, paper):
    page, sheets = paperwork(name)
    long = sum(sheet.locator("tbody tr").count() > 24 for sheet in sheets)
    assert len(sheets) <= len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= len(sheets) + long
    width = 960 if name == "roster" else 700  # within the margins of either paper
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    posted = {(row["day"], row["depot"]) for row in rows(city[0] / "out" / "roster" / "roster.csv")}
    assert len(sheets) == {"sign-on": len(posted), "roster": 2}.get(name, len(sheets))


def test_the_report_shows_batteries(city, open_page):
    page = open_page(city[0] / "out" / "report.html")
    page.wait_for_selector(".tiles")
    electric = {row["block"] for row in rows(city[0] / "out" / "days" / "weekday" / "battery.csv")}
    assert page.locator(".track polygon").count() == len(electric) > 0


def work(out):
    duties = {}
    for row in rows(out / "days" / "weekday" / "duties.csv"):
        duties.setdefault(row["duty"], []).append((row["route"], row["start"]))
    return duties, {(row["crew"], row["day"], row["duty"]) for row in rows(out / "roster" / "roster.csv")}


def test_a_small_change_of_timetable_changes_little_work(city, tmp_path):
    """The new feed lacks a trip, and has new ids for all."""
    home = shutil.copytree(city[0], tmp_path / "home")
    duties, cells = (
        rows(home / "out" / "days" / "weekday" / "duties.csv"),
        rows(home / "out" / "roster" / "roster.csv"),
    )
    for name in ("trips.txt", "stop_times.txt"):
        kept = [row for row in rows(home / "feed" / name) if row["trip_id"] != duties[-2]["trip"]]
        save(home / "feed" / name, [row | {"trip_id": f"new-{row['trip_id']}"} for row in kept])
    save(home / "out" / "days" / "weekday" / "duties.csv", [duties[0] | {"pinned": "yes"}, *duties[1:]])
    save(home / "out" / "roster" / "roster.csv", [cells[0] | {"pinned": "yes"}, *cells[1:]])
    options = ["--rules", "city", "--start", home / "out", "--evaluations", 300_000]
    status, text = run("plan", home / "feed", "--out", home / "next", *options)
    assert status == 0, text
    (before, old), (after, new) = work(home / "out"), work(home / "next")
    assert after[duties[0]["duty"]] == before[duties[0]["duty"]]
    assert sum(after.get(duty) != own for duty, own in before.items()) <= len(before) / 3
    assert len(old & new) >= 0.8 * len(old)
    assert [row["crew"] for row in rows(home / "next" / "roster" / "input" / "pins.csv")] == [
        cells[0]["crew"]
    ]
    assert "Against the earlier plan" in text
    assert run("check", "rostering", home / "next" / "roster" / "input", home / "next" / "roster")[0] == 0


def test_standard_says_what_it_allows(plan):
    status, text = plan("--rules", "standard")
    assert status == 0
    assert re.search(
        r"with no driver for \d+ hours?, crews travel unpaid for .* six working days.*The default rules", text
    )
    assert "with no driver" in Path("out/report.html").read_text(encoding="utf-8")


def test_several_weeks_with_a_holiday(plan):
    holiday = DATES + "week,20260610,2\nsun,20260610,1\n"
    status, text = plan(
        "--week", "2026-06-01", "--weeks", "3", "--roster-rules", "city", calendar_dates=holiday
    )
    assert status == 0, text
    roster = rows(Path("out/roster/roster.csv"))
    assert sorted(path.name for path in Path("out/days").iterdir()) == ["sunday", "weekday"]
    assert Counter(row["day_type"] for row in roster) == {"weekday": 14, "sunday": 4}
    assert {row["day_type"] for row in roster if row["date"] == "2026-06-10"} == {"sunday"}
    assert len(rows(Path("out/tods/employee_run_dates.txt"))) == 18
    assert "Wednesday 2026-06-10 runs a weekend's trips" in text
    assert "it is dated" in text


@pytest.mark.parametrize("roster", ["{rest: '13:00'}", "{extends: city, rest: '13:00'}"])
def test_an_agreement_changes_the_roster_of_the_one_that_it_extends(plan, roster):
    Path("ours.yaml").write_text(f"extends: city\nroster: {roster}")
    assert plan("--rules", "ours.yaml")[0] == 0
    rules = json.loads(Path("out/roster/result.json").read_text())["settings"]["rules"]
    assert (rules["rest"], rules["days_a_week"]) == (780, 5)


@pytest.mark.parametrize("roster", ["week.yaml", "{extends: week.yaml}", "{rest: '13:00'}"])
def test_rules_name_their_roster(plan, roster):
    Path("agreed").mkdir()
    Path("agreed/week.yaml").write_text("rest: '13:00'")
    Path("agreed/ours.yaml").write_text(f"normal: 400\nroster: {roster}")
    assert plan("--rules", "agreed/ours.yaml")[0] == 0
    rules = json.loads(Path("out/roster/result.json").read_text())["settings"]["rules"]
    assert (rules["rest"], rules["normal_day"]) == (780, 400)


def test_a_day_of_a_plan_is_compared_with_its_own_depot_and_trips(plan, capsys):
    assert plan("--depot", "10.05,20.01", "--without-trips", "007")[0] == 0
    day = "out/days/weekday"
    assert main(["compare", day, day]) == 0
    assert re.search(r"violations +0 +0", capsys.readouterr().out)
    check = ["check", "vehicle-crew", f"{day}/timetable", day]
    assert main(check) == 0 and "differ" not in capsys.readouterr().out
    assert main(["solve", *check[1:3], "--start", day, "--evaluations", "0", "--out", "again"]) == 0
    Path(day, "timetable/routes.csv").write_text("route,group\n10,a")
    assert main(check) == 0 and "differ" in capsys.readouterr().out


def test_a_plan_file_repeats_a_plan(plan, tmp_path):
    plan()
    Path("kept").mkdir()
    assert run("new-plan", "feed", "--out", "kept/june.yaml")[0] == 0
    text = Path("kept/june.yaml").read_text()
    assert "# The folder to write." in text
    assert run("new-plan", "feed", "--out", "kept/june.yaml")[0] == 2
    edited = text.replace("set: {}", "set: {duty: 321, roster.rest: '12:00'}").replace(
        "routes: null", "routes: [10]"
    )
    Path("kept/june.yaml").write_text(edited.replace("rules: city", "rules: standard"))
    assert run("plan", "kept/june.yaml", "--evaluations", 300, "--set", "paid=2")[0] == 0
    day, roster = (
        json.loads(Path(f"kept/june/{at}/result.json").read_text())["settings"]
        for at in ("days/weekday", "roster")
    )
    assert (day["rules"]["duty"], day["rules"]["paid"], roster["rules"]["rest"]) == (321, 2, 720)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("feed: feed\nout: out\nweks: 2", [], "plan.yaml.*3.*weeks"),
        ("- feed", [], "new-plan"),
        ("feed: feed\nout: out", ["--weeks", "0"], "weeks"),
        ("feed: feed\nout: next\nstart: feed", [], "holds no plan"),
    ],
)
def test_bad_settings(plan, capsys, text, options, words):
    plan()
    Path("plan.yaml").write_text(text)
    assert main(["plan", "plan.yaml", *options]) == 2
    assert re.search(words, capsys.readouterr().err)
