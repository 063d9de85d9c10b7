"""A headless Chromium, and servers on loopback for it to look at."""

import shutil
import threading

import pytest
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from trtlab.web.app import create_app

SIZES = {"phone": {"width": 360, "height": 740}, "desktop": {"width": 1280, "height": 800}}


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("needs chromium on the PATH")
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as driver:
        expect.set_options(timeout=30_000)
        yield driver.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture(params=SIZES)
def page(request, browser):
    """Fails the test on a script error, a CSP violation, a foreign request or a sideways scroll."""
    page = browser.new_page(viewport=SIZES[request.param], locale="en-GB", timezone_id="UTC")
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", lambda note: "Content Security" in note.text and faults.append(note.text))
    page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= SIZES[request.param]["width"]
    assert page.evaluate("window.ran") is None
    assert faults == []
    page.close()


@pytest.fixture
def serve():
    servers = []

    def start(*paths, token=None):
        server = make_server("127.0.0.1", 0, create_app(paths, token=token), threaded=True)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        servers.append(server)
        return f"http://127.0.0.1:{server.port}/"

    yield start
    for server in servers:
        server.shutdown()
