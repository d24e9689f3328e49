import shutil
from pathlib import Path

import pytest

FAULTS = (Path(__file__).parent / "layout_faults.js").read_text()


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        pytest.skip("there is no Chromium")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def faults_of(browser):
    """What is wrong with a page on a wide screen and on a phone: its layout, any error, any request."""

    def call(path):
        faults = []
        for width in (1280, 375):
            page, events = browser.new_page(viewport={"width": width, "height": 800}), []
            page.on("request", lambda request, events=events: events.append(request.url))
            page.on("pageerror", lambda error, events=events: events.append(str(error)))
            page.on("console", lambda message, events=events: events.append(message.text))
            page.goto(path.resolve().as_uri())
            faults += page.evaluate(FAULTS)
            events.remove(page.url)
            faults += [event for event in events if not event.startswith("data:")]
            page.close()
        return faults

    return call
