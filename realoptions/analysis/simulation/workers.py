"""Where tasks are done: on this machine's cores, or on a Dask cluster. Neither may hang, or outlive us."""

import importlib
import multiprocessing
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from realoptions import __version__
from realoptions.errors import InputError, InputWarning, Place

WORKER_SECONDS = 10.0  # how long a cluster may be without a worker
_CONNECT_SECONDS = 10
_MOST_PROCESSES = 61  # what Windows allows


class _Pool(ProcessPoolExecutor):
    """Its tasks cannot be cancelled: Python 3.11 hangs if a worker dies while a cancelled task is queued."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future = super().submit(fn, *args, **kwargs)
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(count: int | None = None) -> Iterator[Executor | None]:
    """A pool of `count` processes, by default one for each core. One worker needs no pool."""
    if (count := min(count or cores(), _MOST_PROCESSES)) == 1:
        yield None
        return
    dismissed, dismiss = multiprocessing.Pipe(duplex=False)
    with dismissed, dismiss, _Pool(count, initializer=_begin, initargs=(dismissed,)) as pool:
        try:
            yield pool
        except BaseException as error:
            dismiss.send(None)  # or the pool would wait for the tasks that have begun
            if isinstance(error, BrokenExecutor):
                cause = "a worker process was killed, perhaps for lack of memory. Try fewer --workers."
                raise InputError(cause) from None
            raise


def _begin(dismissed: Connection) -> None:
    """Make a worker end at once, with no traceback: on a signal, on dismissal, or with its parent."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    warnings.simplefilter("ignore", InputWarning)  # a task sends them back with its result
    parent = multiprocessing.parent_process()
    assert parent

    def watch() -> None:
        wait([dismissed, parent.sentinel])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_workers(scheduler: str) -> Iterator[Executor]:
    """The workers of the Dask cluster at an address, once they are known to be fit for the work."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask. Install it with: pip install distributed") from None
    dask: Any = distributed  # it has next to no annotations
    place = Place(scheduler)
    try:
        client = dask.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        cause = "no Dask scheduler answers here. Give its address as tcp://HOST:PORT."
        raise InputError(cause, place) from None
    with client:
        _check_cluster(client, place)
        try:
            with _closing_if_deserted(client):
                yield client.get_executor(pure=False)
        except dask.KilledWorker:
            cause = "a task killed each worker that tried it, perhaps for lack of memory."
            raise InputError(cause, place) from None
        except (CancelledError, getattr(dask.client, "ClosedClientError", CancelledError)):
            cause = "the scheduler, or all its workers, went away during the work."
            raise InputError(cause, place) from None


def _has_workers(client: Any) -> bool:
    """Wait for a worker, as one may be starting."""
    deadline = time.monotonic() + WORKER_SECONDS
    while time.monotonic() < deadline:
        with suppress(OSError, AttributeError, RuntimeError):  # from a client that has lost its scheduler
            if client.nthreads():
                return True
        time.sleep(0.1)
    return False


def _check_cluster(client: Any, place: Place) -> None:
    if not _has_workers(client):
        raise InputError(f"this scheduler has no workers. Start one with: dask worker {place.source}", place)
    # Dask unpacks tasks on its scheduler too. It does not need the same version there.
    for machines, versions in (
        ("the scheduler", {"": client.run_on_scheduler(_version_finder())}),
        ("a worker", client.run(_version_finder())),
    ):
        for address, version in versions.items():
            if version is None or (address and version != __version__):
                has = f"has realoptions {version}" if version else "lacks realoptions"
                at = f" at {address}" if address else ""
                raise InputError(f"{machines}{at} {has}. Install version {__version__} there.", place)


def _version_finder() -> Callable[[], str | None]:
    """A local function is sent whole, so it runs even where this package is missing."""

    def find() -> str | None:
        try:
            return str(importlib.import_module("realoptions").__version__)
        except (ImportError, AttributeError):
            return None

    return find


@contextmanager
def _closing_if_deserted(client: Any) -> Iterator[None]:
    """Dask would wait for ever for new workers. Closing its client cancels the tasks."""
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(WORKER_SECONDS / 10):
            if not _has_workers(client):
                client.close()
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
