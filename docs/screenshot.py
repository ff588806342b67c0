"""Take docs/app.png and docs/report.png in real Chromium: `python -m docs.screenshot`."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import realoptions as ro
from benchmarks.app import QUIET, opened
from docs.pictures import DOCS, save_small


def take_app(browser: Browser) -> None:
    page = browser.new_page(viewport={"width": 1366, "height": 860})
    with opened(page):
        page.get_by_label("tariff_high slider").fill("150")
        page.get_by_text("What if tariff_high = 150").wait_for()
        page.locator(".breakeven").last.get_by_text("break-even").wait_for()
        page.evaluate("document.activeElement.blur()")
        page.screenshot(path=DOCS / "app.png")


def take_report(browser: Browser) -> None:
    page = browser.new_page(viewport={"width": 1100, "height": 900})
    with tempfile.TemporaryDirectory() as folder:
        report, picture = Path(folder, "report.html"), Path(folder, "report.png")
        ro.report(ro.load("penguin-belmullet", {"tariff_high": 150}), report)
        page.goto(report.as_uri())
        page.screenshot(path=picture)
        save_small(picture, DOCS / "report.png")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        take_app(chromium)
        take_report(chromium)
