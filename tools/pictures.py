"""Follows the tutorials, and takes their pictures in Chromium: python -m tools.pictures"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.runcut_editor.serving import lift, served
from tools.following import follow

DOCS = Path(__file__).parents[1] / "docs"


def _take(page: Page, name: str, heading: str = "") -> None:
    """The window, scrolled so that the heading is near its top."""
    page.wait_for_timeout(1000)
    if heading:
        page.mouse.wheel(0, page.get_by_role("heading", name=heading).first.bounding_box()["y"] - 90)
        page.wait_for_timeout(500)
    page.screenshot(path=DOCS / "pictures" / f"{name}.png")


def main() -> None:
    """Replace the pictures of the manual."""
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch)
        for name in ("week", "study", "problem"):
            (folder / name).mkdir()
            list(follow(DOCS / "tutorials" / f"{name}.md", folder / name))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1200, "height": 900}, offline=True)
        page.goto((folder / "week/week/report.html").as_uri())
        _take(page, "week", "Blocks")
        page.locator("#tabs button").last.click()
        _take(page, "roster", "Roster")
        page.goto((folder / "study/study/report.html").as_uri())
        _take(page, "study")
        page.set_viewport_size({"width": 1000, "height": 380})
        page.goto((folder / "problem/rounds.html").as_uri())
        _take(page, "problem")
        with served(folder / "week/week") as (_, address):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(address)
            page.wait_for_selector("#figures[aria-busy=false]")
            lift(page, "block", "1", -1)
            _take(page, "editor")


if __name__ == "__main__":
    main()
