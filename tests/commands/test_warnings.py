"""Warnings reach a caller as data: on the model, on results and in JSON, whatever is cached."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

import realoptions as ro
from realoptions.cli import main
from realoptions.errors import noting_warnings, warn
from realoptions.warned import WarnedCache

pytestmark = pytest.mark.filterwarnings("ignore::realoptions.errors.InputWarning")


def unused_variable(name):
    """A tree that earns one warning as it is read."""
    return f"""
format: 1
parameters: {{prize: 5}}
uncertainty: {{prize: {{distribution: uniform, low: 4, high: 6}}}}
tree:
  decision: Bid
  branches:
    bid: {{payoff: prize, set: {{{name}: 1}}}}
    skip: {{}}
"""


NEGATIVE_CAPEX = """
format: 1
discount_rate: 8%
parameters: {capex: -100}
farm:
  unit_mw: 1
  life_years: 2
  energy: {gross_mwh_per_unit: 2000}
  capex: {device: capex}
  revenue: {tariff: 1}
stages:
  - {name: park, build: {2030: 1}}
"""
"""A plan that earns one warning as it is solved."""


@pytest.mark.parametrize(
    "analysis",
    [
        ro.value,
        ro.check,
        ro.compare,
        ro.tornado,
        lambda model: ro.breakeven(model, "prize"),
        lambda model: ro.sweep(model, "prize"),
        lambda model: ro.montecarlo(model, draws=20),
        lambda model: ro.risk_profiles(ro.compare(model)),
    ],
)
def test_a_result_carries_the_warnings_met_when_its_model_was_read(analysis):
    with pytest.warns(ro.InputWarning, match="'spare' is set but never used") as raised:
        model = ro.parse(unused_variable("spare"))
    assert analysis(model).warnings == model.warnings == (str(raised[0].message),)


def test_a_copy_keeps_the_warnings_about_its_file():
    model = ro.parse(unused_variable("spare"))
    copy = ro.load(model, {"prize": 7}, strategy="start with skip", risk_tolerance=10)
    assert len(model.warnings) == 1
    assert ro.value(copy).warnings == model.warnings


def test_a_warning_met_in_solving_outlives_the_cache():
    model = ro.parse(NEGATIVE_CAPEX)
    with pytest.warns(ro.InputWarning, match="capex is negative"):
        first = ro.value(model)
    assert len(first.warnings) == 1
    assert ro.value(model).warnings == ro.cashflow(model).warnings == model.warnings == first.warnings
    assert ro.value(model.with_parameters({"capex": 100})).warnings == ()


def test_a_cached_function_recalls_its_warning_without_raising_it_again():
    calls = []

    def doubtful(number):
        calls.append(number)
        warn("doubtful")
        return number

    cached = WarnedCache(doubtful, maxsize=1)
    for _ in range(2):
        with noting_warnings() as met:
            assert cached(3) == 3
        assert list(met) == ["doubtful"]
    assert calls == [3]


def test_threads_do_not_see_each_others_warnings():
    names = [f"spare{number}" for number in range(4)]
    together = threading.Barrier(len(names), timeout=30)

    def run(name):
        with noting_warnings() as met:
            together.wait()
            result = ro.value(ro.parse(unused_variable(name)))
            together.wait()
        return result.warnings, tuple(met)

    with ThreadPoolExecutor(len(names)) as pool:
        for name, (warnings, met) in zip(names, pool.map(run, names), strict=True):
            assert warnings == met
            assert [f"'{name}'" in text for text in warnings] == [True]


@pytest.mark.parametrize("command", ["value", "check", "compare"])
def test_json_lists_the_warnings(command, tmp_path):
    (path := tmp_path / "bid.yaml").write_text(unused_variable("spare"))
    (text,) = json.loads(CliRunner().invoke(main, [command, str(path), "--json"]).stdout)["warnings"]
    assert text.startswith(f"{path}, line 8: 'spare' is set but never used")
    assert json.loads(CliRunner().invoke(main, [command, "wildcatter", "--json"]).stdout)["warnings"] == []


@pytest.mark.parametrize(
    ("text", "words"), [(unused_variable("x"), "never used"), (NEGATIVE_CAPEX, "negative")]
)
def test_check_shows_a_warning_and_does_not_call_the_model_faultless(text, words):
    shown = " ".join(str(ro.check(ro.parse(text))).split())
    assert "there is 1 warning" in shown
    assert words in shown
    assert "no faults" not in shown
