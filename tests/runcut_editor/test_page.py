"""Real jobs on the page, in Chromium."""

import json
import re

import pytest
from playwright.sync_api import expect

from benchmarks import invented
from runcut.cli import main
from runcut_plan import check_plan
from tests.runcut_editor.serving import drop, figure, lift, served, spot

expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser):
    """Opens an address. The test fails if a script fails, opens a dialog or loads anything from elsewhere."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    faults = []

    def opened(address):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda own: own.url.startswith((address, "data:")) or faults.append(own.url))
        page.goto(address)
        return page

    yield opened
    context.close()
    assert not faults


def press(page, label):
    page.get_by_role("button", name=label, exact=True).last.click()


def did(page, label):
    expect(page.locator("#undo")).to_have_attribute("title", re.compile(f"Undo: {label}"))


def optimise(page):
    press(page, "Optimise…")
    page.locator("dialog").get_by_label("Search").first.select_option("all")
    page.get_by_label("For at most").select_option("600")
    press(page, "Start")
    expect(page.locator("#job-stage")).to_contain_text("Searching")
    page.wait_for_timeout(1500)
    page.evaluate("document.getElementById('job-stop').click()")


def test_from_an_empty_start_to_a_plan_that_check_accepts(visit, tmp_path):
    (tmp_path / "broken.zip").write_bytes(b"no zip at all")
    feed = invented.zipped_town(tmp_path)
    with served(tmp_path / "plan") as (_, address):
        page = visit(address)
        page.set_input_files("#files", tmp_path / "broken.zip")
        expect(page.locator("#message")).to_contain_text("broken.zip")
        assert "runcut-" not in page.inner_text("#message")
        page.set_input_files("#files", feed)
        page.click("#map")
        depot = page.input_value("#depot")
        page.select_option("#seconds", "5")
        press(page, "Adjust…")
        page.get_by_label("sign_on", exact=True).fill("12")
        press(page, "Apply")
        press(page, "Make the plan")
        buses = figure(page, "Buses")

        lift(page, "block", "1", -1)
        drop(page, "block", None)
        did(page, "Move .* to a new block")
        assert figure(page, "Buses") == buses + 1
        optimise(page)
        press(page, "Accept")
        did(page, "Optimise")

        press(page, "Roster")
        if figure(page, "Broken rules"):
            optimise(page)
            press(page, "Accept")
            expect(page.locator("#faults h2")).to_contain_text("Every rule is kept")
        cost = figure(page, "Cost of the week")
        press(page, "Save")
        with page.expect_popup() as report:
            page.get_by_role("link", name="Open the report").click()
        expect(report.value.locator("#verdict")).to_have_text("Legal")
    assert main(["check", str(tmp_path / "plan")]) == 0
    assert check_plan(tmp_path / "plan").cost == pytest.approx(cost, abs=0.5)
    record = json.loads((tmp_path / "plan" / "plan.json").read_text())
    assert (record["request"]["depot"], record["rules"]["sign_on"]) == (depot, 12)


def test_duties_are_cut_dragged_and_mended(visit, plan):
    with served(plan) as (_, address):
        page = visit(address)
        cost = figure(page, "Cost")
        duties = figure(page, "Duties")
        page.mouse.click(*spot(page, "duty", "1"))
        press(page, "Cut…")
        press(page, "Cut")
        did(page, "Cut")
        assert figure(page, "Duties") == duties + 1

        x, y = spot(page, "duty", "1", 0, "end")
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 90, y, steps=4)
        page.mouse.up()
        did(page, "Move a relief")

        new = str(int(duties) + 1)
        lift(page, "duty", new)
        drop(page, "duty", "")
        did(page, "Move piece .* to open work")
        page.get_by_role("button", name="moves with no driver").click()
        lift(page, "duty", "")
        lit = page.locator("#places button", has_text=re.compile(r"^Duty 1\D"))
        lit.hover()
        page.mouse.up()
        did(page, "Move piece .* to duty 1")
        assert (figure(page, "Cost"), figure(page, "Broken rules")) == (cost, 0)


def test_the_keyboard_alone_edits_and_a_kill_loses_nothing(visit, plan):
    with served(plan) as (_, address):
        page = visit(address)
        cost = figure(page, "Cost")
        page.focus("#block-board")
        for key in ("ArrowDown", "ArrowRight", "m", "ArrowDown", "Enter"):
            page.keyboard.press(key)
        did(page, "Move .* to block 2")
        assert figure(page, "Broken rules") > 0
        page.keyboard.press("c")
        page.get_by_label("The copy leaves").fill("1207")
        page.keyboard.press("Enter")
        expect(page.locator("#selected")).to_contain_text("12:07")
        page.keyboard.press("p")
        did(page, "Pin block")
        edited = figure(page, "Cost")
    expect(page.locator("#message")).to_contain_text("Your edits are kept")
    with served(plan) as (_, address):
        page = visit(address)
        assert figure(page, "Cost") == edited != cost
        for _ in range(3):
            page.keyboard.press("Control+z")
        expect(page.locator("#unsaved")).to_have_text("Saved")
        assert figure(page, "Cost") == cost


def test_the_roster_scenarios_and_a_second_tab(visit, plan):
    name = "<img src=x onerror=alert(1)>"
    with served(plan) as (_, address):
        page = visit(address)
        press(page, "Scenarios")
        page.get_by_label("under the name").fill(name)
        press(page, "Keep")
        press(page, "Roster")
        expect(page.locator("#crew-board")).to_be_visible()
        other = visit(address)
        figure(other, "Cost")
        other.route("**/ask/status", lambda route: route.fulfill(json={"revision": 1, "job": None}))

        page.get_by_label("Swap from here").check()
        lift(page, "crew", "1")
        drop(page, "crew", "2")
        did(page, "Swap all from .* with crew 2")
        page.mouse.click(*spot(page, "crew", "3", 2))
        press(page, "Enter leave…")
        press(page, "Enter leave")
        did(page, "Enter leave")

        press(other, "Save")
        expect(other.locator("#message")).to_contain_text("changed in another tab")
        press(page, "Scenarios")
        press(page, "Compare")
        expect(page.locator(".numbers")).to_contain_text(name)
        expect(page.locator(".pairs")).to_contain_text("Crew 2")
        press(page, "Close")
        press(page, "Scenarios")
        press(page, "Go back to it")
        expect(page.locator("#unsaved")).to_have_text("Saved")


def test_a_wrong_rule_and_a_failed_search_leave_the_work(visit, plan):
    with served(plan) as (_, address):
        page = visit(address)
        press(page, "Rules")
        page.get_by_label("max_spread", exact=True).fill("soon")
        press(page, "Apply")
        expect(page.locator(".refusal")).to_contain_text("max_spread")
        page.get_by_label("max_spread", exact=True).fill("13:00")
        page.get_by_label("max_worked", exact=True).fill("5:00")
        press(page, "Apply")
        did(page, "Change")
        page.locator("#faults button").first.click()
        press(page, "Pin")
        did(page, "Pin duty")
        broken = figure(page, "Broken rules")
        press(page, "Optimise…")
        press(page, "Start")
        expect(page.locator("#message")).to_contain_text(re.compile("The search failed.*is pinned"))
        assert figure(page, "Broken rules") == broken
