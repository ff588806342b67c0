"""The line on standard error that shows a slow command to be working, and how far it has come.

Every command gets it. Work that tells of its steps shows a bar, and any other work the time so far.
"""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any, TextIO, cast

from realoptions.arrays import Progress
from realoptions.model.farm.progress import simulation_progress
from realoptions.progress import listener

QUIET_SECONDS = 1.5  # with Python's own start, under two seconds
_REDRAW_SECONDS = 0.2  # in a terminal
_REPEAT_SECONDS = 2.0  # in a log
_BAR_WIDTH = 30
_ERASE = "\r\x1b[K"

_Steps = tuple[str, int, int]  # a label, the steps done and the steps in all


class _Status:
    def __init__(self) -> None:
        self.stream, self.interactive = sys.stderr, sys.stderr.isatty()
        self.began = time.monotonic()
        self.overall: _Steps | None = None  # of the command's own `progress_bar`
        self.inner: _Steps | None = None  # of the latest loop that told of itself
        self.answered = False  # once there is output, the time alone is not worth showing
        self.drawn = self.mid_line = False
        self.lock, self.ended = threading.RLock(), threading.Event()

    def listen(self, label: str, done: int, total: int) -> None:
        self.inner = label, done, total

    def line(self) -> str | None:
        seconds = time.monotonic() - self.began
        for label, done, total in filter(None, (self.overall, self.inner)):
            if done < total:
                bar = "#" * (_BAR_WIDTH * done // total)
                return f"{label} [{bar:-<{_BAR_WIDTH}}] {done:,} of {total:,}, {seconds:.0f} s"
        return None if self.answered else f"Working, {seconds:.0f} s"

    def keep_showing(self) -> None:
        wait = QUIET_SECONDS
        while not self.ended.wait(wait):
            wait = _REDRAW_SECONDS if self.interactive else _REPEAT_SECONDS
            with self.lock:
                if (line := self.line()) and not self.mid_line:
                    self._write(_ERASE + line if self.interactive else line + "\n")
                    self.drawn = self.interactive
                else:
                    self.erase()

    def erase(self) -> None:
        if self.drawn:
            self._write(_ERASE)
            self.drawn = False

    def _write(self, text: str) -> None:
        with suppress(OSError):  # progress that cannot be shown is no reason to stop
            self.stream.write(text)
            self.stream.flush()


class _Shared:
    """A standard stream that takes the status line off the screen before anything is written."""

    def __init__(self, stream: TextIO, status: _Status, *, holds_answer: bool) -> None:
        self._stream, self._status, self._holds_answer = stream, status, holds_answer
        self._on_screen = stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._status.lock:
            if text:
                self._status.erase()
            count = self._stream.write(text)
            if text and self._holds_answer:
                self._status.answered = True
            if text and self._on_screen:
                self._status.mid_line = not text.endswith("\n")
            return count


_current = ContextVar[_Status | None]("status", default=None)


@contextmanager
def showing_status() -> Iterator[None]:
    if sys.stdout is None or sys.stderr is None:  # closed by the caller
        yield
        return
    status = _Status()
    thread = threading.Thread(target=status.keep_showing, daemon=True)
    with ExitStack() as stack:
        stack.callback(_current.reset, _current.set(status))
        stack.callback(listener.reset, listener.set(status.listen))
        simulating = partial(status.listen, "Simulating")
        stack.callback(simulation_progress.reset, simulation_progress.set(simulating))
        stack.enter_context(redirect_stdout(cast(TextIO, _Shared(sys.stdout, status, holds_answer=True))))
        stack.enter_context(redirect_stderr(cast(TextIO, _Shared(sys.stderr, status, holds_answer=False))))
        thread.start()
        try:
            yield
        finally:
            status.ended.set()
            thread.join()
            status.erase()


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A `progress` argument for an analysis. Its steps are shown in place of any loop's inside it."""
    status = _current.get()

    def update(done: int, total: int) -> None:
        if status:
            status.overall = label, done, total

    try:
        yield update
    finally:
        if status:
            status.overall = None
