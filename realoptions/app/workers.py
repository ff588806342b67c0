"""Processes that do the valuing, so that slow work can be stopped and never holds up the page.

A job that is no longer wanted stops at its next report of progress. If it makes none, its process is ended.
"""

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

Message = dict[str, Any]

_SPAWN = multiprocessing.get_context("spawn")  # the one method that every system has
_GRACE_SECONDS = 1.0  # about what a new process would take to start
_REPORT_SECONDS = 0.1
_STOP = "stop"


class _UnwantedError(BaseException):
    """Not an `Exception`, so that no analysis takes it for a fault of its own."""


class Worker:
    """One process, started when first needed, that runs one job at a time."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        if self._running is None:
            ours, theirs = _SPAWN.Pipe()
            process = _SPAWN.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
        return self._running[1]

    def close(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()

    def run(self, job: Message, tell: Callable[[Message], None], unwanted: threading.Event) -> None:
        """Pass on the job's progress and then its result. This blocks, so give it a thread."""
        with self._turn:
            if unwanted.is_set():
                return
            try:
                self._follow(job, tell, unwanted)
            except (EOFError, OSError):
                self.close()
                cause = "The calculation stopped unexpectedly. The model may need more memory than there is."
                tell({"problems": [{"cause": cause}]})

    def _follow(self, job: Message, tell: Callable[[Message], None], unwanted: threading.Event) -> None:
        pipe, begun, deadline = self.start(), False, None
        pipe.send(job)
        while deadline is None or time.monotonic() < deadline:
            if pipe.poll(0.05):
                begun = True  # the process has loaded its libraries, so any delay is now the job's
                tell(message := pipe.recv())
                if "progress" not in message:
                    return
            if begun and deadline is None and unwanted.is_set():
                pipe.send(_STOP)
                deadline = time.monotonic() + _GRACE_SECONDS
        self.close()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its workers
    from realoptions.app.jobs import run

    reported = 0.0

    def progress(done: int, total: int) -> None:
        nonlocal reported
        if pipe.poll():
            raise _UnwantedError
        if time.monotonic() - reported > _REPORT_SECONDS:
            reported = time.monotonic()
            pipe.send({"progress": done / max(total, 1)})

    with suppress(EOFError, OSError):  # the server has gone
        while True:
            if (job := pipe.recv()) == _STOP:
                continue
            pipe.send({"progress": None})
            try:
                pipe.send(run(job, progress))
            except _UnwantedError:
                pipe.send({"problems": [{"cause": "Cancelled."}]})
