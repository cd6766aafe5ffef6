"""The HTML report in a real browser."""

import pytest

import runcut
from runcut.report import write_reports
from tests.runcut.report.folders import AWKWARD, run, study, write


@pytest.fixture
def report_of(tmp_path, open_page):
    def opened(runs):
        write_reports(write(tmp_path, runs))
        page = open_page(tmp_path / "report.html")
        page.wait_for_selector("body[data-drawn]")
        return page

    return opened


def row(page, table):
    return page.locator(f"#{table} tbody tr").first.locator("td").all_inner_texts()


def test_the_plots_and_tables_follow_the_controls_and_names_stay_text(report_of):
    hostile = "<b>x</b> %{y} &lt;"
    page = report_of(study([*(f"town-{n}" for n in range(8)), AWKWARD], ["__proto__", "b", hostile], 4))
    assert page.locator("#by-gap .legendtext").all_text_contents() == ["__proto__", "b", hostile]
    assert page.locator("#costs .box").count() == 3
    assert row(page, "tests") == ["__proto__", "b", "9", "0", "0", "0.004", "0.012", "better"]
    assert row(page, "neighborhoods") == ["relocate", "12,000", "360", "360", "8.00", "45"]
    assert row(page, "troubles") == ["town-0", hostile, "1", "illegal", "rest"]

    page.select_option("#instance", AWKWARD)
    assert page.evaluate("Math.min(...document.getElementById('costs').data[0].x)") >= 9000
    page.select_option("#axis", "evaluations")
    assert page.locator("#convergence .xtitle").text_content() == "evaluations"
    page.get_by_label("b", exact=True).uncheck()
    assert page.locator("#costs .box").count() == 2

    assert page.locator("#summary tbody tr").count() == 15
    page.locator("#summary").get_by_text("Next").click()
    assert page.locator("#summary tbody tr").count() == 12
    mean = page.locator("#summary th button").nth(7)
    mean.click()
    assert row(page, "summary")[:2] == ["town-0", "__proto__"]
    mean.click()
    assert row(page, "summary")[:2] == [AWKWARD, hostile]
    page.locator("#summary").get_by_label("Filter").fill("town-3")
    assert page.locator("#summary tbody tr").count() == 3
    assert page.locator("img").count() == 0


def test_an_experiment_whose_runs_all_failed_says_so(report_of):
    page = report_of([run(legal=False, cost=None, error=AWKWARD)])
    assert row(page, "troubles")[3:] == ["failed", AWKWARD]
    assert page.get_by_text("Nothing to show").count() == 6


def test_adaptive_weights_are_plotted(browser, tmp_path):
    method = {"use": "annealing", "neighborhoods": ["relocate", "tails"], "select": "roulette-wheel"}
    study = {"problem": "crews", "instances": ["sample:town"], "methods": {"mine": method}}
    runcut.run_experiment(study | {"stop": {"evaluations": 20_000}}, tmp_path)
    write_reports(tmp_path)
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body[data-drawn]")
    names = page.locator("#weights .legendtext").all_text_contents()
    assert names == ["neighbourhoods: relocate", "neighbourhoods: tails"]
