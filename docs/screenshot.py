"""Take docs/app.png in real Chromium: `python -m docs.screenshot`."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.app import QUIET, opened

if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 860})
        with opened(page):
            page.get_by_label("tariff_high slider").fill("150")
            page.get_by_text("What if tariff_high = 150").wait_for()
            page.locator(".breakeven").last.get_by_text("break-even").wait_for()
            page.evaluate("document.activeElement.blur()")
            page.screenshot(path=Path(__file__).with_name("app.png"))
