import pytest

from tests.app.helpers import PATIENCE_SECONDS, running


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    """One server for all tests, so each test gives its files names of its own."""
    folder = tmp_path_factory.mktemp("app") / "work"
    folder.mkdir()
    with running(folder) as started:
        yield started


@pytest.fixture
def visit(app, browser):
    """Open the app. The test fails if the page asks any other address for anything, or its script fails."""
    from playwright.sync_api import expect

    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    own = (f"http://127.0.0.1:{app.port}/", "data:", "blob:")
    context.on("request", lambda x: x.url.startswith(own) or faults.append(x.url))
    context.on("weberror", lambda x: faults.append(x.error))

    def visiting(address=""):
        page = context.new_page()
        page.goto(app.url + address)
        return page

    yield visiting
    context.close()
    assert faults == []


@pytest.fixture
def opened(app, visit, request):
    """Write a model in the working folder and open it. Gives the page and the file."""

    def opening(text):
        file = app.folder / f"{request.node.originalname}.yaml"
        file.write_bytes(text.encode())
        page = visit(f"#file/{file.name}")
        page.wait_for_selector("#results[data-state=current]")
        return page, file

    return opening
