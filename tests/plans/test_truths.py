"""What a plan with unknowns earns under each truth. The expected figures are worked by hand."""

import numpy as np
import pytest

import realoptions as ro
from realoptions.reports.content.costs import expected_costs

# One park of two years earns 100 or 40 a year and costs 120; a meter then reads high with a chance of 80% or
# 20%. After `high` the yield is good with a chance of 6/7, and after `low` with one of 3/11.
METERED = """
format: 1
base_year: 2030
discount_rate: 0
parameters: {p_good: 60%}
unknowns:
  yield:
    good: {p: p_good, mwh: 100, p_high: 80%, wear: 0}
    weak: {p: rest, mwh: 40, p_high: 20%, wear: 5}
farm:
  life_years: 2
  energy: {gross_mwh_per_unit: mwh}
  capex: {device: 120 * mw}
  opex: {upkeep: wear * mw}
  revenue: {tariff: 1}
stages:
  - {name: pilot, build: {2030: 1}}
  - name: array
    observes:
      meter: {high: {p: p_high}, low: {p: rest}}
    build: {2031: 10}
"""
# A park is worth 80 if good and -50 if weak, so the array follows `high` alone.
ENDS = {-550: 0.4 * 0.2, -50: 0.4 * 0.8, 80: 0.6 * 0.2, 880: 0.6 * 0.8}
VALUE = sum(npv * p for npv, p in ENDS.items())


@pytest.fixture
def metered():
    return ro.parse(METERED)


def test_the_risk_profile_holds_what_is_really_earned(metered):
    [best] = ro.compare(metered, strategies=["optimal"]).strategies
    assert best.distribution.values == pytest.approx(list(ENDS))
    assert best.distribution.probabilities == pytest.approx(list(ENDS.values()))
    assert (best.mean, best.p_loss, best.worst) == pytest.approx((VALUE, 0.4, -550))


def test_outcomes_have_a_row_for_each_path_and_truth(metered):
    rows = ro.outcomes(metered, policy_only=True).sort_values("npv")
    assert list(rows["truth"]) == ["yield is weak"] * 2 + ["yield is good"] * 2
    assert list(rows["npv"]) == pytest.approx(list(ENDS))
    assert list(rows["probability"]) == pytest.approx(list(ENDS.values()))
    assert list(rows["npv:pilot"]) == pytest.approx([-50, -50, 80, 80])
    assert list(rows["lcoe"]) == pytest.approx([130 / 80, 130 / 80, 120 / 200, 120 / 200])


def test_a_learned_truth_leaves_one_row():
    rows = ro.outcomes("two-sites", policy_only=True)
    learned = rows[rows["path"].str.contains("good|weak")]
    assert learned["number"].is_unique
    assert rows["probability"] @ rows["npv"] == pytest.approx(6_855_590.94, abs=0.01)
    for row in rows.itertuples():
        route = f"{row.number},{row.truth.replace(' is ', '=')}"
        assert ro.cashflow("two-sites", route).npv == pytest.approx(row.npv)


@pytest.mark.parametrize(
    ("route", "truth", "chance", "npv"),
    [
        ("", "good", 6 / 7, 880),
        ("low", "weak", 8 / 11, -50),
        ("yield=weak", "weak", 8 / 11, -50),  # the meter then most likely reads low
        ("high,weak", "weak", 1 / 7, -550),
        (["yield=good", "low"], "good", 3 / 11, 80),
    ],
)
def test_a_cash_flow_is_that_of_one_truth(metered, route, truth, chance, npv):
    found = ro.cashflow(metered, route)
    assert found.truth == {"yield": truth}
    assert (found.truth_probability, found.npv) == pytest.approx((chance, npv))
    assert f"flows if yield is {truth}" in str(found)


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ("device=week", "Did you mean 'weak'"),
        ("device=weak,device=good", "cannot be both"),
        ("good,device=weak", "cannot be that device is weak"),
    ],
)
def test_a_truth_that_cannot_hold_is_refused(route, message):
    with pytest.raises(ro.InputError, match=message):
        ro.cashflow("two-sites", route)


def test_expected_costs_weigh_each_truth_by_what_leads_to_the_park(metered):
    costs = {cost.name: cost.total for cost in expected_costs(metered)}
    assert costs == pytest.approx({"device": 120 + 0.56 * 1200, "upkeep": 0.4 * 10 + 0.08 * 100})


def test_a_sketch_values_earlier_parks_on_what_is_now_believed(metered):
    twigs = {tuple(map(metered.solution.tree.label, x.edges)): x for x in metered.solved.sketch().twigs}
    assert twigs["build", "high", "build"].value == pytest.approx(6 / 7 * 880 - 550 / 7)
    assert twigs["build", "low", "stop"].value == pytest.approx(3 / 11 * 80 - 8 / 11 * 50)


def test_the_risk_profile_has_the_certainty_equivalent_of_the_rollback():
    model = ro.load("hidden-pace", risk_tolerance=2000)
    [best] = ro.compare(model, strategies=["optimal"]).strategies
    ends = best.distribution
    assert best.value > 0
    assert -2000 * np.log(ends.probabilities @ np.exp(-ends.values / 2000)) == pytest.approx(best.value)


def test_a_cash_flow_says_when_a_park_closes():
    plan = ro.parse(
        """
        format: 1
        base_year: 2030
        discount_rate: 0
        forecasts: {power: {expected: {2031: 100, 2040: 10}}}
        farm:
          life_years: 10
          may_close: true
          energy: {gross_mwh_per_unit: 1}
          capex: {device: 50}
          opex: {upkeep: 65}
          revenue: {market_price: power}
        stages: [{name: park, build: {2030: 1}}]
        """
    )
    found = ro.cashflow(plan)
    assert found.npv == pytest.approx(35 + 25 + 15 + 5 - 50)
    assert [(x.built, x.closes, x.last_year) for x in found.closures] == [(2030, 2034, 2040)]
    assert "closes at the end of 2034" in str(found)


def test_the_policy_says_what_is_believed_where_each_rule_applies():
    """Bayes' rule by hand: a good result has a chance of 80% if the pace is fast, and 30% if it is slow."""
    rules = {(x.decision, x.options[0]): x.beliefs[0] for x in ro.value("hidden-pace").policy}
    after_two_good = 0.8**2 / (0.8**2 + 0.3**2)
    for key, ends in {
        ("park 2030", "build"): (0.5, 0.5),
        ("park 2031", "build"): (8 / 11, 8 / 11),
        ("park 2031", "stop"): (2 / 9, 2 / 9),
        ("park 2032", "build"): (after_two_good, after_two_good),
        ("park 2033", "build"): (0.128 / (0.128 + 0.063), 0.512 / (0.512 + 0.027)),
    }.items():
        assert (rules[key].unknown, rules[key].outcome) == ("pace", "fast")
        assert (rules[key].low, rules[key].high) == pytest.approx(ends)
    assert all(not rule.beliefs for rule in ro.value("wildcatter").policy)


def test_the_text_the_picture_and_the_page_show_those_beliefs(run, tmp_path):
    text = " ".join(run("value", "hidden-pace").stdout.split())
    assert "park 2031 stop fast 22.2%" in text
    assert "park 2033 build fast 67% to 95%" in text
    assert "full far surely good" in " ".join(run("value", "two-sites").stdout.split())
    ro.render("hidden-pace", tmp_path / "tree.dot")
    assert "pace: fast 72.7%" in (tmp_path / "tree.dot").read_text(encoding="utf-8")
    ro.report("seismic-test", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Believed of Oil" in page
    assert "dry 73.2%, wet 21.9%, soaking 4.88%" in page  # 30, 9 and 2 in 41
