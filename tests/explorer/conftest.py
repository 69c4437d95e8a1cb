"""A real browser. Every test also fails on a console error or a network request."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        installed = map(
            shutil.which, ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        )
        if not (program := next(filter(None, installed), None)):
            pytest.skip("needs Chromium: install it, or run `uv run playwright install chromium`")
        # The sandbox cannot start as root.
        is_root = os.name == "posix" and os.geteuid() == 0
        browser = playwright.chromium.launch(executable_path=program, chromium_sandbox=not is_root)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser):
    """One for all tests, as each new one costs a process."""
    page = browser.new_page(offline=True)
    page.set_default_timeout(20_000)
    page.faults = faults = []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request.url)
    )
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog))
    return page


@pytest.fixture
def visit(tab):
    """Opens a page's file. If it is open already, it is only put back as it was at the start."""

    def visit(path, again=False):
        if tab.url.partition("#")[0] == path.as_uri() and not again:
            tab.evaluate(
                """() => new Promise((done) => {
                    document.activeElement.blur();
                    scrollTo(0, 0);
                    if (!location.hash) return done();
                    addEventListener("hashchange", () => done(), { once: true });
                    location.hash = "";
                })"""
            )
        else:
            tab.goto(path.as_uri())
            tab.wait_for_selector("body[data-ready]")
        return tab

    tab.faults.clear()
    tab.set_viewport_size({"width": 1280, "height": 900})
    yield visit
    assert tab.faults == []


@pytest.fixture
def show(visit, tmp_path):
    def show(front):
        front.to_html(tmp_path / "front.html")
        return visit(tmp_path / "front.html", again=True)

    return show
