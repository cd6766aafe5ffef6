"""A real browser for the tests of HTML pages, Ctrl-C, and what `make checked` and `make sanitize` need."""

import gc
import os
import shutil
import signal
from pathlib import Path

import pytest

# The idle threads of one worker's BLAS would spin on the other workers' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_sessionstart():
    """Testing the ordinary build by mistake would pass, and prove nothing."""
    if build := os.environ.get("RUNCUT_TESTED_BUILD"):
        from runcut_kernels import interfaces

        if not Path(interfaces.__file__).resolve().is_relative_to(Path(build).resolve()):
            raise pytest.UsageError(f"{interfaces.__file__} was imported, which is not in {build}")


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and the tests that send one would wait for ever."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """Each full collection of garbage would walk thousands of tests and their modules."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker(pytest.mark.unsanitized)


@pytest.fixture
def own_registry():
    """The default registry with only the installed plugins, and afterwards as it was."""
    from runcut.registry import default_registry

    saved = dict(vars(registry := default_registry()))
    registry.__init__()
    yield registry
    vars(registry).update(saved)


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop in this thread while it lives, so it ends with each module."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("browser tests need `chromium` on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        yield launched
        launched.close()


@pytest.fixture
def open_page(browser):
    """Opens a file offline. The test fails if the page logs an error, opens a dialog or loads anything."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    faults = []

    def opened(path):
        page, own = context.new_page(), (path.resolve().as_uri(), "data:", "blob:")
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(f"dialog: {dialog.message}"), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(own[0])
        return page

    yield opened
    context.close()
    assert not faults
