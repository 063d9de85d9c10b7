import time
from contextlib import closing

from playwright.sync_api import expect

from tests.web.runs import FORMULA, SCRIPT, make_run
from trtlab.daq.runfile import writer
from trtlab.drivers.roles import Reading


def refresh(page):
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def test_from_the_token_to_a_borehole_and_its_download(page, serve, tmp_path):
    run = make_run(tmp_path / "a.trt", name=SCRIPT, alarm="Freezing at T10", dead=["T70"])
    page.goto(serve(run, make_run(tmp_path / "b.trt", simulated=True), token="a-long-enough-token"))
    page.get_by_label("started with").fill("a-long-enough-token")
    page.get_by_role("button").click()
    expect(page.get_by_text("Simulated")).to_be_visible()
    page.get_by_role("link", name=SCRIPT).click()

    expect(page.locator(".alarm")).to_contain_text("Freezing at T10")
    expect(page.locator("#temperatures .line")).to_have_count(7)
    expect(page.locator("#energy")).to_contain_text("107.5 kWh")  # The first scan starts the sum.
    expect(page.locator("#sensors tr", has_text="T70")).to_contain_text("power on value")
    dots = [dot.bounding_box() for dot in page.locator("#profile .reading").all()]
    assert len(dots) == 4  # Deeper is lower, and warmer is further right.
    assert dots == sorted(dots, key=lambda dot: dot["x"]) == sorted(dots, key=lambda dot: dot["y"])

    page.select_option("[name=last_s]", label="Last day")
    expect(page.locator("#energy")).to_contain_text("36.0 kWh")
    page.select_option("[name=channel]", SCRIPT)
    expect(page.locator("#temperatures .band")).to_have_count(1)
    page.locator("#temperatures svg").hover()
    expect(page.locator("#temperatures figcaption")).to_contain_text(SCRIPT)
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    lines = download.value.path().read_text(encoding="utf-8").splitlines()
    assert len(lines) == 1 + 145 and f"'{FORMULA}" in lines[0]

    page.select_option("[name=last_s]", label="Dates")
    page.get_by_label("To", exact=True).fill("2001-01-01T00:00")
    expect(page.locator("#temperatures figcaption")).to_contain_text("no scans in this span")
    page.get_by_label("From").fill("2002-01-01T00:00")
    expect(page.get_by_text("ends before it starts")).to_be_visible()


def test_the_page_follows_a_run_and_says_when_it_cannot(page, serve, tmp_path):
    run = make_run(tmp_path / "a.trt", hours=1)
    with writer.claim(run), closing(writer.RunWriter(run)) as engine:
        page.goto(serve(run))
        expect(page.get_by_text("Logging")).to_be_visible()
        engine.add_scan(4200, time.time() + 600, dict.fromkeys(engine.channels, Reading(33.25)))
        engine.commit()
        refresh(page)
        expect(page.locator("#sensors tr", has_text="T10")).to_contain_text("33.25")
        expect(page.locator("#temperatures svg")).to_contain_text("30")
    page.context.set_offline(True)
    refresh(page)
    expect(page.get_by_text("No connection")).to_be_visible()
    page.context.set_offline(False)
    refresh(page)
    expect(page.get_by_text("No longer being written")).to_be_visible()
    expect(page.get_by_text("No connection")).to_be_hidden()
