"""Workers never hang a command, and never outlive one."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from distributed import LocalCluster

import realoptions as ro
from realoptions.analysis.simulation import workers


@pytest.fixture
def simulation():
    """A long simulation in a process of its own, and its two workers."""
    arguments = "-m", "realoptions", "simulate", "fleet-100", "--runs", "10000", "--workers", "2"
    with psutil.Popen([sys.executable, *arguments], stderr=subprocess.PIPE, text=True) as command:
        children, deadline = [], time.monotonic() + 60
        try:
            while len(children) < 2 and time.monotonic() < deadline:
                time.sleep(0.05)
                children = [x for x in command.children(recursive=True) if x.num_threads() > 1]
            assert len(children) == 2
            yield command, children
        finally:
            for process in (command, *children):
                if process.is_running():
                    process.kill()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_their_command(simulation, number):
    command, _ = simulation
    command.send_signal(number)
    said = command.communicate(timeout=20)[1]  # which waits until the workers too have closed the pipe
    assert command.returncode == (143 if number == signal.SIGTERM else -number)
    assert "Traceback" not in said


def test_a_killed_worker_gets_a_message(simulation):
    command, children = simulation
    children[0].kill()
    said = command.communicate(timeout=20)[1]
    assert command.returncode == 1
    assert "Error: a worker process was killed" in said
    assert "Traceback" not in said


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(workers, "WORKER_SECONDS", 0.3)
    with LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as empty:
        yield empty


def test_a_scheduler_without_workers_is_refused(run, cluster):
    result = run("simulate", "fleet-100", "--scheduler", cluster.scheduler_address, ok=False)
    assert "this scheduler has no workers" in result.stderr


@pytest.mark.parametrize(
    ("version", "message"), [(None, "lacks realoptions"), ("0.0", "has realoptions 0.0")]
)
def test_a_cluster_without_this_version_is_refused(cluster, monkeypatch, version, message):
    cluster.scale(1)
    cluster.wait_for_workers(1)
    if version:
        monkeypatch.setattr(ro, "__version__", version)
    else:
        monkeypatch.setitem(sys.modules, "realoptions", None)  # the cluster is in this process
    with pytest.raises(ro.InputError, match=message), workers.dask_workers(cluster.scheduler_address):
        pass


def test_losing_every_worker_ends_the_work(cluster):
    cluster.scale(1)
    cluster.wait_for_workers(1)
    with (
        pytest.raises(ro.InputError, match="went away"),
        workers.dask_workers(cluster.scheduler_address) as executor,
    ):
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        executor.submit(os.getpid).result(timeout=20)
