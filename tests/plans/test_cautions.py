"""Plans that are valued by a rule their author may not expect. Any warning not asked for fails a test."""

import math

import pytest

import realoptions as ro
from tests.plans.helpers import cash_plan

LONG_STEP = "{process: mean_reverting, mean: 70, reversion: %s, volatility: 25%%, years: %s}"


def after_one_step(payoff, price=70, reversion=0.4, years=4):
    stage = f"- {{name: sell, observes: {{price: {LONG_STEP % (reversion, years)}}}, cash: {{4: {payoff}}}}}"
    return ro.value(cash_plan(stage, f"{{price: {price}}}")).value


@pytest.mark.parametrize(
    ("reversion", "years", "deviation"),
    [(0.4, 4, 0.2738), (2, 30, 0.125), (0, 4, 0.5), (1e-14, 4, 0.5)],
)
def test_a_reverting_step_has_the_variance_of_its_process(reversion, years, deviation):
    """The Ornstein-Uhlenbeck closed form, with its limits for a long step and for no pull."""
    variance = after_one_step("log(price / 70) ** 2", reversion=reversion, years=years)
    assert math.sqrt(variance) == pytest.approx(deviation, abs=5e-5)


def test_shorter_reverting_steps_approach_the_exact_call():
    """The log is normal with a deviation s of 0.2738, so the call is 70 (exp(s²/2) N(s) - 1/2) = 9.175."""
    step = f"committed: true, observes: {{price: {LONG_STEP % (0.4, 4 / 101)}}}"
    stages = [f"- {{name: s{i}, {step}}}" for i in range(101)]
    model = cash_plan("\n".join([*stages, "- {name: sell, cash: {4: price - 70}}"]), "{price: 70}")
    assert ro.value(model).value == pytest.approx(9.175, rel=0.005)


@pytest.mark.parametrize(("price", "words"), [(140, "only 0%.*on 100% of paths"), (85, "only 82%")])
def test_a_pull_that_takes_up_the_step_is_warned_of(price, words):
    with pytest.warns(ro.InputWarning, match=f"line 6: 'price' is pulled.*{words}.*`forecasts`"):
        after_one_step("price", price)


def farm_plan(stages, energy="4000", upkeep="80000", revenue="tariff: 70", capex="2.6e6"):
    farm = f"""
    farm:
      life_years: 25
      energy: {{gross_mwh_per_unit: {energy}}}
      capex: {{plant: {capex} * mw}}
      opex: {{upkeep: {upkeep} * mw}}
      revenue: {{{revenue}}}
    """
    return cash_plan(stages, "{x: 70, derived: 70}", "8%", farm)


STEP_THEN_PARK = f"- {{name: park, observes: {{x: {LONG_STEP % (0.4, 4)}}}, build: {{4: 100}}}}"


@pytest.mark.parametrize(
    ("farm", "part"),
    [
        ({"revenue": "market_price: x"}, "market price"),
        ({"revenue": "tariff: 70, certificates: {price: x}"}, "certificate price"),
        ({"upkeep": "1000 * x"}, "opex"),
    ],
)
def test_a_moving_value_that_a_park_keeps_for_life_is_warned_of(farm, part):
    with pytest.warns(ro.InputWarning, match=f"line 6: 'x' moves.*{part} for life.*`forecasts`"):
        ro.value(farm_plan(STEP_THEN_PARK, **farm))


def test_a_moving_tariff_is_signed_for_life_without_a_warning():
    annuity = (1 - 1.08**-25) / 0.08
    high = 100 * ((4000 * 70 * math.exp(0.2738) - 80000) * annuity - 2.6e6) / 1.08**4
    result = ro.value(farm_plan(STEP_THEN_PARK, revenue="tariff: x"))
    assert result.value == pytest.approx(high / 2, rel=1e-3)


LEARNED_LATE = """
- {name: first, build: {0: 1}}
- name: second
  observes: {trial: {good: {p: 50%%, x: 90}, bad: {p: rest, x: 50}}}
  options: {build: {set: {%s}, build: {2: 1}}}
"""


@pytest.mark.parametrize(
    ("farm", "assigned", "part"),
    [
        ({"energy": "50 * x"}, "", "energy"),
        ({"upkeep": "1000 * x"}, "", "opex"),
        ({"energy": "50 * derived"}, "derived: x + 1", "energy"),
    ],
)
def test_a_chance_that_misses_parks_already_built_is_warned_of(farm, assigned, part):
    words = f"line 8: this chance changes 'x'.*{part}.*'first'.*keep the old value.*`unknowns`"
    with pytest.warns(ro.InputWarning, match=words):
        ro.value(farm_plan(LEARNED_LATE % assigned, **farm))


def test_a_chance_that_changes_only_what_later_parks_sign_gives_no_warning(recwarn):
    ro.value(farm_plan(LEARNED_LATE % "", revenue="tariff: x", capex="3e4 * x", upkeep="0.03 * capex.total"))
    assert not recwarn.list


def test_a_cost_that_also_sets_capex_is_an_assumption_and_no_warning():
    (assumption,) = ro.check(farm_plan(LEARNED_LATE % "", capex="3e4 * x", upkeep="1000 * x")).assumptions
    assert assumption.startswith("Line 8: this chance changes 'x', which feeds the farm's opex")


@pytest.mark.parametrize("farm", [{"energy": "50 * x"}, {"capex": "3e4 * x", "upkeep": "1000 * x"}])
def test_check_and_the_report_say_that_parks_keep_the_old_value(run, tmp_path, farm):
    path = tmp_path / "plan.yaml"
    path.write_text(farm_plan(LEARNED_LATE % "", **farm).text)
    assert "`unknowns`" in run("check", path).output
    run("report", path, "-o", tmp_path / "report.html")
    assert "keep the old value" in (tmp_path / "report.html").read_text(encoding="utf-8")
