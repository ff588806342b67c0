"""Who the server answers, and which files it reaches. Every request goes to the test's own server."""

import json
import socket

import psutil
import pytest

from tests.app.helpers import BET, PATIENCE_SECONDS, running, tutorial_files

ROUTES = [("/", None), ("/main.js", None), ("/ask/gallery", "{}"), ("/work/answer", "{}"), ("/upload", "x")]


def cause(reply):
    return reply["problems"][0]["cause"]


def test_it_listens_on_loopback_alone(app):
    links = psutil.Process(app.process.pid).net_connections()
    assert [x.laddr for x in links if x.status == psutil.CONN_LISTEN] == [("127.0.0.1", app.port)]


@pytest.mark.parametrize(("path", "body"), ROUTES)
def test_a_request_needs_the_key_and_the_apps_own_host_and_origin(app, path, body):
    keyed, cookie = f"{path}?key={app.key}", f"realoptions-{app.port}"
    refused = [
        app.request(path, body),
        app.request(f"{path}?key=wrong%C3%A9", body),
        app.request(path, body, Cookie=f"{cookie}=wrong"),
        app.request(path, body, Cookie=f"{cookie}={app.key}", Sec_Fetch_Site="same-site"),
        app.request(keyed, body, Host=f"example.test:{app.port}"),
        app.request(keyed, body, Origin="http://example.test"),
        app.request(keyed, body, Origin=f"http://127.0.0.1:{app.port + 1}"),
        app.request(keyed, body, Origin="null"),
        app.request(path, body, Connection="Upgrade", Upgrade="websocket", Sec_WebSocket_Version="13"),
    ]
    assert [status for status, _, _ in refused] == [403] * len(refused)
    assert not any(app.key in f"{headers}{text}" for _, headers, text in refused)


def test_the_key_sets_a_cookie_that_serves_in_its_place(app):
    status, headers, _ = app.request(f"/?key={app.key}")
    cookie, *flags = headers["Set-Cookie"].split("; ")
    assert status == 200
    assert {"HttpOnly", "SameSite=Strict"} <= set(flags)
    assert app.request("/ask/gallery", "{}", Cookie=cookie)[0] == 200


@pytest.fixture(scope="module")
def outside(app):
    """A folder beside the working one, and links that lead to it."""
    folder = app.folder.parent / "outside"
    folder.mkdir()
    (folder / "bet.yaml").write_text(BET)
    (folder / "site.csv").write_text(tutorial_files()["my-site.csv"])
    (app.folder / "link").symlink_to(folder)
    (app.folder / "linked.yaml").symlink_to(folder / "bet.yaml")
    return folder


@pytest.mark.parametrize("folder", ["../outside", "{}", "link"])
def test_nothing_outside_the_working_folder_is_read_or_written(app, outside, folder):
    folder = folder.format(outside)
    plan = tutorial_files()["farm.yaml"].replace("my-site.csv", f"{folder}/site.csv")
    replies = [
        app.ask("/ask/open", file=f"{folder}/bet.yaml", bundled=False),
        app.ask("/ask/open", file="linked.yaml", bundled=False),
        app.ask("/ask/save", file=f"{folder}/new.yaml", text=BET),
        app.ask("/work/answer", job="answer", file=f"{folder}/bet.yaml", text=BET),
        app.ask("/work/answer", job="answer", text=plan),
        app.ask("/work/answer", job="answer", text=plan, reach=[str(outside)]),
        app.ask("/work/download", job="sheet", text=BET, sheet=f"{folder}/site.csv"),
        json.loads(app.request(f"/upload?key={app.key}&name={folder}/new.csv", "1,2")[2]),
    ]
    assert all("working folder" in cause(reply) for reply in replies)
    assert sorted(path.name for path in outside.iterdir()) == ["bet.yaml", "site.csv"]
    assert not [x for x in app.ask("/ask/gallery")["models"] if "link" in x["file"]]


def test_an_upload_replaces_nothing_and_is_only_a_model_or_data(app):
    def upload(name, text):
        return json.loads(app.request(f"/upload?key={app.key}&name={name}", text)[2])

    assert [upload("up.csv", text)["file"] for text in ("1", "2", "1")] == ["up.csv", "up-2.csv", "up.csv"]
    assert (app.folder / "up.csv").read_text() == "1"
    assert "must end in" in cause(upload("code.py", "1"))


def test_a_copy_of_an_example_brings_its_data(app):
    text = app.ask("/ask/open", file="penguin-m4-scatter", bundled=True)["text"]
    original = app.ask("/work/answer", job="answer", file="penguin-m4-scatter", bundled=True, text=text)
    app.ask("/ask/save", file="copy.yaml", text=text, like="penguin-m4-scatter")
    assert (
        app.ask("/work/answer", job="answer", file="copy.yaml", text=text)["options"] == original["options"]
    )


@pytest.mark.parametrize("body", ["", "[]", "{", '{"file": 1}'])
def test_a_malformed_question_is_refused(app, body):
    assert app.request(f"/ask/open?key={app.key}", body)[0] == 400


def test_a_model_elsewhere_opens_in_its_own_folder_and_stopping_leaves_no_process(app, outside):
    with running(app.folder, outside / "bet.yaml") as other:
        assert other.url.endswith("#file/bet.yaml")
        assert other.key != app.key
        assert other.ask("/ask/gallery")["folder"] == str(outside)
        children = psutil.Process(other.process.pid).children()
    _, alive = psutil.wait_procs(children, timeout=PATIENCE_SECONDS / 20)
    assert children
    assert all(x.status() == psutil.STATUS_ZOMBIE for x in alive)


def test_the_terminal_says_why_it_cannot_start(run):
    assert "Did you mean 'wildcatter'" in run("app", "wildcater", ok=False).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another" in run("app", "--port", taken.getsockname()[1], ok=False).stderr
