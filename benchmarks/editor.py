"""How quickly the editor answers, in Chromium: python -m benchmarks.editor FOLDER..."""

import argparse
import random
import re
import shutil
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from tests.runcut_editor.serving import figure, served, spot

# The milliseconds from an event of the pointer until the frame that shows what an element has become.
STOPWATCH = """([event, id, sign]) => {
    window.timed = new Promise((resolve) => addEventListener(event, () => {
        window.began = performance.now();
        performance.clearResourceTimings();
        const node = document.getElementById(id);
        const watcher = new MutationObserver(() => {
            if (!node.querySelector(sign)) return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
        });
        watcher.observe(node, { childList: true });
    }, { once: true, capture: true }));
}"""
FRAMES = """async () => {
    const board = document.getElementById("block-board");
    const times = [];
    for (let frame = 0; frame < 120; frame++) {
        board.scrollBy(7, 11);
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, at) => time - times[at]);
}"""
NAMES = """async (kind) => {
    const { boards } = await import("./boards.js");
    return boards[kind].rows.map((row) => row.name).filter(Boolean);
}"""
FIRST_ANSWER = """() => {
    const [first] = performance.getEntriesByType("resource").filter((own) => own.name.endsWith("/places"));
    return first.responseEnd - began + 17;  // They are painted in the next frame.
}"""


def drag(page, kind, draw):
    """The times to new figures, to lit rows and to the ranked list. The drop is then undone."""
    source, target = draw.sample(page.evaluate(NAMES, kind), 2)
    x, y = spot(page, kind, source, -1)
    page.mouse.move(x, y)
    page.evaluate(STOPWATCH, ["pointerdown", "places", ".list, .hint"])
    page.mouse.down()
    page.mouse.move(x + 8, y)
    ranked = page.evaluate("timed")
    lit = page.evaluate(FIRST_ANSWER)
    page.mouse.move(*spot(page, kind, target))
    page.evaluate(STOPWATCH, ["pointerup", "figures", "b"])
    page.mouse.up()
    dropped = page.evaluate("timed")
    page.click("#undo")
    page.wait_for_selector("#undo:disabled")
    page.keyboard.press("Escape")
    figure(page, "Cost")
    return dropped, lit, ranked


def measure(browser, folder, drags):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.monotonic()
    with served(folder) as (process, address):
        page.goto(address)
        page.wait_for_selector("#figures b")
        spot(page, "block", page.evaluate(NAMES, "block")[0])
        drawn = time.monotonic() - began
        figure(page, "Cost")
        draw = random.Random(1)
        times = [drag(page, kind, draw) for kind in ["block", "duty"] * drags]
        for _ in range(2):
            page.click("#zoom-in")
        frames = page.evaluate(FRAMES)
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    spreads = [f"{median(own):.0f} ({max(own):.0f})" for own in (*zip(*times, strict=True), frames)]
    return [f"{drawn:.1f}", *spreads, f"{int(peak[1]) / 1024:.0f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folders", nargs="+", type=Path, help="plans or solutions, which are left as they are"
    )
    parser.add_argument("--drags", type=int, default=10, help="of trips, and as many of pieces")
    options = parser.parse_args()
    print("Times in ms are the median, and in brackets the longest.\n")
    print(
        "| Folder | To a drawn day, s | Drop, ms | Rows in view lit, ms | All rows ranked, ms | "
        "Frame, ms | Server, MB |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    with sync_playwright() as playwright, TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for number, folder in enumerate(options.folders):
            copy = shutil.copytree(folder, Path(scratch, str(number)))
            print("|", " | ".join([folder.name, *measure(browser, copy, options.drags)]), "|")


if __name__ == "__main__":
    main()
