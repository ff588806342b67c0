"""Any slow command shows progress, which never mixes with what it prints."""

import io
import re
import sys
import time

import click
import pytest

from realoptions.cli import status
from realoptions.progress import tracked


class Screen(io.StringIO):
    def isatty(self):
        return True

    def wait_for(self, text):
        deadline = time.monotonic() + 30
        while text not in self.getvalue():
            assert time.monotonic() < deadline, self.getvalue()
            time.sleep(0.005)


@pytest.fixture
def quick(monkeypatch):
    for name in ("QUIET_SECONDS", "_REDRAW_SECONDS", "_REPEAT_SECONDS"):
        monkeypatch.setattr(status, name, 0.005)


def terminal(monkeypatch):
    screen = Screen()
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    return screen


def test_a_command_that_tells_nothing_still_shows_that_it_is_working(run, quick, monkeypatch):
    def slow_schema():
        time.sleep(0.3)
        return {}

    monkeypatch.setattr("realoptions.cli.schema.schema", slow_schema)
    result = run("schema")
    assert re.fullmatch(r"(Working, \d+ s\n)+", result.stderr)
    assert result.stdout == "{}\n"


def test_a_terminal_is_left_with_only_what_was_printed(quick, monkeypatch):
    screen = terminal(monkeypatch)
    with status.showing_status():
        screen.wait_for("Working")
        click.echo("Warning: mind", err=True)
        for step in tracked("Counting", range(3)):
            if step == 1:
                screen.wait_for("Counting [##########--------------------] 1 of 3")
        click.echo("answer")
        time.sleep(0.05)
    visible = [line.rpartition("\r\x1b[K")[2] for line in screen.getvalue().split("\n")]
    assert visible == ["Warning: mind", "answer", ""]


def test_the_whole_job_is_shown_in_place_of_a_loop_inside_it(quick, monkeypatch):
    screen = terminal(monkeypatch)
    with status.showing_status(), status.progress_bar("Scanning") as progress:
        progress(1, 2)
        for _ in tracked("Counting", range(5)):
            time.sleep(0.01)
        screen.wait_for("Scanning")
    assert "Counting" not in screen.getvalue()
