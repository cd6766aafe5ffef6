"""`report.html` in a real browser, on the invented samples and on invented timetables."""

import csv
import datetime
from importlib.resources import files
from pathlib import Path

import pytest

import runcut
from runcut.tables import clock
from runcut_transit.charts import plan_report
from runcut_transit.model.plan import Plan, ServiceDay

TOWN = Path(str(files("runcut_transit") / "samples" / "town"))
DEPOT = Path(str(files("runcut_rostering") / "samples" / "depot"))
BLOCKS, DUTIES, ROSTER = (f"[data-chart={chart}] .rows" for chart in ("blocks", "duties", "roster"))
FIRST_SOLUTION = {"seconds": 0.001, "workers": 1}
HAS_COLOUR = """([selector, colour]) => {
    const canvas = document.querySelector(selector);
    const line = canvas.getContext("2d").getImageData(0, canvas.height >> 1, canvas.width, 1);
    return line.data.join().includes(colour);
}"""


def hover_over(page, title):
    """Moves along the first block until its tip has a title."""
    page.hover(f"{BLOCKS} canvas")
    box = page.locator(f"{BLOCKS} canvas").bounding_box()
    for x in range(0, int(box["width"]), 20):
        page.mouse.move(box["x"] + x, box["y"] + 10)
        if title in page.inner_text("#tip"):
            return


def write_rows(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(), *rows])
    return path


def write_trips(folder, rows):
    return write_rows(folder / "trips.csv", "trip route start end from to block day", rows)


def names(page, chart):
    return page.locator(f"{chart} .name").all_inner_texts()


@pytest.fixture(scope="module")
def town():
    return runcut.solve("vehicle-crew", TOWN, rules="standard", **FIRST_SOLUTION)


@pytest.fixture
def show(open_page, tmp_path):
    def shown(source):
        html = source if isinstance(source, str) else source.files()["report.html"]
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        page = open_page(tmp_path / "report.html")
        page.wait_for_selector(".tiles")
        return page

    return shown


def test_a_schedule_is_drawn_searched_and_printed(show, town):
    page, events, duties = show(town), town.tables["events"], town.tables["duties"]
    assert page.inner_text("#verdict") == "Legal"
    assert page.locator(f"{BLOCKS} canvas").count() == town.metrics["vehicles"]
    for kind, colour in (("break", "251,216,103"), ("split", "230,224,244")):
        page.fill("#search", f"duty {next(row['duty'] for row in events if row['kind'] == kind)}")
        page.wait_for_function(HAS_COLOUR, arg=[f"{DUTIES} canvas", colour])
    page.fill("#search", "")
    assert f"Buses out, peak {town.metrics['vehicles']}" in page.inner_text(".load")
    costs = [float(cost.replace(",", "")) for cost in page.locator(".costs b").all_inner_texts()]
    assert sum(costs) == pytest.approx(town.cost)

    row = duties[40]
    page.fill("#search", row["trip"].lower())
    assert (names(page, BLOCKS), names(page, DUTIES)) == ([row["block"]], [row["duty"]])
    hover_over(page, f"Trip {row['trip']}")
    assert f"Trip {row['trip']}" in page.inner_text("#tip")
    assert f"{row['start']} \N{EN DASH} {row['end']}" in page.inner_text("#tip")

    page.fill("#search", "duty 1")  # and neither duty 10 nor route 1
    assert names(page, DUTIES) == ["1"]
    page.click(f"{DUTIES} .name button")
    assert page.locator("#card tbody tr[data-kind]:not([data-kind=stand])").count() == sum(
        row["duty"] == "1" for row in events
    )
    page.keyboard.press("Escape")

    page.fill("#search", "route 6")
    wanted = list(dict.fromkeys(row["duty"] for row in duties if row["route"] == "6"))
    page.evaluate("window.print = () => {}; null")
    page.click("#print")
    page.emulate_media(media="print")
    assert page.locator(".card h2:visible").all_inner_texts() == [f"Duty {duty}" for duty in wanted]
    assert not page.is_visible("main")


@pytest.mark.parametrize(
    ("problem", "source", "charts"),
    [
        ("vehicles", TOWN, ["blocks"]),
        ("crews", TOWN, ["blocks", "duties"]),
        ("pdt-pae", TOWN, ["duties"]),
        ("work-lines", None, ["roster", "lines"]),
        ("task-roster", TOWN.with_name("tasks"), ["roster"]),
        ("rostering", DEPOT, ["roster"]),
    ],
)
def test_each_problem_has_its_charts_and_costs_that_add_up(show, tmp_path, problem, source, charts):
    coaches = [[way, "1", "8:00", "14:00", *way, "", ""] for way in ("AB", "BA")]
    source = source or write_trips(tmp_path, coaches)
    result = runcut.solve(problem, source, **FIRST_SOLUTION)
    parts = result.instance.problem.cost_parts(result.instance.data, result.metrics | {"cost": result.cost})
    assert sum(parts.values()) == pytest.approx(result.cost)
    page = show(result)
    assert page.eval_on_selector_all("[data-chart]", "all => all.map(one => one.dataset.chart)") == charts
    page.click(".rows .name button")
    assert page.locator("#card tbody tr").count() > 0
    assert not any(word in page.inner_text("body") for word in ("NaN", "undefined", "Infinity"))


def test_a_plan_has_a_tab_a_day_and_its_roster_opens_duties(show, town, tmp_path):
    duties = {row["duty"]: row for row in town.tables["duties"]}
    rows = [[duty, "weekday", row["sign_on"], row["sign_off"], row["worked"]] for duty, row in duties.items()]
    write_rows(tmp_path / "duties.csv", "duty day start end worked", rows)
    roster, monday = runcut.solve("rostering", tmp_path, **FIRST_SOLUTION), datetime.date(2026, 1, 5)
    day = ServiceDay("weekday", [monday], town.instance.data.timetable, town)
    page = show(plan_report(Plan(TOWN, monday, [day], roster, ["<b>11</b> buses."], ["No depot."])))
    assert page.inner_text("#summary") == "<b>11</b> buses."
    page.fill("#search", "crew 2")
    page.click("nav .found")
    (crew,) = (row for row in roster.tables["grid"] if row["crew"] == "2")
    assert page.inner_text(f"{ROSTER} .balance")[1:] == clock(abs(crew["balance"]))
    work = [row["duty"] for row in roster.tables["roster"] if row["crew"] == "2"]
    assert page.locator(f"{ROSTER} .shift").all_inner_texts() == work
    page.click(f"{ROSTER} .shift")
    assert page.inner_text("#card h2") == f"Duty {work[0]}"


def test_violations_come_first_and_names_stay_text(show, tmp_path):
    odd = ["</script><script>alert(1)</script>", "<b>x</b>", '=1+1, "ü" $data', "__proto__", "'=2"]
    typed = [*odd[:-1], "''=2"]  # a reader takes one apostrophe from what looks like a guarded formula
    rows = [[name, name, "5:00", "23:00", name, name, name, ""] for name in typed]
    result = runcut.solve("crews", write_trips(tmp_path, rows), **FIRST_SOLUTION)
    page = show(result)
    assert page.locator("main > :visible").first.get_attribute("id") == "violations"
    assert page.locator("#violations li").count() == len(result.violations) > 0
    assert sorted(names(page, BLOCKS)) == sorted(odd)
    for name in odd:
        page.fill("#search", name)
        page.hover(f"{BLOCKS} canvas")
        assert page.inner_text("#tip > b") == f"Trip {name}"
    page.click("#violations .link")
    assert page.locator(f"{DUTIES} .lane").count() == page.locator(f"{DUTIES} .faulty").count() == 1
    assert page.locator("script").count() == 2


def test_the_load_of_several_days_is_not_their_sum(show, tmp_path):
    rows = [[day, "1", "8:00", "9:00", "A", "A", "", day] for day in ("weekday", "sunday")]
    page = show(runcut.solve("pdt-pae", write_trips(tmp_path, rows), **FIRST_SOLUTION))
    assert "Crews on duty, peak 1" in page.inner_text(".load")


def test_of_ten_thousand_trips_only_those_in_view_are_drawn(show, tmp_path):
    starts = {(bus, turn): 300 + bus % 50 + 50 * turn for bus in range(500) for turn in range(20)}
    rows = [
        [f"T{bus}-{turn}", bus // 10, clock(start), clock(start + 45), bus // 10, bus // 10, bus + 1, ""]
        for (bus, turn), start in starts.items()
    ]
    page = show(runcut.solve("crews", write_trips(tmp_path, rows), **FIRST_SOLUTION))
    assert page.inner_text(".tiles b") == "10,000"
    page.eval_on_selector("[data-chart=blocks] .lanes", "lanes => lanes.scrollTop = lanes.scrollHeight")
    page.wait_for_selector(f"{BLOCKS} .name :text-is('500')")
    assert page.locator("canvas").count() < 100
    page.fill("#search", "T321-7")
    assert names(page, BLOCKS) == ["322"]
