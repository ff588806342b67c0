"""What each analysis gives for a plan with moving forecasts, and what it refuses."""

import json

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy.optimize import brentq

import realoptions as ro
from tests.moving.helpers import call, permit, plan

PRICE = {"price": {"expected": "start", "volatility": 0.3}}
SPREAD = 0.3 * 2**0.5


def option(stages=(), **more):
    """Pay a fee now for the right to pay 100 for the price in two years."""
    stages = stages or [{"name": "licence", "cash": {0: "-fee"}}, {"name": "buy", "cash": {2: "price - 100"}}]
    return ro.load(plan(PRICE, stages, parameters={"start": 100, "fee": 10}, **more), scenarios=8192)


def test_the_policy_is_the_price_above_which_to_build():
    stop, build = (x for x in ro.value(option()).triggers if x.stage == "buy")
    assert (stop.option, build.option, build.forecast) == ("stop", "build", "price")
    assert build.above == approx(100, rel=0.01)


def test_a_break_even_is_within_its_error_and_shows_no_more_digits():
    found = ro.breakeven(option(), "start")
    exact = brentq(lambda x: call(x, 100, SPREAD) - 10, 50, 150)
    assert 0 < found.standard_error < 0.1
    assert found.value == approx(exact, abs=4 * found.standard_error + 0.01)
    assert f"{exact:.1f}"[:3] in str(found).splitlines()[0]
    assert len(str(found).splitlines()[0].rpartition(" ")[2]) <= 5


def test_a_sweep_a_map_and_a_tornado_follow_blacks_formula():
    swept = ro.sweep(option(), "fee", (5, 25), points=5)
    assert swept.options["build"] == approx(call(100, 100, SPREAD) - swept.points, abs=0.03)
    assert swept.switches[0].at == approx(call(100, 100, SPREAD), abs=0.3)
    mapped = ro.decision_map(option(), "start", "fee", (90, 110), (5, 25), points=2)
    assert mapped.margins[0] == approx(call(mapped.x_points, 100, SPREAD) - 5, abs=0.03)
    bar = ro.tornado(option(), by=0.1).bars[0]
    assert (bar.parameter, bar.value_high) == ("start", approx(call(110, 100, SPREAD) - 10, abs=0.03))
    assert "standard error" in str(swept)


def test_the_best_size_is_found():
    stages = [
        {"name": "licence", "cash": {0: "-fee ** 2"}},
        {"name": "buy", "cash": {2: "fee * (price - 100)"}},
    ]
    found = ro.optimise(option(stages), {"fee": (1, 20)})
    assert found.value == approx(call(100, 100, SPREAD) ** 2 / 4, rel=0.01)


def test_a_close_call_is_said_to_be_one():
    stages = [{"name": "bet", "year": 0, "options": {"on": {"cash": {3: "max(price - 100, 0) - fee"}}}}]
    found = ro.value(option(stages).with_parameters({"fee": call(100, 100, 0.3 * 3**0.5)}))
    assert set(found.precision.too_close) == {"on", "stop"}
    assert "too close to call" in str(found)
    assert "scenarios" in str(found)


def test_information_on_a_chance_an_unknown_and_the_prices():
    cost = {"low": {"p": 0.5, "cost": 80}, "high": {"p": "rest", "cost": 130}}
    buy = {"name": "buy", "cash": {2: "price - cost"}}
    licence = {"name": "licence", "cash": {0: "-fee"}}
    low, high = (call(100, x, SPREAD) - 10 for x in (80, 130))
    revealed = ro.information(option([licence | {"reveals": {"bill": cost}}, buy]))
    assert revealed.value == approx((low + high) / 2, abs=0.03)
    assert revealed.perfect[0].value == approx(
        low / 2, abs=0.03
    )  # with a high bill, the licence is not bought
    hidden = ro.information(option([licence, buy], unknowns={"bill": cost}))
    assert hidden.value == approx(call(100, 105, SPREAD) - 10, abs=0.03)
    assert hidden.perfect[0].value == approx(low / 2, abs=0.03)
    assert hidden.perfect[1].value == approx(call(100, 115, SPREAD), abs=0.1)
    without = {(x.decision, x.option): x.value_without for x in hidden.options}
    assert without["buy", "stop"] == approx(0, abs=0.03)


def test_strategies_have_their_risk_and_funding():
    found = {x.name: x for x in ro.compare(option()).strategies}
    assert found["build everything"].value == approx(-10, abs=0.01)
    assert found["optimal"].standard_error > 0
    assert found["optimal"].p10 == found["optimal"].worst == -10
    assert found["optimal"].peak_funding_p90 == approx(10)


def test_expected_flows_add_up_to_the_value_and_one_scenario_follows_its_prices():
    model = permit({"pull": 0}, scenarios=8192)
    assert ro.cashflow(model).npv == approx(ro.value(model).value, rel=0.1)
    one = next(x for x in (ro.cashflow(model, n) for n in range(1, 50)) if "revenue" in x.years)
    running = one.table.query("year > 2031")
    assert running["revenue"].to_numpy() == approx(400_000 * running["forecast.power"].to_numpy())


def test_the_fans_hold_the_forecasts_own_quantiles():
    price, built, cash = ro.value(permit({"pull": 0}, scenarios=8192)).fans
    assert price.p90[4] == approx(70 * np.exp(1.28155 * 0.5 - 0.125), rel=0.01)
    assert (built.p10[-1], built.p90[-1], cash.p50[0]) == (0, 100, -5e6)


def test_the_picture_has_a_fan_and_the_price_at_which_to_act(tmp_path):
    ro.render(option(), tmp_path / "tree.dot")
    assert all(x in (tmp_path / "tree.dot").read_text() for x in ("price moves", "if price &gt; "))
    ro.render(option(), tmp_path / "part.dot", subtree="build,build")
    assert "licence" not in (tmp_path / "part.dot").read_text()


def test_both_reports(tmp_path):
    model = ro.load("wave-developer", scenarios=1024)
    for name in ("report.html", "report.xlsx"):
        ro.report(model, tmp_path / name)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(
        x in page for x in ("standard error", "When to act", "What may come", "Funding", "power moves")
    )
    assert {"When to act", "What may come", "Funding"} <= set(
        openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames
    )


def test_workers_change_no_result(run):
    sweep = [
        "sensitivity",
        "mothball",
        "upkeep=80:100",
        "--points",
        2,
        "--scenarios",
        256,
        "--json",
        "--workers",
    ]
    assert json.loads(run(*sweep, 1).stdout) == json.loads(run(*sweep, 2).stdout)


@pytest.mark.parametrize(
    "arguments",
    [
        "montecarlo",
        "outcomes",
        "convert -o tree.json",
        "value --risk-tolerance 10",
        "sensitivity upkeep --decision operate",
    ],
)
def test_what_cannot_be_given_is_refused_in_one_line(run, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command, *rest = arguments.split()
    [line] = run(command, "mothball", *rest, ok=False).stderr.splitlines()
    assert "`volatility`" in line or "turns on the prices" in line


def test_impossible_correlations_are_refused():
    forecasts = {name: {"expected": 1, "volatility": 0.1} for name in "abc"}
    pairs = [["a", "b", 0.9], ["b", "c", 0.9], ["a", "c", -0.5]]
    with pytest.raises(ro.InputError, match="a, b and c cannot all hold at once"):
        ro.load(plan(forecasts, [{"name": "s", "cash": {1: "a + b + c"}}], correlations=pairs))


def test_a_plan_too_large_to_sample_is_refused():
    options = {"more": {"set": {"held": "held + price"}}, "wait": {}}
    stages = [
        {"name": "add", "year": 1, "repeat": {"until": 30}, "options": options},
        {"name": "end", "cash": {31: "held"}},
    ]
    with pytest.raises(ro.InputError, match="too large to sample"):
        ro.value(plan({"price": {"expected": 1, "volatility": 0.1}}, stages, parameters={"held": 0}))
