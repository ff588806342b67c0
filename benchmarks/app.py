"""The app in real Chromium: how soon it is ready, and how soon a moved slider shows its result."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Row, best_seconds

MODEL = "penguin-belmullet"
_COMMAND = [sys.executable, "-m", "realoptions"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_MOVE = """async (tariff) => {
  const slider = document.querySelector("input[type=range]");
  const shown = () => ["#verdict", "#tree .card"].map((x) => document.querySelector(x).textContent);
  const before = shown();
  const began = performance.now();
  slider.value = tariff;
  slider.dispatchEvent(new Event("input"));
  await new Promise((changed) => {
    const check = (_, observer) => {
      if (shown().some((text, index) => text === before[index])) return;
      observer.disconnect();
      changed();
    };
    new MutationObserver(check).observe(document.body, { childList: true, subtree: true });
  });
  await new Promise(requestAnimationFrame);
  await new Promise((painted) => setTimeout(painted));
  return (performance.now() - began) / 1000;
}"""


@contextmanager
def opened(page: Page) -> Iterator[float]:
    """Start the app. Gives the seconds from the command to the model's tree on the page."""
    with tempfile.TemporaryDirectory() as folder:
        began, command = time.perf_counter(), [*_COMMAND, "app", MODEL, "--no-browser"]
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                assert server.stdout
                page.goto(server.stdout.readline().strip())
                page.wait_for_function("() => document.querySelector('#tree .card')")
                yield time.perf_counter() - began
            finally:
                server.terminate()


def measure() -> list[Row]:
    starts, moves = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        for _ in range(3):
            with opened(page) as seconds:
                starts.append(seconds)
                moves += [page.evaluate(_MOVE, tariff) for tariff in range(140, 200, 4)]
    command = [*_COMMAND, "value", MODEL, "--set", "tariff_high=150"]
    cold = best_seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    ready, move, peer = min(starts), statistics.median(moves), "Cold `value --set`"
    note = (
        f"The median of {len(moves)} moves, each to a new value, from the input event to the painted frame. "
        f"Nine in ten took under {1000 * statistics.quantiles(moves, n=10)[-1]:.0f} ms."
    )
    return [
        Row("From the command to the Penguin tree on the page", ready, peer, cold, "3 s", ready <= 3),
        Row("From a moved slider to its verdict and tree", move, peer, cold, "150 ms", move <= 0.15, note),
    ]
