import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import realoptions as ro
from realoptions.model.uncertainty import draw, file_range
from tests.analysis.helpers import decision, go_or_stop, model
from tests.plans.helpers import cash_plan

SIGMA = math.sqrt(math.log(1 + 0.3**2))
CASES = [  # for a variable whose own value is 10
    ({"distribution": "uniform", "low": 4, "high": 12}, stats.uniform(4, 8)),
    ({"distribution": "triangular", "low": 4, "high": 12}, stats.triang(0.75, 4, 8)),
    ({"distribution": "triangular", "low": 4, "mode": 4, "high": 12}, stats.triang(0, 4, 8)),
    ({"distribution": "pert", "low": 4, "mode": 5, "high": 12}, stats.beta(1.5, 4.5, 4, 8)),
    ({"distribution": "normal", "sd": "20% * x"}, stats.norm(10, 2)),
    ({"distribution": "normal", "mean": 1, "sd": 2, "low": 0}, stats.truncnorm(-0.5, np.inf, 1, 2)),
    ({"distribution": "lognormal", "sd": 3}, stats.lognorm(SIGMA, 0, 10 * math.exp(-(SIGMA**2) / 2))),
    ({"distribution": "readiness", "trl": 2}, stats.triang(3 / 8, 7, 8)),
    ({"distribution": "readiness", "trl": 5}, stats.triang(0.5, 8, 4)),
]
SHAPED = [  # an exponential is a gamma of shape 1, whose moments scipy has in closed form
    ({"distribution": "beta", "alpha": 2, "beta": 5}, stats.beta(2, 5)),
    ({"distribution": "beta", "alpha": 0.5, "beta": 0.5, "low": 4, "high": 12}, stats.beta(0.5, 0.5, 4, 8)),
    ({"distribution": "beta", "mean": "60%", "sd": "20%"}, stats.beta(3, 2)),
    ({"distribution": "beta", "sd": 2, "low": 4, "high": 14}, stats.beta(3, 2, 4, 10)),
    ({"distribution": "gamma", "sd": 5}, stats.gamma(4, 0, 2.5)),
    ({"distribution": "gamma", "shape": 0.8, "scale": 3}, stats.gamma(0.8, 0, 3)),
    ({"distribution": "gamma", "shape": 3, "rate": 2}, stats.gamma(3, 0, 0.5)),
    ({"distribution": "exponential"}, stats.gamma(1, 0, 10)),
    ({"distribution": "exponential", "mean": 3}, stats.gamma(1, 0, 3)),
    ({"distribution": "exponential", "rate": 4}, stats.gamma(1, 0, 0.25)),
]


def uncertain(spec, **more):
    return go_or_stop("x", {"x": 10, "y": 1}, uncertainty={"x": spec, **more})


@pytest.mark.parametrize(("spec", "expected"), CASES + SHAPED)
def test_draws_follow_the_distribution(spec, expected):
    assert stats.kstest(draw(uncertain(spec), 20_000, 1)["x"], expected.cdf).pvalue > 0.01


@pytest.mark.parametrize("points", [2, 3, 5])
@pytest.mark.parametrize(("spec", "expected"), CASES)
def test_n_points_keep_2n_minus_1_moments(spec, expected, points):
    tree = {"chance": "x", "outcomes": spec | {"points": points}, "each": {"payoff": "x"}}
    found = model(tree, parameters={"x": 10}).solution.tree
    assert len(found.payoff) == points
    grid = np.linspace(*np.clip(expected.support(), -50, 400), 80_001)
    mass, powers = expected.pdf(grid), np.arange(2 * points)[:, None]
    moments = [integrate.simpson(grid**power * mass, x=grid) for power in range(2 * points)]
    assert found.payoff**powers @ found.probability == approx(moments, rel=1e-6)  # Simpson's error at a root


@pytest.mark.filterwarnings("ignore:.*so skewed")
@pytest.mark.parametrize("points", [2, 3, 7])
@pytest.mark.parametrize(("spec", "expected"), SHAPED)
def test_points_of_a_beta_or_gamma_keep_their_moments(spec, expected, points):
    tree = {"chance": "x", "outcomes": spec | {"points": points}, "each": {"payoff": "x"}}
    found = model(tree, parameters={"x": 10}).solution.tree
    powers = np.arange(2 * points)
    moments = [expected.moment(power) for power in powers]
    assert found.payoff ** powers[:, None] @ found.probability == approx(moments, rel=1e-7)


@pytest.mark.parametrize(("spec", "expected"), SHAPED)
def test_the_range_of_a_beta_or_gamma_is_p10_to_p90(spec, expected):
    assert file_range(uncertain(spec), "x") == approx(expected.interval(0.8))


@pytest.mark.parametrize("family", ["beta", "gamma"])
def test_a_spread_may_be_swept_from_zero_to_past_its_limit(family):
    stage = f"- {{name: a, observes: {{x: {{distribution: {family}, mean: m, sd: s}}}}, cash: {{0: x ** 2}}}}"
    trials = {"s": np.array([0, 1e-9, 0.2, 0.2]), "m": np.array([0.5, 0.5, 0.5, -1])}
    values = cash_plan(stage, "{m: 0.5, s: 0.1}").appraise(trials, strict=False).value
    assert values == approx([0.25, 0.25, 0.29, np.nan], nan_ok=True)
    assert draw(uncertain({"distribution": family, "mean": 0.5, "sd": 0}), 5, 1)["x"] == approx(0.5)


def test_a_plan_values_a_call_on_a_normal_price():
    plan = cash_plan(
        "- {name: a, observes: {price: {distribution: normal, mean: 100, sd: sd}}, cash: {0: price - 100}}",
        "{sd: 10}",
    )
    # Three points lie at the mean and √3 standard deviations either side, with chances 1/6, 2/3 and 1/6.
    spreads = np.array([0.0, 10, 20])
    assert plan.appraise({"sd": spreads}).value == approx(spreads * math.sqrt(3) / 6)
    assert plan.following({"a": "build if price is low"}).solution.value[0] == approx(-10 * math.sqrt(3) / 6)


def test_each_path_has_its_own_distribution():
    stage = "- {{name: {}, committed: true, observes: {{x: {{distribution: lognormal, sd: 0.2 * x}}}}, {}}}"
    plan = cash_plan(f"{stage.format('a', '')}\n{stage.format('b', 'cash: {0: x * x}')}", "{x: 10}")
    assert ro.value(plan).value == approx(100 * 1.04**2)


def test_a_very_skewed_chance_is_warned_of():
    tree = {
        "chance": "x",
        "outcomes": {"distribution": "lognormal", "mean": 1, "sd": 2},
        "each": {"payoff": "x"},
    }
    with pytest.warns(ro.InputWarning, match="so skewed"):
        assert ro.value(model(tree)).value == approx(1)


def test_nested_distributions_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr("realoptions.model.tree.file.MAX_NODES", 1000)
    tree = {"payoff": "x"}
    for _ in range(30):
        tree = {"chance": "x", "outcomes": {"distribution": "normal", "sd": 1, "points": 15}, "each": tree}
    with pytest.raises(ro.InputError, match="limit of 1,000 nodes"):
        model(tree, parameters={"x": 0})


def test_a_parameter_keeps_its_draws_when_others_are_added():
    spec = CASES[0][0]
    alone, both = draw(uncertain(spec), 50, 7), draw(uncertain(spec, y=spec), 500, 7)
    assert (alone["x"] == both["x"][:50]).all()
    assert abs(np.corrcoef(both["x"], both["y"])[0, 1]) < 0.15
    assert (alone["x"] != draw(uncertain(spec), 50, 8)["x"]).all()


def test_a_distribution_sees_the_draws_above_it():
    found = draw(uncertain(CASES[4][0], y={"distribution": "normal", "mean": "3 * x", "sd": 8}), 20_000, 0)
    assert np.corrcoef(found["x"], found["y"])[0, 1] == approx(0.6, abs=0.02)


def test_set_moves_a_distribution_around_the_parameter_and_replaces_any_other():
    both = uncertain(CASES[4][0], y={"distribution": "uniform", "low": 0, "high": 2})
    with pytest.warns(ro.InputWarning, match="y is held at the value set"):
        found = draw(both.with_parameters({"x": 20, "y": 5}), 100, 0)
    assert list(found) == ["x"]
    assert found["x"] == approx(2 * draw(both, 100, 0)["x"])


def test_ranges():
    assert file_range(uncertain(["x - 1", "2 * x"]), "x") == (9, 20)
    assert file_range(uncertain(CASES[7][0]), "x") == approx((7, 15))
    assert file_range(uncertain(CASES[4][0]), "x") == approx(stats.norm(10, 2).interval(0.8))
    assert file_range(uncertain(CASES[1][0]).with_parameters({"x": 99}), "x") == (4, 12)


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ({"xx": [1, 2]}, "'xx' is not under `parameters`. Did you mean 'x'"),
        ({"x": [1, "z"]}, "'z' is not under `parameters`"),
        ({"x": [2, 1]}, "Swap its ends"),
        ({"x": [2, 500, 3, 0]}, "no commas inside the numbers"),
        ({"x": "20%"}, "write a range as"),
        ({"x": {"low": 1, "high": 2}}, "write a range as"),
        ({"x": {"distribution": "triangle", "low": 1, "high": 20}}, "Did you mean 'triangular'"),
        ({"x": {"distribution": "uniform", "low": 1}}, "takes `high`, `low`"),
        ({"x": {"distribution": "normal", "sd": 1, "mode": 1}}, "takes `sd` and perhaps"),
        ({"x": {"distribution": "normal", "sd": -1}}, "must be zero or more"),
        ({"x": {"distribution": "pert", "low": 1, "high": 2}}, "the variable itself, is 10, outside 1 to 2"),
        ({"x": {"distribution": "uniform", "low": 2, "high": 1}}, "above `high`"),
        ({"x": {"distribution": "lognormal", "mean": -1, "sd": 1}}, "must be above zero"),
        ({"x": {"distribution": "beta", "sd": 0.1}}, "the variable itself, is 10, outside 0 to 1"),
        ({"x": {"distribution": "beta", "mean": 0.5, "sd": 0.5}}, "has an `sd` below 0.5"),
        ({"x": {"distribution": "beta", "alpha": 0, "beta": 1}}, "must be more than zero"),
        ({"x": {"distribution": "gamma", "alpha": 2, "beta": 1}}, "; or `scale`, `shape`; or `rate`"),
        ({"x": {"distribution": "exponential", "mean": 0}}, "an exponential's must be above zero"),
        ({"x": {"distribution": "exponential", "mean": 1, "rate": 1}}, "takes `mean`; or `rate`"),
        ({"x": {"distribution": "readiness", "trl": 10}}, "from 1 to 9"),
    ],
)
def test_bad_uncertainty_is_refused_on_reading(section, cause):
    with pytest.raises(ro.InputError, match=rf"tree.yaml, line \d+: .*{cause}"):
        go_or_stop("x", {"x": 10}, uncertainty=section)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"each": None}, "go together"),
        ({"each": {"p": 1}}, "has a distribution, so it has no `p`"),
        ({"chance": "Oil price"}, "cannot be the name of a variable"),
        ({"outcomes": {"distribution": "normal", "sd": 1, "points": 99}}, "'points'"),
    ],
)
def test_bad_continuous_chances(change, cause):
    tree = {"chance": "x", "outcomes": CASES[0][0], "each": decision("Go?", go="x", stop=0)} | change
    with pytest.raises(ro.InputError, match=cause):
        model({key: value for key, value in tree.items() if value})
