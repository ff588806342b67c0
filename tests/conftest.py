import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def shared_data():
    """The folder of other projects' files, which are read where they lie."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs the ../shared/data folder of other projects' files")
    return folder


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium on the PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def run(monkeypatch):
    """Run a command; `run(..., ok=False)` expects it to fail with a message and no traceback."""
    from realoptions.cli import main

    monkeypatch.setattr("realoptions.cli.status.QUIET_SECONDS", 3600)  # a busy machine must not change stderr

    def invoke(*arguments, ok=True):
        result = CliRunner(env={"COLUMNS": "120"}).invoke(main, map(str, arguments), catch_exceptions=False)
        assert (result.exit_code == 0) == ok, result.output
        return result

    return invoke


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("REALOPTIONS_NO_SKIPS"):
        report.outcome = "failed"
    return report
