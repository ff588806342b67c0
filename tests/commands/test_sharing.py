"""Workers share an analysis's trials, and change nothing in its result."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import LocalCluster

import realoptions as ro
from realoptions.errors import noting_warnings, warn
from realoptions.parallel import current_executor, each, working_on
from realoptions.views.data import to_json

PENGUIN = "penguin-belmullet"
COMMANDS = [
    ("breakeven", PENGUIN, "tariff_high"),
    ("breakeven", "when-to-build", "price_today"),
    ("sensitivity", PENGUIN),
    ("sensitivity", PENGUIN, "tariff_high=80:160"),
    ("sensitivity", PENGUIN, "tariff_high", "fast_progress", "--points", 5),
    ("montecarlo", PENGUIN, "--draws", 100),
    ("optimise", "size-or-wait", "large_mw=10:80", "--whole", "large_mw"),
    ("information", PENGUIN),
    ("volatility", "size-or-wait", "--draws", 200),
]


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *arguments):
        self.tasks += 1
        return super().submit(*arguments)


@pytest.fixture
def small_batches(monkeypatch):
    """So that small models have several batches."""
    monkeypatch.setattr("realoptions.model.base.TreeModel.trials_at_once", 12)
    monkeypatch.setattr("realoptions.model.lattice.file.LatticeModel.trials_at_once", 40)
    monkeypatch.setattr("realoptions.analysis.information.exact._CELLS_AT_ONCE", 200)


@pytest.mark.parametrize("command", COMMANDS, ids=lambda x: " ".join(map(str, x[:3])))
def test_workers_change_nothing_that_a_command_prints(run, small_batches, command):
    alone, shared = (run(*command, "--json", "--workers", count) for count in (1, 2))
    assert (shared.stdout, shared.stderr) == (alone.stdout, alone.stderr)


@pytest.mark.parametrize(
    "analysis",
    [
        lambda **how: ro.breakeven(PENGUIN, "tariff_high", **how),
        lambda **how: ro.tornado(PENGUIN, **how),
        lambda **how: ro.sweep(PENGUIN, "tariff_high", **how),
        lambda **how: ro.decision_map(PENGUIN, "tariff_high", "fast_progress", points=4, **how),
        lambda **how: ro.montecarlo(PENGUIN, draws=30, **how),
        lambda **how: ro.optimise("size-or-wait", {"large_mw": (10, 12)}, whole=["large_mw"], **how),
        lambda **how: ro.information(PENGUIN, **how),
        lambda **how: ro.volatility("size-or-wait", draws=100, **how),
    ],
)
def test_each_analysis_sends_tasks_to_its_executor(small_batches, analysis):
    with Counting(2) as executor:
        assert to_json(analysis(executor=executor)) == to_json(analysis())
    assert executor.tasks > 1


def test_batches_change_no_value(monkeypatch):
    whole = ro.sweep(PENGUIN, "tariff_high", (80, 160))
    monkeypatch.setattr("realoptions.model.base.TreeModel.trials_at_once", 7)
    parts = ro.sweep(PENGUIN, "tariff_high", (80, 160))
    np.testing.assert_allclose(parts.values, whole.values, rtol=1e-12)
    assert (parts.best.tolist(), list(parts.options)) == (whole.best.tolist(), list(whole.options))


def test_a_cluster_gives_the_same_output(run, small_batches):
    command = "sensitivity", PENGUIN, "tariff_high=80:160", "--json"
    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as cluster:
        assert run(*command, "--scheduler", cluster.scheduler_address).stdout == run(*command).stdout


def test_a_bad_trial_gets_the_same_error_from_a_worker(run, small_batches):
    command = "sensitivity", PENGUIN, "fast_progress=-1:1"
    alone, shared = (run(*command, "--workers", count, ok=False).stderr for count in (1, 2))
    assert shared == alone
    assert "line" in shared


@pytest.mark.parametrize("scales", [[0.5], [0.5, 1.5, 2.5]], ids=["runs", "parks"])
def test_workers_share_simulations(scales):
    file = ro.bundled()["fleet-100"]
    text = file.read_text().replace("runs: 10", "runs: 2").replace("data/", f"{file.parent}/data/")
    trials = {"failure_scale": np.array(scales)}
    alone, shared = (ro.parse(text).with_parameters({"unit_count": 3}) for _ in range(2))
    with Counting(2) as executor, working_on(executor):
        assert shared.appraise(trials).value.tolist() == alone.appraise(trials).value.tolist()
    assert executor.tasks > 1


def _doubt(word, number):
    warn(f"{word} {number}")
    return current_executor()


@pytest.mark.filterwarnings("ignore::realoptions.InputWarning")
def test_a_worker_sends_back_its_warnings_and_has_no_workers_of_its_own():
    with ProcessPoolExecutor(2) as pool, working_on(pool), noting_warnings() as met:
        assert list(each(_doubt, "doubt", [1, 2])) == [None, None]
    assert list(met) == ["doubt 1", "doubt 2"]


@pytest.mark.filterwarnings("ignore::realoptions.InputWarning")
@pytest.mark.parametrize("name", [name for name in ro.bundled() if not name.startswith("fleet")])
def test_a_model_that_has_been_solved_can_be_pickled(name):
    model = ro.load(name)
    value = model.solved.value
    assert pickle.loads(pickle.dumps(model)).solved.value == value
